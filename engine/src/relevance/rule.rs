//! What the machine runs.

use smallvec::SmallVec;

use super::built_in::BuiltIn;
use crate::source::Span;
use crate::term::rsg::LiteralId;

/// A set of stored literals. Predicates are numbered as in the program's graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Relation {
    /// Atoms that follow from the candidate.
    Atom(u32),
    /// Relevant literals.
    Goal(u32),
    GoalFalse,
    /// A predicate that the magic transformation made.
    Helper(u32),
    /// The answers to one goal, where each goal keeps its own.
    Table(u32),
    /// The bindings of a rule that has come to a step.
    State {
        rule: u32,
        step: u32,
    },
    /// The bindings of a forward or negative source that is relevant and whose antecedent holds.
    Instance(u32),
}

/// An atom whose variables are numbered as in its clause.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pattern {
    pub relation: Relation,
    pub literal: LiteralId,
}

impl Pattern {
    /// The same atom as a relevant literal.
    pub fn goal(&self) -> Pattern {
        match self.relation {
            Relation::Atom(predicate) => Pattern { relation: Relation::Goal(predicate), ..*self },
            _ => *self,
        }
    }
}

/// A clause of the program, or one copy of a clause whose conditions were expanded.
#[derive(Clone, Debug)]
pub(super) struct Source {
    /// Its place among the forms that were compiled.
    pub form: usize,
    /// Its place in the program. An implicit goal has none.
    pub clause: Option<usize>,
    pub span: Span,
    /// Whether the machine derives its consequent, rather than leave that to the search.
    pub is_backward: bool,
    pub has_condition: bool,
    /// For each variable of the written clause, whether an instance binds it.
    pub is_global: Box<[bool]>,
    /// One argument for each variable, with the values that it has from the start.
    pub start: LiteralId,
    pub body: Box<[Pattern]>,
    pub built_ins: Box<[BuiltIn]>,
    /// The disjuncts that have no condition.
    pub head: SmallVec<[SmallVec<[Pattern; 1]>; 1]>,
}

#[derive(Clone, Debug)]
pub(super) enum RuleStep {
    /// Unify any of the patterns with a stored literal.
    Match(SmallVec<[Pattern; 1]>),
    /// Make the atom a goal, and unify it with an answer.
    Call(Pattern),
    /// Make the atom a goal, and go on without an answer.
    Ask(Pattern),
    /// The consequent is wanted: the bindings here are a relevant instance of the source.
    Gate,
    /// Evaluate those of these built-ins that can be evaluated by now.
    Try(Box<[u32]>),
}

#[derive(Clone, Debug)]
pub(super) enum Conclusion {
    /// Store these literals.
    Derive(SmallVec<[Pattern; 2]>),
    /// Evaluate every built-in, and then give the source's consequent.
    Complete,
}

#[derive(Clone, Debug)]
pub(super) struct HornRule {
    pub source: u32,
    pub steps: Box<[RuleStep]>,
    pub conclusion: Conclusion,
}
