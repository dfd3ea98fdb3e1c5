//! The main loop: propagate, then learn from a conflict or decide.

use super::Cdcl;
use super::clauses::{Falsified, Header};
use super::learn::Reasons;
use crate::budget::Stop;
use crate::sat::trail::Reason;
use crate::sat::{Backend, Context, Interruption, Lit, Propagator, Value};
use crate::work::{Effort, Pause};

impl Cdcl {
    /// Says whether it stands on a model. It stays there until that is passed, a clause is added or
    /// the assumptions change. The propagator must be the same in every call.
    pub fn search(
        &mut self,
        assumptions: &[Lit],
        propagator: &mut impl Propagator,
        effort: &mut Effort,
    ) -> Result<bool, Pause> {
        self.assume(assumptions);
        if self.clauses.is_full() {
            return Err(Stop::Memory.into());
        }
        while !self.is_unsatisfiable && !self.is_exhausted {
            effort.check(|| self.bytes() + propagator.bytes())?;
            let start = effort.spent();
            if self.propagate(propagator, effort)? {
                self.resolve_conflict(propagator, effort);
            } else if let Some(&assumption) = self.assumptions.get(self.trail.depth()) {
                self.decide_assumption(assumption, propagator);
            } else if self.trail.is_total() {
                return Ok(true);
            } else if self.heuristic.wants_restart(self.counts.steps) {
                self.restart(effort)?;
                if self.floor == 0 && propagator.wants_pause(&self.trail) {
                    return Err(Pause::Slice);
                }
                continue;
            } else {
                let decision = self.heuristic.decide(&self.trail, effort);
                self.trail.decide(decision);
                effort.counts.decisions += 1;
            }
            self.counts.steps += effort.spent() - start;
        }
        if self.is_unsatisfiable {
            self.failed.clear();
        }
        Ok(false)
    }

    /// Goes past the model that it stands on.
    pub fn pass_model(&mut self) {
        self.counts.models += 1;
        self.leave(self.trail.depth());
    }

    /// Goes past the model that it stands on, and every other in which these true literals hold.
    ///
    /// It decides just these again, so that no other decision ever lies below the floor. Each model of
    /// the listing must be passed this way, with the same variables.
    pub fn pass_projection(
        &mut self,
        literals: &[Lit],
        propagator: &mut impl Propagator,
        effort: &mut Effort,
    ) -> Result<(), Stop> {
        self.undo_to(self.floor.max(self.assumptions.len()));
        effort.spend(literals.len());
        for &lit in literals {
            if self.trail.is_free(lit) {
                self.trail.decide(lit);
                let has_conflict = self.propagate(propagator, effort)?;
                debug_assert!(!has_conflict, "a part of a model has no conflict");
            }
        }
        self.pass_model();
        Ok(())
    }

    /// The literals that follow from the assumptions without a search. None if they clash.
    pub fn consequences(
        &mut self,
        assumptions: &[Lit],
        propagator: &mut impl Propagator,
        effort: &mut Effort,
    ) -> Result<Option<&[Lit]>, Stop> {
        self.assume(assumptions);
        self.undo_to(assumptions.len());
        while !self.is_unsatisfiable && !self.is_exhausted {
            effort.poll(|| self.bytes() + propagator.bytes())?;
            if self.propagate(propagator, effort)? {
                self.resolve_conflict(propagator, effort);
            } else if let Some(&assumption) = self.assumptions.get(self.trail.depth()) {
                self.decide_assumption(assumption, propagator);
            } else {
                return Ok(Some(self.trail.literals()));
            }
        }
        Ok(None)
    }

    /// Sets of these literals that cannot all hold, as far as one pass of propagation shows. Each is
    /// in order, and they may overlap.
    pub fn easy_cores(
        &mut self,
        literals: &[Lit],
        propagator: &mut impl Propagator,
        effort: &mut Effort,
    ) -> Result<Vec<Vec<Lit>>, Stop> {
        let mut cores = Vec::new();
        self.reset();
        self.is_unsatisfiable = self.is_unsatisfiable || self.propagate(propagator, effort)?;
        for &lit in literals {
            effort.poll(|| self.bytes() + propagator.bytes())?;
            if self.is_unsatisfiable || effort.left() == 0 {
                break;
            }
            let depth = self.trail.depth();
            match self.trail.value(lit) {
                Value::True => continue,
                Value::False => self.scratch = vec![lit],
                Value::Free => {
                    self.trail.decide(lit);
                    if !self.propagate(propagator, effort)? {
                        continue;
                    }
                }
            }
            let reasons =
                &mut Reasons { trail: &self.trail, clauses: &mut self.clauses, propagator };
            let mut core = self.learner.decisions_behind(&self.scratch, reasons);
            effort.spend(20 + 2 * std::mem::take(&mut self.learner.steps));
            core.push(lit);
            core.sort_unstable();
            core.dedup();
            cores.push(core);
            self.undo_to(depth);
        }
        self.reset();
        Ok(cores)
    }

    fn assume(&mut self, assumptions: &[Lit]) {
        if self.assumptions == assumptions {
            return;
        }
        if self.floor > 0 {
            self.reset();
        }
        let pairs = self.assumptions.iter().zip(assumptions);
        self.undo_to(pairs.take_while(|(old, new)| old == new).count());
        self.assumptions.clear();
        self.assumptions.extend_from_slice(assumptions);
        self.is_exhausted = false;
    }

