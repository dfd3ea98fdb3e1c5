//! Terms with neither pools nor intervals: how they are evaluated, and matched against a value.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use crate::ground::values::Values;
use crate::program::asp::{BinaryOperator, UnaryOperator};
use crate::source::Span;
use crate::term::{Ground, Symbol, TermId};

/// The place of a variable's value.
pub(super) type Slot = usize;

pub(super) type Row = SmallVec<[TermId; 8]>;

#[derive(Clone, Debug)]
pub(super) enum Expression {
    Value(TermId),
    Variable(Slot),
    Function(Symbol, Box<[Expression]>),
    Unary(UnaryOperator, Box<Expression>, Span),
    Binary(BinaryOperator, Box<[Expression; 2]>, Span),
}

impl Expression {
    pub fn children(&self) -> &[Expression] {
        match self {
            Self::Value(_) | Self::Variable(_) => &[],
            Self::Function(_, arguments) => arguments,
            Self::Unary(_, operand, _) => std::slice::from_ref(operand),
            Self::Binary(_, pair, _) => &pair[..],
        }
    }

    pub fn visit_slots(&self, visit: &mut impl FnMut(Slot)) {
        match self {
            Self::Variable(slot) => visit(*slot),
            _ => self.children().iter().for_each(|child| child.visit_slots(visit)),
        }
    }

    pub fn is_known(&self, is_bound: &impl Fn(Slot) -> bool) -> bool {
        match self {
            Self::Variable(slot) => is_bound(*slot),
            _ => self.children().iter().all(|child| child.is_known(is_bound)),
        }
    }

    /// Whether a value of the whole gives all its variables theirs.
    pub fn is_solvable(&self, is_bound: &impl Fn(Slot) -> bool) -> bool {
        let is_factor = |term: &Self| matches!(term, Self::Value(value) if *value != ZERO);
        match self {
            Self::Variable(_) => true,
            _ if self.is_known(is_bound) => true,
            Self::Function(..) | Self::Unary(UnaryOperator::Negate, ..) => {
                self.children().iter().all(|child| child.is_solvable(is_bound))
            }
            Self::Binary(BinaryOperator::Add | BinaryOperator::Subtract, pair, _) => {
                let known = pair.iter().position(|side| side.is_known(is_bound));
                known.is_some_and(|at| pair[1 - at].is_solvable(is_bound))
            }
            Self::Binary(BinaryOperator::Multiply, pair, _) => {
                pair.iter().position(is_factor).is_some_and(|at| pair[1 - at].is_solvable(is_bound))
            }
            _ => false,
        }
    }
}

const ZERO: TermId = TermId(1);

/// An undefined or overflowing operation, to be reported. Only the first at each span is kept.
#[derive(Clone, Copy, Debug)]
pub(super) enum Anomaly {
    Undefined,
    Wrapped(i32),
    /// The value of an aggregate, before it wraps.
    WrappedSum(i64),
    /// The operand with which an expression wraps to the value that it is matched against.
    WrappedSolution(i32),
    /// A weight or a priority that is no integer.
    Ignored,
}

#[derive(Default)]
pub(super) struct Bindings {
    pub values: Values,
    /// [`TermId::NONE`] where a variable has no value.
    pub slots: Vec<TermId>,
    /// The last result of [`evaluate_row`](Self::evaluate_row).
    pub row: Vec<TermId>,
    pub anomalies: BTreeMap<Span, Anomaly>,
}

impl Bindings {
    #[cold]
    pub fn note(&mut self, span: Span, anomaly: Anomaly) {
        self.anomalies.entry(span).or_insert(anomaly);
    }

    /// None if an operation is undefined.
    #[inline]
    pub fn evaluate(&mut self, expression: &Expression) -> Option<TermId> {
        match expression {
            Expression::Value(value) => Some(*value),
            Expression::Variable(slot) => Some(self.slots[*slot]),
            _ => self.compute(expression),
        }
    }

    #[inline]
    pub fn evaluate_all(&mut self, expressions: &[Expression]) -> Option<Row> {
        let mut row = Row::new();
        for expression in expressions {
            row.push(self.evaluate(expression)?);
        }
        Some(row)
    }

