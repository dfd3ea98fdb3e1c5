//! The statements of an answer-set program, as clingo 5.8 reads them.
//!
//! They are what the program means. Library callers also get [`Clause`](super::Clause)s that
//! [`mirror`] them, which mean the same only if the program is plain.

mod literal;
pub(crate) mod mirror;
mod parts;
mod plain;
mod print;
mod statement;
mod term;

pub(crate) use literal::{
    Aggregate, AggregateFunction, Atom, Conditional, Element, Guard, Literal, LiteralKind, Sign,
};
pub(crate) use parts::{Assignment, Part, PartCall};
pub(crate) use statement::{BodyLiteral, Definition, Head, Statement, StatementKind};
pub(crate) use term::{BinaryOperator, Term, TermKind, UnaryOperator};

use super::Predicate;
use crate::budget::Stop;
use crate::source::Span;
use crate::term::Name;

#[derive(Clone, Debug, Default)]
pub(crate) struct Asp {
    /// Those of the `base` part, in reading order, with each constant's value in its place.
    pub statements: Vec<Statement>,
    /// Those of other `#program` parts. A run adds the instances that it needs to `statements`.
    pub other_parts: Vec<Statement>,
    pub parts: Vec<Part>,
    /// The parts that the settings ask for, beside `base`.
    pub asked_parts: Vec<PartCall>,
    /// The names of those whose instances are among `statements` by now.
    pub ground_parts: Vec<Name>,
    /// Where `#include <incmode>.` stands.
    pub incmode: Option<Span>,
    /// The last step whose instances are among `statements`.
    pub step: Option<u32>,
    /// Why the search for the last step ended without it. Such a program cannot be ground.
    pub unfinished: Option<Stop>,
    /// Values for external atoms. They override those of the text, and the last one wins.
    pub assignments: Vec<Assignment>,
    /// One for each of the program's queries: the integrity constraint with that body.
    pub goals: Vec<Statement>,
    /// The predicates of `#project p/1.`, each with its directive.
    pub projected: Vec<(Predicate, Span)>,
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

    pub fn goal(&self, query: Span) -> Option<&Statement> {
        self.goals.iter().find(|goal| goal.span == query)
    }

    /// The first `#project` directive.
    pub fn projection(&self) -> Option<Span> {
        let atoms =
            self.statements.iter().filter(|it| matches!(it.kind, StatementKind::Project(_)));
        atoms.map(|it| it.span).chain(self.projected.iter().map(|&(_, span)| span)).min()
    }
}
