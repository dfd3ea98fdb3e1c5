//! The statements of an answer-set program, as clingo 5.8 reads them.
//!
//! They are what the program means. Its [`Clause`](super::Clause)s only mirror them, for the
//! features that look at names and places, and mean the same only if the program is plain.

mod literal;
mod statement;
mod term;

pub(crate) use literal::{
    Aggregate, AggregateFunction, Atom, Conditional, Element, Guard, Literal, LiteralKind, Sign,
};
pub(crate) use statement::{BodyLiteral, Head, Statement, StatementKind};
pub(crate) use term::{BinaryOperator, Term, TermKind, UnaryOperator};

use super::Predicate;
use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct Asp {
    /// Those of the `base` part, in reading order, with each constant's value in its place.
    pub statements: Vec<Statement>,
    /// Those of other `#program` parts. They are checked, and never run.
    pub other_parts: Vec<Statement>,
    /// The predicates of `#show p/1.`
    pub shown: Vec<Predicate>,
    /// Whether `#show.` or `#show p/1.` hides every atom that is not in `shown`.
    pub hides_atoms: bool,
    /// The first thing that the mirror clauses do not say, such as "a choice rule".
    pub beyond_clauses: Option<(Span, &'static str)>,
}
