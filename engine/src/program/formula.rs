//! First-order formulas, as TPTP's `fof` writes them.

use super::{Atom, Variable};
use crate::source::Span;
use crate::term::Name;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedFormula {
    pub span: Span,
    pub name: Name,
    /// Whether it is to be shown rather than assumed.
    pub is_conjecture: bool,
    /// A conjecture whose witnesses are wanted.
    pub(crate) is_question: bool,
    pub formula: Formula,
    /// Each quantified variable has its own entry, even where names repeat.
    pub variables: Vec<Name>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formula {
    Truth(bool),
    Atom(Atom),
    Not(Box<Formula>),
    /// `And` and `Or` join any number of formulas, the others two.
    Connected(Connective, Vec<Formula>),
    Quantified(Quantifier, Vec<(Variable, Span)>, Box<Formula>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Connective {
    And,
    Or,
    Implies,
    Equivalent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantifier {
    All,
    Exists,
}

impl Formula {
    pub fn visit_atoms<'a>(&'a self, visit: &mut impl FnMut(&'a Atom)) {
        match self {
            Formula::Truth(_) => {}
            Formula::Atom(atom) => visit(atom),
            Formula::Not(inner) | Formula::Quantified(_, _, inner) => inner.visit_atoms(visit),
            Formula::Connected(_, parts) => parts.iter().for_each(|part| part.visit_atoms(visit)),
        }
    }
}
