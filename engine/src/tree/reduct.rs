//! The instances of the program's reduct whose antecedents hold in a finished candidate.

use std::ops::Range;

use super::atoms::State;
use super::candidate::{Candidate, Truth};
use super::ids::AtomId;
use super::join::{Join, Pass, Solution};
use super::model::Model;
use super::plans::{Matched, Plans};
use super::rule::{Disjunct, Rule};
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
    /// Of the wanted rules. Facts and negative clauses are left out.
    pub fn new(
        model: &mut Model,
        join: &mut Join,
        plans: &mut Plans,
        is_wanted: impl Fn(&Rule) -> bool,
    ) -> Result<Self, Halt> {
        let (rules, mut reduct) = (model.rules.clone(), Self::default());
        join.forget_trigger();
        for (number, rule) in rules.all.iter().enumerate() {
            if rule.component.is_none() || !is_wanted(rule) {
                continue;
            }
            let plan = plans.for_exhaustive(number, rule, model)?;
            let mut pass = Pass::new(&plan);
            while has_next(join, &mut pass, &mut model.candidate)? {
                join.budget.tick_holding(|| model.candidate.bytes() + reduct.bytes())?;
                reduct.add(Matched { number, rule, pass: &pass }, model, join, plans)?;
            }
        }
        Ok(reduct)
    }

    fn add(
        &mut self,
        matched: Matched,
        model: &mut Model,
        join: &mut Join,
        plans: &mut Plans,
    ) -> Result<(), Halt> {
        let rule = matched.rule;
        for not in &rule.nots {
            let Ok(atom) = not.find(&join.bindings, &mut model.candidate) else { return Ok(()) };
            let holds = |atom| {
                model.candidate.atoms.state(atom) == State::Derived && !model.is_omitted(atom)
            };
            if atom.is_some_and(holds) {
                return Ok(());
            }
        }
        let body = self.atoms.len()..self.atoms.len() + rule.slots.len();
        let bindings = self.bindings.len()..self.bindings.len() + rule.named;
        self.atoms.extend(rule.slots.iter().map(|&slot| AtomId(join.bindings[slot].0)));
        self.bindings.extend(matched.pass.plan.stated_values(rule, &join.bindings));
        let first_disjunct = self.disjuncts.len();
        for (at, disjunct) in rule.head.iter().enumerate() {
            let plan = plans.for_condition(matched, at, model)?;
            let mut pass = matched.pass.inner(&plan);
            while has_next(join, &mut pass, &mut model.candidate)? {
                self.add_if_true(disjunct, &join.bindings, &mut model.candidate);
            }
        }
        let disjuncts = first_disjunct..self.disjuncts.len();
        if !disjuncts.is_empty() {
            self.instances.push(Reduced { clause: rule.clause, body, disjuncts, bindings });
        }
        Ok(())
    }

    fn add_if_true(&mut self, disjunct: &Disjunct, bindings: &[TermId], candidate: &mut Candidate) {
        let (start, mut written) = (self.atoms.len(), Vec::new());
        for head in &disjunct.atoms {
            written.clear();
            match head.intern(bindings, candidate, &mut written) {
                Ok(atom) if candidate.truth(atom, &written) == Truth::Holds => {
                    self.atoms.push(atom)
                }
                _ => return self.atoms.truncate(start),
            }
        }
        self.disjuncts.push(start..self.atoms.len());
    }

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

/// Passes over faults: one that mattered would have ended the search.
fn has_next(join: &mut Join, pass: &mut Pass, candidate: &mut Candidate) -> Result<bool, Halt> {
    loop {
        match join.next(pass, candidate)? {
            Solution::Fault(..) => {}
            solution => return Ok(solution == Solution::Found),
        }
    }
}
