//! Join plans: the order in which goals are solved, and how each one is.

use super::candidate::Candidate;
use super::ids::AtomId;
use super::pattern::Pattern;
use super::rule::{AtomPattern, Member, Rule, Stored, Written};
use crate::term::{Comparison, TermId};

/// How a row gives values to variables.
#[derive(Clone, Debug, Default)]
pub(super) struct Unpack {
    pub slot: usize,
    /// Arguments that are the first occurrence of a variable.
    pub copies: Vec<(usize, usize)>,
    /// Variables that the patterns bind.
    pub fresh: Vec<usize>,
    pub patterns: Vec<(usize, Pattern)>,
}

impl Unpack {
    #[inline(always)]
    pub fn run(&self, atom: AtomId, bindings: &mut [TermId], candidate: &Candidate) -> bool {
        bindings[self.slot] = TermId(atom.0);
        for &(argument, variable) in &self.copies {
            bindings[variable] = candidate.atoms.argument(atom, argument);
        }
        if self.patterns.is_empty() {
            return true;
        }
        self.fresh.iter().for_each(|&variable| bindings[variable] = TermId::NONE);
        self.patterns.iter().all(|(argument, pattern)| {
            pattern.matches(candidate.atoms.argument(atom, *argument), bindings, &candidate.terms)
        })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Scan {
    pub predicate: usize,
    /// None to read every row.
    pub index: Option<usize>,
    pub key: Vec<Pattern>,
    pub unpack: Unpack,
}

#[derive(Clone, Debug)]
pub(super) enum Action {
    Scan(Box<Scan>),
    /// Each value between the ends, in turn.
    Count(usize, Box<[Pattern; 2]>),
    Lookup {
        atom: AtomPattern,
        slot: usize,
    },
    Missing(AtomPattern),
    Never(Box<Plan>),
    Compare(Comparison, Box<[Pattern; 2]>),
    Between(Box<[Pattern; 3]>),
    Assign(usize, Pattern),
    /// Matches the second pattern against the value of the first.
    Unify {
        pair: Box<[Pattern; 2]>,
        fresh: Vec<usize>,
    },
    /// If the first pattern is a number, the second is the only value that the variable can have.
    Solve(usize, Box<[Pattern; 2]>),
    /// The second pattern is the first plus `by`, and both are natural numbers.
    Step {
        pair: Box<[Pattern; 2]>,
        by: i64,
        fresh: Vec<usize>,
    },
    Inside(Stored, Written),
    Member {
        stored: Stored,
        member: Member,
        variable: usize,
        is_bound: bool,
    },
}

#[derive(Clone, Debug)]
pub(super) struct JoinStep {
    pub action: Action,
    pub goal: usize,
    /// The trigger does not count here: it is matched at this goal by a plan of its own.
    pub skips_trigger: bool,
    /// How many steps to keep if this one has no solution: up to the last that gave it a value.
    pub keep_on_failure: usize,
    /// How many steps to keep once its solutions are used up: up to the last that has others.
    pub keep_when_done: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Plan {
    /// The goal that a new atom is matched at before the steps run, and how.
    pub trigger: Option<(usize, Unpack)>,
    pub steps: Vec<JoinStep>,
    /// How many steps to keep after a solution. Those beyond only show that something exists.
    pub keep_on_success: usize,
    /// For each variable, how many steps have run when it has a value.
    pub bound_after: Vec<Option<usize>>,
    /// A solution that would only derive this atom again is passed over.
    pub unless_derived: Option<AtomPattern>,
    /// Whether every goal that was asked for has a step.
    pub is_complete: bool,
}

impl Plan {
    /// Whether the new atom fits the goal that the plan starts from. If so, it binds that goal.
    #[inline]
    pub fn accepts_trigger(
        &self,
        atom: AtomId,
        bindings: &mut [TermId],
        candidate: &Candidate,
    ) -> bool {
        self.trigger.as_ref().is_some_and(|(_, unpack)| unpack.run(atom, bindings, candidate))
    }

    /// The values of the variables that the clause names, as a proof states them.
    pub fn stated_values(&self, rule: &Rule, bindings: &[TermId]) -> impl Iterator<Item = TermId> {
        let is_stated = |variable| self.binds(variable) && !rule.wide.contains(&variable);
        (0..rule.named).map(move |at| if is_stated(at) { bindings[at] } else { TermId::NONE })
    }

    pub fn binds(&self, variable: usize) -> bool {
        self.bound_after[variable].is_some()
    }

    /// The variables that have values once this many steps have run.
    pub fn bound_before(&self, step: usize) -> Vec<bool> {
        self.bound_after.iter().map(|after| after.is_some_and(|after| after <= step)).collect()
    }

    pub fn bytes(&self) -> usize {
        2 * size_of_val(&self.steps[..]) + size_of_val(&self.bound_after[..]) + size_of::<Self>()
    }
}
