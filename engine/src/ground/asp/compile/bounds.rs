//! The ranges that linear comparisons give to variables, as in `0 < X < Y < 4`.

use super::Compiler;
use super::scope::Scope;
use crate::analysis::{Sum, narrow};
use crate::ground::asp::expression::Expression;
use crate::ground::asp::rule::Part;
use crate::program::asp::{BinaryOperator, UnaryOperator};
use crate::term::Comparison;

impl Compiler<'_> {
    pub(super) fn add_bounds(&mut self, scope: &mut Scope, outer: Option<&Scope>) {
        let mut inequalities = Vec::new();
        let mut at_least = |more: &Expression, less: &Expression, gap: i64| {
            let sum = Sum { terms: Vec::new(), constant: -gap };
            let sides = self.linear(more).zip(self.linear(less));
            inequalities.extend(sides.map(|(more, less)| sum.plus(1, &more).plus(-1, &less)));
        };
        for part in &scope.parts {
            match part {
                Part::Range(slot, [least, greatest], _) => {
                    at_least(&Expression::Variable(*slot), least, 0);
                    at_least(greatest, &Expression::Variable(*slot), 0);
                }
                Part::Compare(left, comparison, right) => match comparison {
                    Comparison::Less => at_least(right, left, 1),
                    Comparison::LessOrEqual => at_least(right, left, 0),
                    Comparison::Greater => at_least(left, right, 1),
                    Comparison::GreaterOrEqual => at_least(left, right, 0),
                    Comparison::NotEqual => {}
                    Comparison::Equal => {
                        at_least(left, right, 0);
                        at_least(right, left, 0);
                    }
                },
                _ => {}
            }
        }
        let mut slots =
            Vec::from_iter(inequalities.iter().flat_map(|sum| &sum.terms).map(|term| term.0));
        slots.sort_unstable();
        slots.dedup();
        let known = slots.iter().filter_map(|slot| Some((*slot, *outer?.bounds.get(slot)?)));
        scope.bounds = narrow(&inequalities, known.collect());
        for slot in slots {
            if let Some(&[Some(least), Some(greatest)]) = scope.bounds.get(&slot) {
                let value = |end: i128| end.clamp(i32::MIN.into(), i32::MAX.into()) as i32;
                let ends = [least, greatest].map(|end| self.bindings.values.integer(value(end)));
                scope.parts.push(Part::Bounded(slot, ends.map(Expression::Value)));
            }
        }
    }

    fn linear(&self, expression: &Expression) -> Option<Sum> {
        let scaled = |factor, sum| Some(Sum::default().plus(factor, sum));
        match expression {
            Expression::Value(value) => {
                let constant = self.bindings.values.as_integer(*value)?.into();
                Some(Sum { terms: Vec::new(), constant })
            }
            Expression::Variable(slot) => Some(Sum::variable(*slot)),
            Expression::Unary(UnaryOperator::Negate, operand, _) => {
                scaled(-1, &self.linear(operand)?)
            }
            Expression::Binary(operator, pair, _) => {
                let (left, right) = (self.linear(&pair[0])?, self.linear(&pair[1])?);
                match operator {
                    BinaryOperator::Add => Some(left.plus(1, &right)),
                    BinaryOperator::Subtract => Some(left.plus(-1, &right)),
                    BinaryOperator::Multiply if left.terms.is_empty() => {
                        scaled(left.constant, &right)
                    }
                    BinaryOperator::Multiply if right.terms.is_empty() => {
                        scaled(right.constant, &left)
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }
}