    /// As [`evaluate_all`](Self::evaluate_all), without a copy, for the inner loop of a join.
    #[inline(always)]
    pub fn evaluate_row<'e>(
        &mut self,
        expressions: impl IntoIterator<Item = &'e Expression>,
    ) -> Option<&[TermId]> {
        self.row.clear();
        for expression in expressions {
            let value = self.evaluate(expression)?;
            self.row.push(value);
        }
        Some(&self.row)
    }

    fn compute(&mut self, expression: &Expression) -> Option<TermId> {
        let (value, span) = match expression {
            Expression::Value(_) | Expression::Variable(_) => return self.evaluate(expression),
            Expression::Function(name, arguments) => {
                let arguments = self.evaluate_all(arguments)?;
                return Some(self.values.terms.function(*name, &arguments));
            }
            Expression::Unary(operator, operand, span) => {
                let operand = self.evaluate(operand)?;
                let value = match self.values.as_integer(operand) {
                    Some(number) => {
                        if number == i32::MIN && *operator != UnaryOperator::Complement {
                            self.note(*span, Anomaly::Wrapped(number));
                        }
                        Some(self.values.integer(operator.apply(number)))
                    }
                    None if *operator == UnaryOperator::Negate => self.values.negated(operand),
                    None => None,
                };
                (value, span)
            }
            Expression::Binary(operator, pair, span) => {
                let (left, right) = (self.evaluate(&pair[0])?, self.evaluate(&pair[1])?);
                let numbers = self.values.as_integer(left).zip(self.values.as_integer(right));
                let value = numbers.and_then(|(left, right)| {
                    let value = operator.apply(left, right)?;
                    let is_least_negated =
                        (*operator, left, right) == (BinaryOperator::Divide, i32::MIN, -1);
                    if operator.wraps(left, right) || is_least_negated {
                        self.note(*span, Anomaly::Wrapped(value));
                    }
                    Some(self.values.integer(value))
                });
                (value, span)
            }
        };
        if value.is_none() {
            self.note(*span, Anomaly::Undefined);
        }
        value
    }

    /// Binds the free variables of a [solvable](Expression::is_solvable) pattern so that it has
    /// the value. Some may stay bound if that fails.
    #[inline]
    pub fn unify(&mut self, pattern: &Expression, value: TermId) -> bool {
        match pattern {
            Expression::Value(constant) => *constant == value,
            Expression::Variable(slot) => {
                let bound = &mut self.slots[*slot];
                if *bound == TermId::NONE {
                    *bound = value;
                }
                *bound == value
            }
            _ => self.solve(pattern, value),
        }
    }

    fn solve(&mut self, pattern: &Expression, value: TermId) -> bool {
        let is_known = |term: &Expression| term.is_known(&|slot| self.slots[slot] != TermId::NONE);
        match pattern {
            Expression::Function(name, patterns) => {
                matches!(self.values.terms.get(value), Ground::Function(functor, arguments)
                    if functor == *name && arguments.len() == patterns.len())
                    && (patterns.iter().enumerate())
                        .all(|(at, pattern)| self.unify(pattern, self.values.arguments(value)[at]))
            }
            _ if is_known(pattern) => self.evaluate(pattern) == Some(value),
            Expression::Unary(_, operand, span) => {
                if self.values.as_integer(value) == Some(i32::MIN) {
                    self.note(*span, Anomaly::WrappedSolution(i32::MIN));
                }
                self.values.negated(value).is_some_and(|value| self.unify(operand, value))
            }
            Expression::Binary(operator, pair, span) => {
                let known = usize::from(!is_known(&pair[0]));
                let operand =
                    self.evaluate(&pair[known]).and_then(|term| self.values.as_integer(term));
                let Some((whole, operand)) = self.values.as_integer(value).zip(operand) else {
                    return false;
                };
                let other = match operator {
                    BinaryOperator::Add => whole.wrapping_sub(operand),
                    BinaryOperator::Subtract if known == 0 => operand.wrapping_sub(whole),
                    BinaryOperator::Subtract => whole.wrapping_add(operand),
                    _ if whole.checked_rem(operand) == Some(0) => whole / operand,
                    _ => return false,
                };
                let (left, right) = if known == 0 { (operand, other) } else { (other, operand) };
                if operator.wraps(left, right) {
                    self.note(*span, Anomaly::WrappedSolution(other));
                }
                let other = self.values.integer(other);
                self.unify(&pair[1 - known], other)
            }
            Expression::Value(_) | Expression::Variable(_) => self.unify(pattern, value),
        }
    }
}
