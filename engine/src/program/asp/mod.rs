//! The statements of an answer-set program, as clingo 5.8 reads them.
//!
//! They are what the program means. Library callers also get [`Clause`](super::Clause)s that
//! [`mirror`] them, which mean the same only if the program is plain.

mod literal;
pub(crate) mod mirror;
mod plain;
mod print;
mod statement;
mod term;

pub(crate) use literal::{
    Aggregate, AggregateFunction, Atom, Conditional, Element, Guard, Literal, LiteralKind, Sign,
};
pub(crate) use statement::{BodyLiteral, Definition, Head, Statement, StatementKind};
pub(crate) use term::{BinaryOperator, Term, TermKind, UnaryOperator};

use super::Predicate;

#[derive(Clone, Debug, Default)]
pub(crate) struct Asp {
    /// Those of the `base` part, in reading order, with each constant's value in its place.
    pub statements: Vec<Statement>,
    /// Those of other `#program` parts. They are checked, and never run.
    pub other_parts: Vec<Statement>,
    /// The goal that was asked, as the integrity constraint with that body.
    pub goal: Option<Statement>,
    pub definitions: Vec<Definition>,
    /// The constants that the settings give.
    pub given: Vec<Definition>,
    /// The predicates of `#show p/1.`
    pub shown: Vec<Predicate>,
    /// Whether `#show.` or `#show p/1.` hides every atom that is not in `shown`.
    pub hides_atoms: bool,
    /// Whether the program's `clauses` and `directives` still lack the mirror.
    pub lacks_mirror: bool,
}

impl Asp {
    /// The statements of every part.
    pub fn all(&self) -> impl Iterator<Item = &Statement> {
        self.statements.iter().chain(&self.other_parts)
    }
}
