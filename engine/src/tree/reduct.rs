//! The instances of the program's reduct whose antecedents hold in a finished candidate.

use std::ops::Range;

use super::atoms::{AtomId, State};
use super::candidate::Truth;
use super::fire::{Origin, stated};
use super::join::{Pass, Solution};
use super::planner::Planner;
use super::plans::Purpose;
use super::rule::{Disjunct, Rule};
use super::search::Search;
use super::waiting::Kind;
use crate::budget::Halt;
use crate::term::TermId;

#[derive(Debug, Default)]
pub(super) struct Reduct {
    pub instances: Vec<Reduced>,
    pub atoms: Vec<AtomId>,
    /// Ranges of `atoms`.
    pub disjuncts: Vec<Range<usize>>,
    pub bindings: Vec<TermId>,
}

/// An instance with its positive antecedent, and those of its disjuncts that hold.
#[derive(Debug)]
pub(super) struct Reduced {
    pub clause: usize,
    pub body: Range<usize>,
    pub disjuncts: Range<usize>,
    pub bindings: Range<usize>,
}

impl Reduct {
    pub fn body(&self, instance: &Reduced) -> &[AtomId] {
        &self.atoms[instance.body.clone()]
    }

    pub fn disjuncts(&self, instance: &Reduced) -> impl Iterator<Item = &[AtomId]> {
        self.disjuncts[instance.disjuncts.clone()].iter().map(|range| &self.atoms[range.clone()])
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.instances[..])
            + size_of_val(&self.atoms[..])
            + size_of_val(&self.disjuncts[..])
            + size_of_val(&self.bindings[..])
    }
}

impl Search<'_> {
    /// Of the wanted rules. Facts and negative clauses are left out.
    pub(super) fn reduct(&mut self, is_wanted: impl Fn(&Rule) -> bool) -> Result<Reduct, Halt> {
        let (rules, mut reduct) = (self.rules.clone(), Reduct::default());
        self.join.forget_trigger();
        let wanted = rules
            .all
            .iter()
            .enumerate()
            .filter(|(_, rule)| rule.component.is_some() && is_wanted(rule));
        for (number, rule) in wanted {
            let plan = self.plans.get(number, Purpose::Exhaustive, || {
                let planner =
                    Planner::new(&rule.goals, &vec![false; rule.variables], &mut self.candidate);
                Ok::<_, Halt>(planner.all(&Vec::from_iter(0..rule.variables)))
            })?;
            let mut pass = Pass::new(&plan);
            while self.next_sound(&mut pass)? {
                self.join.budget.tick_holding(|| self.bytes() + reduct.bytes())?;
                self.reduce(Origin { number, rule, pass: &pass }, &mut reduct)?;
            }
        }
        Ok(reduct)
    }

    /// A fault that mattered would have ended the search, so here faults are passed over.
    fn next_sound(&mut self, pass: &mut Pass) -> Result<bool, Halt> {
        loop {
            match self.join.next(pass, &mut self.candidate)? {
                Solution::Fault(..) => {}
                solution => return Ok(solution == Solution::Found),
            }
        }
    }

    fn reduce(&mut self, origin: Origin, reduct: &mut Reduct) -> Result<(), Halt> {
        let rule = origin.rule;
        for not in &rule.nots {
            match not.find(&self.join.bindings, &mut self.candidate) {
                Ok(atom)
                    if atom.is_none_or(|atom| {
                        self.candidate.atoms.state(atom) != State::Derived || self.is_spare(atom)
                    }) => {}
                _ => return Ok(()),
            }
        }
        let starts = (reduct.atoms.len(), reduct.disjuncts.len(), reduct.bindings.len());
        reduct.atoms.extend(rule.slots.iter().map(|&slot| AtomId(self.join.bindings[slot].0)));
        reduct.bindings.extend(stated(rule, origin.pass.plan, &self.join.bindings));
        let body = starts.0..reduct.atoms.len();
        for (at, disjunct) in rule.head.iter().enumerate() {
            let plan = self.condition_plan(origin, at)?;
            let mut pass = origin.pass.inner(&plan);
            while self.next_sound(&mut pass)? {
                self.keep_if_true(disjunct, reduct);
            }
        }
        let (disjuncts, bindings) =
            (starts.1..reduct.disjuncts.len(), starts.2..reduct.bindings.len());
        if !disjuncts.is_empty() {
            reduct.instances.push(Reduced { clause: rule.clause, body, disjuncts, bindings });
        }
        Ok(())
    }

    fn keep_if_true(&mut self, disjunct: &Disjunct, reduct: &mut Reduct) {
        let mark = self.waiting.mark();
        if self.draft_items(disjunct).is_ok() {
            let alternative = self.waiting.draft_alternative(mark, Kind::Disjunct(0));
            if self.waiting.truth(alternative, &self.candidate) == Truth::Holds {
                let start = reduct.atoms.len();
                reduct
                    .atoms
                    .extend(self.waiting.items_of(alternative).iter().map(|item| item.atom));
                reduct.disjuncts.push(start..reduct.atoms.len());
            }
        }
        self.waiting.discard(mark);
    }
}
