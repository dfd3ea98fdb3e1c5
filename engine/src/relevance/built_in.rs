//! Comparisons and arithmetic on terms that may still hold variables.

use std::ops::RangeInclusive;

use crate::source::Span;
use crate::term::rsg::{LiteralId, Literals, Part, Scope, TooLarge, Unifier, Value};
use crate::term::{
    ArithmeticFault, BinaryOperator, Comparison, Symbol, TermId, Terms, UnaryOperator,
};

#[derive(Clone, Debug)]
pub(super) enum Operand {
    Term(Part),
    Unary(UnaryOperator, Box<Operand>),
    Binary(BinaryOperator, Box<[Operand; 2]>),
}

#[derive(Clone, Debug)]
pub(super) enum Test {
    Compare(Comparison, [Operand; 2]),
    /// The first is one of the integers from the second to the third.
    Within([Operand; 3]),
    Successor([Operand; 2]),
    /// `not` on a settled predicate, with the variables that need a value. The others are `_`.
    Absent {
        predicate: u32,
        literal: LiteralId,
        needed: Box<[Operand]>,
    },
}

#[derive(Clone, Debug)]
pub(super) struct BuiltIn {
    pub span: Span,
    pub test: Test,
}

/// Why a built-in has no plain answer.
#[derive(Clone, Debug)]
pub(super) enum Blocked {
    Unbound,
    Fault(ArithmeticFault),
    /// The variable takes each of the values.
    Choice(Value, RangeInclusive<i64>),
    TooLarge(TooLarge),
}

impl From<ArithmeticFault> for Blocked {
    fn from(fault: ArithmeticFault) -> Self {
        Blocked::Fault(fault)
    }
}

pub(super) struct Evaluator<'a> {
    pub unifier: &'a mut Unifier,
    pub literals: &'a mut Literals,
    pub terms: &'a mut Terms,
    pub scope: Scope,
}

impl Evaluator<'_> {
    /// Whether the test holds, binding what it can. Evaluating it again changes nothing. Of a `not`
    /// it only says whether it is ready.
    pub fn holds(&mut self, test: &Test) -> Result<bool, Blocked> {
        match test {
            Test::Absent { needed, .. } => {
                needed.iter().try_for_each(|variable| self.ground(variable).map(drop))?;
                Ok(true)
            }
            Test::Compare(Comparison::Equal, [left, right]) => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                Ok(self.unifier.unify(self.literals, self.terms, left, right))
            }
            Test::Compare(comparison, [left, right]) => {
                let (left, right) = (self.ground(left)?, self.ground(right)?);
                Ok(comparison.holds(self.terms.compare(left, right)))
            }
            Test::Within([member, low, high]) => {
                let range = self.integer(low)?..=self.integer(high)?;
                match self.value(member)? {
                    unbound @ Value::Slot(_) => Err(Blocked::Choice(unbound, range)),
                    value => Ok(self.as_integer(value).is_some_and(|it| range.contains(&it))),
                }
            }
            Test::Successor([less, more]) => match (self.value(less)?, self.value(more)?) {
                (Value::Slot(_), Value::Slot(_)) => Err(Blocked::Unbound),
                (unbound @ Value::Slot(_), more) => match self.as_integer(more) {
                    Some(more @ 1..) => Ok(self.equate(unbound, more - 1)),
                    _ => Ok(false),
                },
                (less, more) => match self.as_integer(less) {
                    Some(less @ 0..) => Ok(self.equate(more, BinaryOperator::Add.apply(less, 1)?)),
                    _ => Ok(false),
                },
            },
        }
    }

    pub fn equate(&mut self, value: Value, integer: i64) -> bool {
        let integer = Value::Ground(self.terms.integer(integer));
        self.unifier.unify(self.literals, self.terms, value, integer)
    }

    fn as_integer(&self, value: Value) -> Option<i64> {
        match value {
            Value::Ground(term) => self.terms.as_integer(term),
            _ => None,
        }
    }

    fn value(&mut self, operand: &Operand) -> Result<Value, Blocked> {
        let integer = match operand {
            Operand::Term(part) => return Ok(self.unifier.resolve(self.scope.value(*part))),
            Operand::Unary(operator, operand) => operator.apply(self.integer(operand)?)?,
            Operand::Binary(operator, pair) => {
                operator.apply(self.integer(&pair[0])?, self.integer(&pair[1])?)?
            }
        };
        Ok(Value::Ground(self.terms.integer(integer)))
    }

    fn integer(&mut self, operand: &Operand) -> Result<i64, Blocked> {
        match self.value(operand)? {
            Value::Slot(_) => Err(Blocked::Unbound),
            value => Ok(self.as_integer(value).ok_or(ArithmeticFault::NotANumber)?),
        }
    }

    fn ground(&mut self, operand: &Operand) -> Result<TermId, Blocked> {
        let value = match self.value(operand)? {
            Value::Ground(term) => return Ok(term),
            Value::Slot(_) => return Err(Blocked::Unbound),
            compound => compound,
        };
        let holder = self.unifier.compose(self.literals, self.terms, Symbol::NIL, [value]);
        let holder = self.literals.root(holder.map_err(Blocked::TooLarge)?);
        match self.literals.arguments(holder).next() {
            Some(Part::Ground(term)) => Ok(term),
            _ => Err(Blocked::Unbound),
        }
    }
}
