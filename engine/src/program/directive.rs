//! Queries and directives.

use std::ops::RangeInclusive;

use super::{Atom, Literal, Predicate, Term, Variable};
use crate::source::{FileId, Span};
use crate::term::Name;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Query {
    pub span: Span,
    pub body: Vec<Literal>,
    pub variables: Vec<Name>,
}

impl Query {
    /// The variables that an answer gives values to: all but `_`.
    pub fn answer_variables(&self) -> impl Iterator<Item = (Variable, &Name)> {
        (0..).map(Variable).zip(&self.variables).filter(|(_, name)| *name != "_")
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constant {
    pub span: Span,
    pub name_span: Span,
    pub name: Name,
    /// Evaluated, and overridden if the settings name it.
    pub value: Term,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Include {
    pub span: Span,
    /// With the quotes.
    pub path_span: Span,
    /// None if it could not be read.
    pub file: Option<FileId>,
}

/// A directive that names a predicate, such as `#show queen/2.`
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mention {
    pub span: Span,
    pub name_span: Span,
    pub predicate: Predicate,
}

impl From<&Atom> for Mention {
    fn from(atom: &Atom) -> Self {
        Self { span: atom.span, name_span: atom.name_span, predicate: atom.predicate() }
    }
}

/// How callers outside the program call a predicate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mode {
    pub mention: Mention,
    /// Whether each argument is ground.
    pub inputs: Vec<bool>,
}

/// The shape of a constraint atom.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Declaration {
    pub span: Span,
    pub name_span: Span,
    pub name: Name,
    pub positions: Vec<Position>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Position {
    Term,
    Domain(RangeInclusive<i64>),
}

impl Position {
    /// The most values that a domain may have.
    pub const MAX_DOMAIN: usize = 1 << 24;
}
