//! What is known of Prolog's built-ins and of arithmetic.

use super::row::{Functor, SymbolKind};
use super::{GoalKind, Logic};
use crate::term::{BinaryOperator, Comparison, UnaryOperator};

/// Library predicates that are analysed as if the user had written them.
pub(super) const LIBRARY: &str = "
    append([], List, List).
    append([Item|Items], List, [Item|Rest]) :- append(Items, List, Rest).
    member(Item, [Item|_]).
    member(Item, [_|Items]) :- member(Item, Items).
    memberchk(Item, Items) :- member(Item, Items), !.
    select(Item, [Item|Items], Items).
    select(Item, [Other|Items], [Other|Rest]) :- select(Item, Items, Rest).
    repeat.
    repeat :- repeat.
";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TermTest {
    Variable,
    NotVariable,
    Integer,
    Number,
    Atom,
    Atomic,
    Compound,
    Identical,
    NotIdentical,
    NotUnifiable,
}

/// When a goal has only finitely many answers, and comes to an end after them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ends {
    Always,
    /// If the argument with this index is a list of fixed length.
    WithList(usize),
    Unknown,
}

/// A goal that the analysis does not look into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Foreign {
    pub ends: Ends,
    /// Whether its answers are ground.
    pub grounds: bool,
    /// Whether it never raises an error, and changes nothing that the program can see.
    pub is_harmless: bool,
    /// Whether it succeeds once and binds nothing.
    pub succeeds: bool,
}

impl Foreign {
    pub(super) const UNKNOWN: Self =
        Self { ends: Ends::Unknown, grounds: false, is_harmless: false, succeeds: false };
    pub(super) const FINITE: Self = Self { ends: Ends::Always, ..Self::UNKNOWN };
    /// The atoms that the forward set has derived so far.
    pub(super) const CANDIDATE: Self = Self { grounds: true, is_harmless: true, ..Self::FINITE };
    const OUTPUT: Self = Self { is_harmless: true, succeeds: true, ..Self::FINITE };
}

/// The goal that a call of this built-in is, with the same arguments.
pub(super) fn builtin(name: &str, arity: usize) -> Option<GoalKind> {
    let list = |at| GoalKind::Foreign(Foreign { ends: Ends::WithList(at), ..Foreign::UNKNOWN });
    Some(match (name, arity) {
        ("=" | "unify_with_occurs_check", 2) => GoalKind::Unify,
        ("is", 2) => GoalKind::Evaluate,
        ("=:=", 2) => GoalKind::Compare(Comparison::Equal),
        ("=\\=", 2) => GoalKind::Compare(Comparison::NotEqual),
        ("<", 2) => GoalKind::Compare(Comparison::Less),
        ("=<", 2) => GoalKind::Compare(Comparison::LessOrEqual),
        (">", 2) => GoalKind::Compare(Comparison::Greater),
        (">=", 2) => GoalKind::Compare(Comparison::GreaterOrEqual),
        ("succ", 2) => GoalKind::Successor,
        ("between", 3) => GoalKind::Between,
        ("fail" | "false", 0) => GoalKind::Fail,
        ("!", 0) => GoalKind::Cut,
        ("var", 1) => GoalKind::Test(TermTest::Variable),
        ("nonvar", 1) => GoalKind::Test(TermTest::NotVariable),
        ("integer", 1) => GoalKind::Test(TermTest::Integer),
        ("number", 1) => GoalKind::Test(TermTest::Number),
        ("atom", 1) => GoalKind::Test(TermTest::Atom),
        ("atomic", 1) => GoalKind::Test(TermTest::Atomic),
        ("compound", 1) => GoalKind::Test(TermTest::Compound),
        ("==", 2) => GoalKind::Test(TermTest::Identical),
        ("\\==", 2) => GoalKind::Test(TermTest::NotIdentical),
        ("\\=", 2) => GoalKind::Test(TermTest::NotUnifiable),
        ("nl", 0) | ("write" | "writeln" | "writeq", 1) => GoalKind::Foreign(Foreign::OUTPUT),
        ("@<" | "@>" | "@=<" | "@>=" | "=@=" | "\\=@=" | "copy_term", 2)
        | ("callable" | "is_list" | "ground" | "float" | "string", 1) => {
            GoalKind::Foreign(Foreign { is_harmless: true, ..Foreign::FINITE })
        }
        ("atom_codes" | "atom_chars" | "atom_length" | "atom_number" | "atom_string", 2)
        | ("char_code" | "number_codes" | "number_chars" | "atomic_list_concat", 2)
        | ("string_codes" | "string_chars" | "string_length" | "name", 2)
        | ("atom_concat" | "string_concat" | "atomic_list_concat" | "plus" | "numlist", 3)
        | ("sub_atom" | "sub_string", 5) => {
            GoalKind::Foreign(Foreign { grounds: true, ..Foreign::FINITE })
        }
        ("halt", 0 | 1)
        | ("format", 1..=3)
        | ("throw" | "print" | "tab" | "put_char" | "get_char" | "read" | "nl", 1)
        | ("assert" | "asserta" | "assertz" | "retract" | "retractall", 1)
        | ("=.." | "sort" | "msort" | "keysort" | "write" | "term_variables", 2)
        | ("functor" | "arg" | "compare", 3) => GoalKind::Foreign(Foreign::FINITE),
        ("length" | "reverse" | "last" | "sum_list" | "sumlist" | "max_list" | "min_list", 2)
        | ("permutation" | "list_to_set", 2)
        | ("delete" | "subtract", 3) => list(0),
        ("nth0" | "nth1", 3) => list(1),
        _ => return None,
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntegerOperator {
    Unary(UnaryOperator),
    Binary(BinaryOperator),
    /// Prolog's `mod`, which has the sign of the divisor.
    FlooredModulo,
    Least,
    Greatest,
}

impl Logic {
    /// The operation on integers that the functor stands for in an expression.
    pub fn operator(&self, functor: Functor) -> Option<IntegerOperator> {
        let is_prolog = self.language.dialect().is_top_down;
        let (SymbolKind::Name, name) = self.symbols.get(functor) else { return None };
        Some(match (name, functor.arity) {
            ("-", 1) => IntegerOperator::Unary(UnaryOperator::Negate),
            ("abs", 1) => IntegerOperator::Unary(UnaryOperator::Abs),
            ("+", 2) => IntegerOperator::Binary(BinaryOperator::Add),
            ("-", 2) => IntegerOperator::Binary(BinaryOperator::Subtract),
            ("*", 2) => IntegerOperator::Binary(BinaryOperator::Multiply),
            ("/", 2) if !is_prolog => IntegerOperator::Binary(BinaryOperator::Divide),
            ("mod", 2) if !is_prolog => IntegerOperator::Binary(BinaryOperator::Modulo),
            _ if !is_prolog => return None,
            ("//", 2) => IntegerOperator::Binary(BinaryOperator::Divide),
            ("rem", 2) => IntegerOperator::Binary(BinaryOperator::Modulo),
            ("mod", 2) => IntegerOperator::FlooredModulo,
            ("min", 2) => IntegerOperator::Least,
            ("max", 2) => IntegerOperator::Greatest,
            _ => return None,
        })
    }
}
