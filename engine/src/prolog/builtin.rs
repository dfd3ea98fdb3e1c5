//! The built-ins that the compiler knows: those that decide where a run goes on, and the tests.

use super::store::{BoxKind, Cell, Heap, View};
use crate::term::Comparison;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Call,
    /// Also MGTP's `X = A..B`, with the arguments A, B and X.
    Between,
    /// Calls a procedure, by its number, with the arguments of a goal.
    Run,
    EnterCatch,
    Answers,
    ResumeConsumer,
    Stored(Purpose),
}

/// Why the database is searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Call,
    Inspect,
    Retract,
}

pub const BUILTINS: &[(&str, usize, Builtin)] = &[
    ("$between", 3, Builtin::Between),
    ("$run", 2, Builtin::Run),
    ("$enter_catch", 2, Builtin::EnterCatch),
    ("$answers", 2, Builtin::Answers),
    ("$resume_consumer", 0, Builtin::ResumeConsumer),
    ("$clause", 2, Builtin::Stored(Purpose::Inspect)),
    ("$retract", 2, Builtin::Stored(Purpose::Retract)),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeTest {
    Variable,
    NonVariable,
    Integer,
    Rational,
    Number,
    Float,
    Atom,
    String,
    Atomic,
    Compound,
    Callable,
    Ground,
}

impl TypeTest {
    pub fn named(name: &str) -> Option<TypeTest> {
        Some(match name {
            "var" => Self::Variable,
            "nonvar" => Self::NonVariable,
            "integer" => Self::Integer,
            "rational" => Self::Rational,
            "number" => Self::Number,
            "float" => Self::Float,
            "atom" => Self::Atom,
            "string" => Self::String,
            "atomic" => Self::Atomic,
            "compound" => Self::Compound,
            "callable" => Self::Callable,
            "ground" => Self::Ground,
            _ => return None,
        })
    }

    /// The term is resolved.
    #[inline]
    pub fn holds(self, heap: &mut Heap, term: Cell) -> bool {
        // SWI-Prolog's empty list is a constant that is not an atom.
        let is_atom = matches!(term.view(), View::Atom(_)) && term != Cell::NIL;
        let kind = match term.view() {
            View::Integer(_) => Some(BoxKind::Integer),
            View::Float(_) => Some(BoxKind::Float),
            View::Boxed(kind, _) => Some(kind),
            _ => None,
        };
        match self {
            Self::Variable => term.is_variable(),
            Self::NonVariable => !term.is_variable(),
            Self::Integer => kind == Some(BoxKind::Integer),
            Self::Rational => matches!(kind, Some(BoxKind::Integer | BoxKind::Rational)),
            Self::Number => kind.is_some_and(|kind| kind != BoxKind::String),
            Self::Float => kind == Some(BoxKind::Float),
            Self::Atom => is_atom,
            Self::String => kind == Some(BoxKind::String),
            Self::Atomic => !term.is_variable() && !term.is_structure(),
            Self::Compound => term.is_structure(),
            Self::Callable => is_atom || term.is_structure(),
            Self::Ground => heap.first_variable(term).is_none(),
        }
    }
}

/// Prolog's names for each comparison: of numbers, and of terms.
pub const COMPARISONS: &[(Comparison, &str, &str)] = &[
    (Comparison::Equal, "=:=", "=="),
    (Comparison::NotEqual, "=\\=", "\\=="),
    (Comparison::Less, "<", "@<"),
    (Comparison::LessOrEqual, "=<", "@=<"),
    (Comparison::Greater, ">", "@>"),
    (Comparison::GreaterOrEqual, ">=", "@>="),
];