    fn decide_assumption(&mut self, assumption: Lit, propagator: &mut impl Propagator) {
        match self.trail.value(assumption) {
            Value::True => self.trail.open_level(),
            Value::Free => self.trail.decide(assumption),
            Value::False => {
                let reasons =
                    &mut Reasons { trail: &self.trail, clauses: &mut self.clauses, propagator };
                self.failed = self.learner.decisions_behind(&[assumption], reasons);
                self.failed.push(assumption);
                self.failed.sort_unstable();
                self.is_exhausted = true;
            }
        }
    }

    /// Says whether there is a conflict, and leaves its false literals in `scratch`.
    #[inline]
    fn propagate(
        &mut self,
        propagator: &mut impl Propagator,
        effort: &mut Effort,
    ) -> Result<bool, Stop> {
        loop {
            if let Some(falsified) = self.clauses.propagate(&mut self.trail, effort) {
                self.take_conflict(falsified);
                return Ok(true);
            }
            propagator.backtrack(self.intact);
            let outcome = propagator.propagate(&mut Context { trail: &mut self.trail, effort });
            self.intact = self.trail.literals().len();
            match outcome {
                Ok(()) if self.trail.propagated == self.intact => return Ok(false),
                Ok(()) => continue,
                Err(Interruption::Stopped(stop)) => return Err(stop),
                Err(Interruption::Violated(clause)) => self.keep_violated(clause),
                Err(Interruption::Clash(lit, token)) => {
                    self.scratch.clear();
                    self.scratch.push(lit);
                    propagator.explain(lit, token, &self.trail, self.intact, &mut self.scratch);
                }
            }
            debug_assert!(self.scratch.iter().all(|&lit| self.trail.is_false(lit)));
            return Ok(true);
        }
    }

    pub(super) fn take_conflict(&mut self, falsified: Falsified) {
        self.scratch.clear();
        match falsified {
            Falsified::Binary(pair) => self.scratch.extend(pair),
            Falsified::Clause(clause) => {
                self.scratch.extend_from_slice(self.clauses.literals(clause));
                let (trail, clauses) = (&self.trail, &mut self.clauses);
                self.learner.reward(clause, &mut Reasons { trail, clauses, propagator: &mut () });
            }
        }
    }

    fn keep_violated(&mut self, mut clause: Vec<Lit>) {
        let trail = &self.trail;
        clause.retain(|&lit| trail.level(lit) > 0);
        clause.sort_unstable_by_key(|&lit| std::cmp::Reverse(trail.position(lit)));
        clause.dedup();
        // With one literal of its last level, it is the very clause that will be learned.
        if clause.len() > 1 && trail.level(clause[0]) == trail.level(clause[1]) {
            let glue = self.learner.count_levels(&clause, trail);
            self.clauses.add(&clause, Header::learned(glue));
        }
        self.scratch = clause;
    }

    fn resolve_conflict(&mut self, propagator: &mut impl Propagator, effort: &mut Effort) {
        self.counts.conflicts += 1;
        effort.counts.conflicts += 1;
        let level = self.scratch.iter().map(|&lit| self.trail.level(lit)).max().unwrap_or(0);
        if level <= self.floor {
            self.is_unsatisfiable = level == 0;
            return self.leave(level);
        }
        self.undo_to(level);
        let reasons = &mut Reasons { trail: &self.trail, clauses: &mut self.clauses, propagator };
        let glue = self.learner.learn(&self.scratch, reasons);
        self.heuristic.note_conflict(&mut self.learner.resolved, glue, &self.trail);
        effort.spend(
            60 + 10 * self.learner.resolved.len() + 2 * std::mem::take(&mut self.learner.steps),
        );
        let level = self.learner.clause.get(1).map_or(0, |&lit| self.trail.level(lit));
        self.undo_to(level.max(self.floor));
        let clause = &self.learner.clause;
        if let Some(lemmas) = &mut self.lemmas {
            lemmas.push(clause.clone());
        }
        let reason = match clause.len() {
            1 => Reason::None,
            _ => self.clauses.add(clause, Header::learned(glue)),
        };
        if clause.len() == 1 && self.floor > 0 {
            self.units.push(clause[0]);
        }
        self.trail.assign(clause[0], reason);
        self.reduce_if_due(effort);
    }

    /// Nothing is left below the decisions up to this level, so the last takes its other value.
    fn leave(&mut self, level: usize) {
        if level <= self.assumptions.len() {
            self.failed.clone_from(&self.assumptions);
            self.failed.sort_unstable();
            self.is_exhausted = true;
            return;
        }
        let decision = self.trail.literals()[self.trail.start(level)];
        self.floor = level - 1;
        self.undo_to(self.floor);
        self.trail.assign(!decision, Reason::None);
        for &unit in &self.units {
            // One that is false by now is left to be found again.
            if self.trail.is_free(unit) {
                self.trail.assign(unit, Reason::None);
            }
        }
        if self.floor == 0 {
            self.units.clear();
        }
    }

    fn restart(&mut self, effort: &mut Effort) -> Result<(), Stop> {
        let floor = self.floor.max(self.assumptions.len());
        let level = self.heuristic.restart_level(&self.trail, floor, self.counts.steps);
        self.undo_to(level);
        self.heuristic.rotate(self.counts.steps);
        if self.floor == 0 {
            self.vivify_if_due(effort)?;
            self.simplify_if_due(effort);
        }
        Ok(())
    }
}
