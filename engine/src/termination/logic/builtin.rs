//! What is known of Prolog's built-ins and of arithmetic.

use super::row::{Functor, RowToken, SymbolKind};
use super::{GoalKind, Logic};
use crate::program::Predicate;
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
    /// If the first argument is a list of fixed length, or the second is ground.
    WithLength,
    Unknown,
}

/// What holds of the arguments of every answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gives {
    Anything,
    Ground,
    /// The last is a list of fixed length, made of parts of the first.
    Parts,
    /// A list of fixed length, and a number.
    Length,
}

/// A goal that the analysis does not look into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Foreign {
    pub ends: Ends,
    pub gives: Gives,
    /// Whether it never raises an error, and changes nothing that the program can see.
    pub is_harmless: bool,
    /// Whether it succeeds once and binds nothing.
    pub succeeds: bool,
    /// Whether it is `call/N` with a goal that is not written out.
    pub is_meta_call: bool,
}

impl Foreign {
    pub(super) const UNKNOWN: Self = Self {
        ends: Ends::Unknown,
        gives: Gives::Anything,
        is_harmless: false,
        succeeds: false,
        is_meta_call: false,
    };
    pub(super) const META_CALL: Self = Self { is_meta_call: true, ..Self::UNKNOWN };
    pub(super) const FINITE: Self = Self { ends: Ends::Always, ..Self::UNKNOWN };
    /// The atoms that the forward set has derived so far.
    pub(super) const CANDIDATE: Self =
        Self { gives: Gives::Ground, is_harmless: true, ..Self::FINITE };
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
            GoalKind::Foreign(Foreign { gives: Gives::Ground, ..Foreign::FINITE })
        }
        ("halt", 0 | 1)
        | ("format", 1..=3)
        | ("throw" | "print" | "tab" | "put_char" | "get_char" | "read" | "nl", 1)
        | ("assert" | "asserta" | "assertz" | "retract" | "retractall", 1)
        | ("write" | "term_variables", 2)
        | ("functor" | "arg" | "compare", 3) => GoalKind::Foreign(Foreign::FINITE),
        ("=.." | "sort" | "msort" | "keysort", 2) => {
            GoalKind::Foreign(Foreign { gives: Gives::Parts, ..Foreign::FINITE })
        }
        ("length", 2) => GoalKind::Foreign(Foreign {
            ends: Ends::WithLength,
            gives: Gives::Length,
            ..Foreign::UNKNOWN
        }),
        ("reverse" | "last" | "sum_list" | "sumlist" | "max_list" | "min_list", 2)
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

impl IntegerOperator {
    /// An operator with one operand ignores `right`. None for an error, or beyond 64 bits.
    pub fn apply(self, left: i64, right: i64) -> Option<i64> {
        match self {
            IntegerOperator::Unary(operator) => operator.apply(left).ok(),
            IntegerOperator::Binary(operator) => operator.apply(left, right).ok(),
            IntegerOperator::FlooredModulo => {
                left.checked_rem(right)?.checked_add(right)?.checked_rem(right)
            }
            IntegerOperator::Least => Some(left.min(right)),
            IntegerOperator::Greatest => Some(left.max(right)),
        }
    }
}

impl Logic {
    /// The goal that a meta-call runs. None for a control construct, and for a built-in that is
    /// not looked into.
    pub fn goal_named(&self, functor: Functor, arity: usize) -> Option<GoalKind> {
        let (SymbolKind::Name, name) = self.symbols.get(functor) else { return None };
        match self.find(&Predicate::new(name, arity)) {
            _ if self.hooks.expands_any() => None,
            Some(procedure) => Some(GoalKind::Call(procedure)),
            None => builtin(name, arity).filter(|kind| !matches!(kind, GoalKind::Foreign(_))),
        }
    }

    /// Whether a term that starts with the token passes a type test. None if systems differ on it.
    pub fn passes(&self, test: TermTest, token: RowToken) -> Option<bool> {
        let passed: &[TermTest] = match token {
            _ if matches!(test, TermTest::Variable | TermTest::NotVariable) => {
                &[TermTest::NotVariable]
            }
            RowToken::Integer(_) => &[TermTest::Integer, TermTest::Number, TermTest::Atomic],
            RowToken::Functor(functor) => match self.symbols.get(functor) {
                _ if functor.arity > 0 => &[TermTest::Compound],
                (SymbolKind::Name, name) if name != "[]" => &[TermTest::Atom, TermTest::Atomic],
                (SymbolKind::Name, _) if test != TermTest::Atom => &[TermTest::Atomic],
                (SymbolKind::String, _) => &[TermTest::Atomic],
                _ => return None,
            },
            RowToken::Variable(_) | RowToken::Opaque(_) => return None,
        };
        Some(passed.contains(&test))
    }

    /// The value of an expression of integers, if it has one in 64 bits.
    pub fn value(&self, expression: &[RowToken]) -> Option<i64> {
        let mut values = Vec::new();
        for &token in expression.iter().rev() {
            let value = match token {
                RowToken::Integer(value) => value,
                RowToken::Functor(functor) => {
                    let (operator, left) = (self.operator(functor)?, values.pop()?);
                    operator.apply(left, if functor.arity == 2 { values.pop()? } else { left })?
                }
                RowToken::Variable(_) | RowToken::Opaque(_) => return None,
            };
            values.push(value);
        }
        values.pop()
    }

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
