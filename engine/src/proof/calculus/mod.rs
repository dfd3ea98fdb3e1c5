//! The rules of a refutation, written to be read rather than to be fast.
//!
//! Nothing here comes from the search. A branch supposes a stable model M, and every rule keeps
//! what the [`Branch`] says about M true. A leaf shows that there is no such M.

mod branch;
mod closing;
mod evaluate;
mod instance;
mod join;
mod scope;
mod signature;
mod values;
mod vocabulary;

use std::collections::VecDeque;

pub(super) use branch::Branch;
pub(super) use scope::ClauseScope;
pub(super) use signature::Signature;
pub(super) use values::IntegerSet;
use vocabulary::Vocabulary;

use super::{GroundAtom, Instance};
use crate::budget::{Budget, Stop};
use crate::program::Program;
use crate::term::Terms;

/// An atom with one subset for each of its constraint arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Fact {
    pub atom: GroundAtom,
    pub subsets: Vec<IntegerSet>,
}

/// One of several things, at least one of which is true of M.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Alternative {
    Derive(Vec<Fact>),
    Require(GroundAtom),
    Exclude(GroundAtom),
}

/// One line of a proof. [`Step`](super::ProofStep) and [`End`](super::BranchEnd) say what each claims.
#[derive(Clone, Debug)]
pub(super) enum Inference {
    Fire(Instance, Alternative),
    Close(Vec<usize>),
    Violated(Instance),
    Clash(GroundAtom),
    Unsupported(GroundAtom),
    Unstable(Vec<GroundAtom>),
    Split(Instance),
    Assume(GroundAtom),
    Divide { atom: GroundAtom, argument: usize, at_most: i64 },
}

/// Why an inference was not accepted.
#[derive(Debug)]
pub(super) enum Flaw {
    Invalid(&'static str),
    /// The inference overlooks this.
    Overlooked(&'static str, Alternative),
    /// An instance of this clause stands against the inference.
    Counterexample(&'static str, Instance),
    /// It depends on which value this constraint argument has.
    Wide(GroundAtom, usize),
    Stopped(Stop),
}

impl From<Stop> for Flaw {
    fn from(stop: Stop) -> Self {
        Flaw::Stopped(stop)
    }
}

fn require(holds: bool, otherwise: &'static str) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(Flaw::Invalid(otherwise)) }
}

/// What an inference leaves to be done on its branch.
pub(super) enum Sequel {
    GoOn,
    Refuted,
    Cases(Fork),
}

pub(super) struct ProofChecker<'a> {
    pub program: &'a Program,
    pub signature: &'a Signature,
    pub vocabulary: Vocabulary,
    pub terms: Terms,
    pub branch: Branch,
    pub budget: &'a Budget,
}

impl<'a> ProofChecker<'a> {
    pub fn new(
        program: &'a Program,
        signature: &'a Signature,
        terms: Terms,
        budget: &'a Budget,
    ) -> Self {
        Self {
            program,
            signature,
            vocabulary: Vocabulary::new(program),
            terms,
            branch: Branch::new(signature),
            budget,
        }
    }

    pub fn tick(&self) -> Result<(), Stop> {
        self.budget.tick_holding(|| self.terms.bytes() + self.branch.bytes())
    }

    /// An inference that is not accepted leaves the branch as it was.
    pub fn check(&mut self, inference: &Inference) -> Result<Sequel, Flaw> {
        self.tick()?;
        match inference {
            Inference::Fire(instance, claimed) => {
                let alternatives = self.alternatives(instance)?;
                require(!alternatives.is_empty(), "the instance is violated, and gives nothing")?;
                if let Some(other) = alternatives.into_iter().find(|other| other != claimed) {
                    return Err(Flaw::Overlooked("the instance may give this instead", other));
                }
                self.branch.adopt(claimed);
                return Ok(Sequel::GoOn);
            }
            Inference::Close(predicates) => {
                self.check_saturated(predicates)?;
                predicates.iter().for_each(|&predicate| self.branch.close(predicate));
                return Ok(Sequel::GoOn);
            }
            Inference::Violated(instance) => {
                if let Some(other) = self.alternatives(instance)?.into_iter().next() {
                    return Err(Flaw::Overlooked(
                        "the instance is not violated if this holds",
                        other,
                    ));
                }
            }
            Inference::Clash(atom) => {
                require(self.branch.is_member(atom), "the atom is neither derived nor required")?;
                require(self.branch.is_absent(&self.branch.fact(atom)), "the atom is not absent")?;
            }
            Inference::Unsupported(atom) => self.check_unsupported(atom)?,
            Inference::Unstable(atoms) => self.check_unstable(atoms)?,
            Inference::Split(instance) => {
                let cases = self.alternatives(instance)?;
                require(!cases.is_empty(), "the instance is violated, so it has no cases")?;
                return Ok(Sequel::Cases(self.fork(cases)));
            }
            Inference::Assume(atom) => {
                return Ok(Sequel::Cases(self.fork(assumptions(atom).into())));
            }
            Inference::Divide { atom, argument, at_most } => {
                let halves = self.halves(atom, *argument, *at_most)?;
                return Ok(Sequel::Cases(self.fork(halves.into_iter().flatten().collect())));
            }
        }
        Ok(Sequel::Refuted)
    }

    /// The atom with the values up to `at_most`, then with the others. An empty half is None.
    pub fn halves(
        &self,
        atom: &GroundAtom,
        argument: usize,
        at_most: i64,
    ) -> Result<[Option<Alternative>; 2], Flaw> {
        let fact = self.branch.fact(atom);
        require(argument < fact.subsets.len(), "no such constraint argument is derived")?;
        require(!fact.subsets[argument].is_empty(), "the argument has no value left")?;
        let lower = IntegerSet::from(i64::MIN..=at_most);
        Ok([lower.clone(), lower.complement()].map(|side| {
            let mut half = fact.clone();
            half.subsets[argument] = half.subsets[argument].intersection(&side);
            (!half.subsets[argument].is_empty()).then(|| Alternative::Derive(vec![half]))
        }))
    }

    pub fn fork(&self, cases: Vec<Alternative>) -> Fork {
        Fork { mark: self.branch.mark(), pending: cases.into(), refuted: None }
    }
}

pub(super) fn assumptions(atom: &GroundAtom) -> [Alternative; 2] {
    [Alternative::Exclude(atom.clone()), Alternative::Require(atom.clone())]
}

/// A split, and those of its cases that have not been entered.
pub(super) struct Fork {
    mark: usize,
    pending: VecDeque<Alternative>,
    /// The case entered last, if it is one ordinary atom. It is absent from the later cases.
    refuted: Option<GroundAtom>,
}

impl Fork {
    pub fn next_case(&self) -> Option<&Alternative> {
        self.pending.front()
    }

    /// Takes `branch` back to the split and into `case`. False if that is not pending.
    pub fn enter(&mut self, case: &Alternative, branch: &mut Branch) -> bool {
        let Some(at) = self.pending.iter().position(|pending| pending == case) else {
            return false;
        };
        self.pending.remove(at);
        branch.undo(self.mark);
        if let Some(atom) = self.refuted.take() {
            branch.adopt(&Alternative::Exclude(atom));
            self.mark = branch.mark();
        }
        if let Alternative::Derive(facts) = case
            && let [only] = &facts[..]
            && only.subsets.is_empty()
        {
            self.refuted = Some(only.atom.clone());
        }
        branch.adopt(case);
        true
    }
}
