//! Whether a finished candidate is a stable model that has not been given before.
//!
//! Every step but a split is forced in any model of the reduct that lies inside the candidate, and
//! so is a split whose other disjuncts are false. Only otherwise can there be a smaller model.

use rustc_hash::FxHashMap;

use super::atoms::{AtomId, Position};
use super::candidate::Truth;
use super::search::{Break, Ending, Flow, Search};
use super::split::Choice;
use crate::budget::Halt;
use crate::sat::{Lit, Solver};

impl Search<'_> {
    /// Ends the branch unless the candidate, or a part of it that is left as the model, is wanted.
    pub(super) fn accept(&mut self) -> Flow {
        if self.options.classical || self.policy.is_some() {
            return Ok(());
        }
        if let Some(first_doubt) = self.first_doubt()? {
            let may_shrink = !self.options.enumerate && self.rules.await_only_fixed();
            let spare = self.find_spare(first_doubt, may_shrink)?;
            if !spare.is_empty() && !may_shrink {
                return Err(Break::Ended(Ending::Unstable(spare)));
            }
            self.spare = spare;
        }
        if self.options.enumerate && self.repeats_model() {
            return Err(Break::Ended(Ending::Model));
        }
        Ok(())
    }

    /// The first decision of a split that has another true disjunct.
    fn first_doubt(&self) -> Flow<Option<Position>> {
        let mut first = None;
        for frame in self.doubts.iter().map(|&at| &self.frames[at]) {
            let Choice::Disjunction(instance) = frame.choice else { continue };
            let holds =
                |at| at != frame.child && self.waiting.truth(at, &self.candidate) == Truth::Holds;
            match self.waiting.live(instance).find(|&at| holds(at)) {
                Some(other) if other < frame.child && self.options.enumerate => {
                    return Err(Break::Ended(Ending::Model));
                }
                Some(_) => first = first.or(Some(frame.mark.trail as Position)),
                None => {}
            }
        }
        Ok(first)
    }

    /// Atoms that a model of the reduct can do without, in order. With `all`, as many as can go.
    fn find_spare(&mut self, first_doubt: Position, all: bool) -> Result<Vec<AtomId>, Halt> {
        let rules = self.rules.clone();
        let has_subsets = !rules.constraint_predicates.is_empty();
        let reduct = self.reduct(|rule| {
            has_subsets || rule.component.is_some_and(|own| !rules.graph.components[own].is_fixed)
        })?;
        let mut solver = Solver::default();
        let is_doubted =
            |atom: &&AtomId| self.candidate.atoms.status(**atom).position() >= first_doubt;
        let mut kept: Vec<AtomId> = reduct.atoms.iter().filter(is_doubted).copied().collect();
        kept.sort_unstable();
        kept.dedup();
        let variables: FxHashMap<AtomId, Lit> =
            kept.iter().map(|&atom| (atom, solver.variable())).collect();
        let literals = |atoms: &[AtomId]| {
            Vec::from_iter(atoms.iter().filter_map(|atom| variables.get(atom).copied()))
        };
        for instance in &reduct.instances {
            self.join.budget.tick_holding(|| self.bytes() + solver.bytes())?;
            let disjuncts = Vec::from_iter(reduct.disjuncts(instance).map(literals));
            if disjuncts.iter().any(Vec::is_empty) {
                continue;
            }
            let mut clause =
                Vec::from_iter(literals(reduct.body(instance)).into_iter().map(|atom| !atom));
            for disjunct in disjuncts {
                clause.push(conjunction(&mut solver, &disjunct));
            }
            solver.add(clause);
        }
        let mut spare = Vec::new();
        while spare.is_empty() || all {
            solver.add(kept.iter().map(|atom| !variables[atom]));
            if !solver.solve(&[], &self.join.budget)? {
                break;
            }
            let dropped =
                Vec::from_iter(kept.extract_if(.., |atom| !solver.is_true(variables[atom])));
            dropped.iter().for_each(|atom| solver.add([!variables[atom]]));
            spare.extend(dropped);
        }
        spare.sort_unstable();
        Ok(spare)
    }
}

/// A literal that implies all of these.
fn conjunction(solver: &mut Solver, literals: &[Lit]) -> Lit {
    if let [only] = literals {
        return *only;
    }
    let all = solver.variable();
    literals.iter().for_each(|&literal| solver.add([!all, literal]));
    all
}
