//! What a tree search did, in terms of the clauses that it ran on.
//!
//! A branch argues about a supposed stable model M. Along it, an atom is *derived* (so in M),
//! *required* (in M, but not yet derived), *absent* (not in M), or unknown. An atom is also absent
//! when its opposite is in M, or its predicate is closed and it is not derived.
//!
//! A constraint atom is derived as its term part, which then holds one subset for each constraint
//! argument. Deriving it again intersects them. In an antecedent it holds when each subset lies
//! inside the written one; in a disjunct it is refuted when one has nothing in common with it.

use crate::program::{Predicate, Program};
use crate::term::{TermId, Terms};

/// A refutation, or the search as far as a model.
#[derive(Clone, Debug)]
pub struct Tree {
    /// The prepared program, whose clauses the instances number.
    pub(crate) program: std::sync::Arc<Program>,
    pub(crate) terms: Terms,
    pub(crate) predicates: Vec<Predicate>,
    /// The root is last. Children come before their parent.
    pub(crate) nodes: Vec<ProofNode>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GroundAtom {
    /// An index into the tree's predicates.
    pub predicate: usize,
    /// Of a constraint atom, only the term arguments.
    pub arguments: Box<[TermId]>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Instance {
    pub clause: usize,
    /// One for each variable of the clause. [`TermId::NONE`] for one that is local to a condition,
    /// is `_` under `not`, or takes its value from a stored subset: a domain variable or an end.
    pub bindings: Box<[TermId]>,
}

/// A stretch of a branch with no split in it.
#[derive(Clone, Debug)]
pub(crate) struct ProofNode {
    pub steps: Vec<ProofStep>,
    pub end: BranchEnd,
}

/// In every step and end that names an instance, its positive antecedent atoms are derived, its
/// built-ins hold, and the predicates in its conditions are closed. Its *alternatives* are its
/// disjuncts, with conditions expanded, that have no absent atom, and its `not` atoms that are
/// not absent.
#[derive(Clone, Debug)]
pub(crate) enum ProofStep {
    /// The instance has one alternative. A disjunct is derived; a `not` atom is required.
    Fire(Instance),
    /// These predicates can gain no atom: all that they depend on is closed, their subsets are
    /// single values, and every instance that has one in its consequent and a derived positive
    /// antecedent has a derived disjunct, or a `not` atom in M.
    Close(Vec<usize>),
}

#[derive(Clone, Debug)]
pub(crate) enum BranchEnd {
    /// The instance has no alternative.
    Violated(Instance),
    /// The atom is both in M and absent. This is how an unmet `not` ends a branch at a closing.
    Clash(GroundAtom),
    /// The atom is required, but every instance that could derive it has a `not` atom in M, or
    /// needs an atom of a closed predicate that is not derived.
    Unsupported(GroundAtom),
    /// Every predicate is closed, and the candidate without these atoms is a model of its reduct.
    Unstable(Vec<GroundAtom>),
    /// All `not` atoms of the instance are absent, and there is one child for each alternative.
    /// Within a child, every earlier sibling that is one ordinary atom is absent.
    Split(Instance, Vec<(Case, usize)>),
    /// Two children: the atom is absent, then it is required.
    Assume(GroundAtom, [usize; 2]),
    /// Two children: the constraint argument, counted among those of the derived atom, is at most
    /// the value, then above it.
    Label { atom: GroundAtom, argument: usize, at_most: i64, children: [usize; 2] },
    /// The branch is a model.
    Model,
    /// The search did not come here.
    Open,
}

/// One alternative of a split.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Case {
    /// Which disjunct of the clause, counted from 0.
    pub disjunct: usize,
    /// The instance's bindings with the condition's variables added. Empty with no condition.
    pub bindings: Box<[TermId]>,
}
