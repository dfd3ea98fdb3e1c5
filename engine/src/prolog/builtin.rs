//! The predicates that the machine runs itself. `library.pl` defines the others in terms of these.

use super::store::{Cell, Heap, View};
use crate::term::Comparison;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Call,
    Cut,
    /// Also MGTP's `X = A..B`, with the arguments A, B and X.
    Between,
    NotUnifiable,
    Compare,
    Functor,
    Argument,
    Univ,
    Copy,
    Variables,
    Variant,
    SkipList,
    Sort,
    OpenBag,
    AddToBag,
    CloseBag,
    EnterTable,
    RunTabled,
    AddAnswer,
    RepeatTable,
    Answers,
    Unbound,
    WrongType,
    Unsupported,
}

pub const BUILTINS: &[(&str, usize, Builtin)] = &[
    ("\\=", 2, Builtin::NotUnifiable),
    ("compare", 3, Builtin::Compare),
    ("copy_term", 2, Builtin::Copy),
    ("term_variables", 2, Builtin::Variables),
    ("=@=", 2, Builtin::Variant),
    ("$cut", 1, Builtin::Cut),
    ("$between", 3, Builtin::Between),
    ("$functor", 3, Builtin::Functor),
    ("$argument", 3, Builtin::Argument),
    ("$univ", 3, Builtin::Univ),
    ("$skip", 3, Builtin::SkipList),
    ("$sort", 4, Builtin::Sort),
    ("$open_bag", 0, Builtin::OpenBag),
    ("$add_to_bag", 1, Builtin::AddToBag),
    ("$close_bag", 2, Builtin::CloseBag),
    ("$enter_table", 3, Builtin::EnterTable),
    ("$run_tabled", 2, Builtin::RunTabled),
    ("$add_answer", 2, Builtin::AddAnswer),
    ("$repeat_table", 0, Builtin::RepeatTable),
    ("$answers", 2, Builtin::Answers),
    ("$unbound", 0, Builtin::Unbound),
    ("$wrong_type", 2, Builtin::WrongType),
    ("$unsupported", 1, Builtin::Unsupported),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeTest {
    Variable,
    NonVariable,
    Integer,
    /// No float ever reaches the heap.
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
            "integer" | "number" | "rational" => Self::Integer,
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
    pub fn holds(self, heap: &mut Heap, term: Cell) -> bool {
        // SWI-Prolog's empty list is a constant that is not an atom.
        let is_atom = matches!(term.view(), View::Atom(_)) && term != Cell::NIL;
        match self {
            Self::Variable => term.is_variable(),
            Self::NonVariable => !term.is_variable(),
            Self::Integer => heap.as_integer(term).is_some(),
            Self::Float => false,
            Self::Atom => is_atom,
            Self::String => matches!(term.view(), View::String(_)),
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
