//! The steps: what succeeds once or fails, and calls nothing.

use super::{Execution, Proceeds};
use crate::prolog::arithmetic::Number;
use crate::prolog::arithmetic::{EvaluationFault, Expression};
use crate::prolog::code::InlineGoal;
use crate::prolog::store::{Cell, TermPattern};
use crate::term::{ArithmeticFault, Comparison};

impl Execution<'_> {
    #[inline(always)]
    pub(super) fn step(&mut self, step: &InlineGoal) -> Proceeds {
        let (heap, slots) = (&mut self.heap, &mut self.stack[self.frame..]);
        match step {
            InlineGoal::Fresh(slot) => {
                slots[*slot] = heap.fresh();
                Ok(true)
            }
            InlineGoal::Unify(built, matched) => {
                let value = heap.build(built, slots);
                Ok(heap.matches(matched, value, slots))
            }
            InlineGoal::Evaluate(expression, target) => {
                let value = match expression.on_integers(heap, slots) {
                    Some(value) => heap.integer(value),
                    None => match self.evaluate(expression) {
                        Ok(value) => self.heap.number(value),
                        Err(fault) => {
                            return self.put_off(
                                fault,
                                std::slice::from_ref(expression),
                                Some(target),
                            );
                        }
                    },
                };
                Ok(self.heap.matches(target, value, &mut self.stack[self.frame..]))
            }
            InlineGoal::CompareNumbers(comparison, sides @ [left, right]) => {
                if let Some(left) = left.on_integers(heap, slots)
                    && let Some(right) = right.on_integers(heap, slots)
                {
                    return Ok(comparison.holds(left.cmp(&right)));
                }
                self.compare_numbers(*comparison, sides)
            }
            InlineGoal::CompareTerms(comparison, [left, right]) => {
                let sides = [heap.build(left, slots), heap.build(right, slots)];
                Ok(match sides.map(Cell::as_small) {
                    [Some(left), Some(right)] => comparison.holds(left.cmp(&right)),
                    _ => self.compare_terms(*comparison, sides),
                })
            }
            InlineGoal::Successor(known, other, offset) => {
                let known = heap.build(known, slots);
                if let Some(value) = known.as_small()
                    && let Some(result) = Cell::small(value + offset)
                {
                    return Ok(value >= 0
                        && value + offset >= 0
                        && heap.matches(other, result, slots));
                }
                let other = heap.build(other, slots);
                self.successor([known, other], *offset)
            }
            InlineGoal::Test(test, term) => {
                let term = heap.build(term, slots);
                Ok(test.holds(heap, term))
            }
            // It stands only in a guard, where it is dealt with.
            InlineGoal::Subsumes => Ok(true),
        }
    }

    #[inline(never)]
    fn evaluate(&self, expression: &Expression) -> Result<Number, EvaluationFault> {
        let slots = &self.stack[self.frame..];
        self.evaluator().expression(expression, &mut |slot| slots[slot])
    }

    #[inline(never)]
    fn compare_numbers(&mut self, comparison: Comparison, sides: &[Expression; 2]) -> Proceeds {
        let values =
            self.evaluate(&sides[0]).and_then(|left| Ok([left, self.evaluate(&sides[1])?]));
        values
            .map(|values| holds(comparison, values))
            .or_else(|fault| self.put_off(fault, sides, None))
    }

    /// The values that a delayed step keeps are those of its variables, and then its target.
    #[cold]
    fn put_off(
        &mut self,
        fault: EvaluationFault,
        expressions: &[Expression],
        target: Option<&TermPattern>,
    ) -> Proceeds {
        let slots = &mut self.stack[self.frame..];
        let mut values = Vec::new();
        expressions.iter().for_each(|it| it.visit_slots(&mut |slot| values.push(slots[slot])));
        values.extend(target.map(|target| self.heap.build(target, slots)));
        self.deal_with(fault, &values)
    }

    fn deal_with(&mut self, fault: EvaluationFault, values: &[Cell]) -> Proceeds {
        match fault {
            EvaluationFault::Unbound(variable) if self.code.builtins_wait => {
                self.delay(&[variable], values)
            }
            EvaluationFault::Arithmetic(fault) if !self.heap.is_prolog => self.defer(fault),
            EvaluationFault::NoFunction(_) if !self.heap.is_prolog => {
                self.defer(ArithmeticFault::NotANumber)
            }
            _ => return Err(self.arithmetic_error(fault)),
        }
        Ok(true)
    }

    /// Runs a step that waited, on the values that it kept.
    pub(super) fn resume_step(&mut self, step: &InlineGoal, values: &[Cell]) -> Proceeds {
        let mut operands = values.iter();
        let mut value = |expression| {
            self.evaluator()
                .expression(expression, &mut |_| operands.next().copied().unwrap_or_default())
        };
        let outcome = match step {
            InlineGoal::Evaluate(expression, _) => value(expression).map(|result| {
                let result = self.heap.number(result);
                self.heap.unify(values[values.len() - 1], result)
            }),
            InlineGoal::CompareNumbers(comparison, [left, right]) => {
                value(left).and_then(|left| Ok(holds(*comparison, [left, value(right)?])))
            }
            InlineGoal::CompareTerms(comparison, _) => {
                Ok(self.compare_terms(*comparison, [values[0], values[1]]))
            }
            InlineGoal::Successor(_, _, offset) => {
                return self.successor([values[0], values[1]], *offset);
            }
            _ => unreachable!("no other step waits"),
        };
        outcome.or_else(|fault| self.deal_with(fault, values))
    }

    fn compare_terms(&mut self, comparison: Comparison, sides: [Cell; 2]) -> bool {
        if !self.heap.is_prolog
            && let Some(variable) =
                sides.into_iter().find_map(|side| self.heap.first_variable(side))
        {
            self.delay(&[variable], &sides);
            return true;
        }
        comparison.holds(self.heap.compare(sides[0], sides[1], &self.code.names))
    }

    #[cold]
    fn successor(&mut self, sides: [Cell; 2], offset: i64) -> Proceeds {
        let (known, other, offset) = match sides.map(Cell::is_variable) {
            [true, true] => {
                self.delay(&sides, &sides);
                return Ok(true);
            }
            [true, false] => (sides[1], sides[0], -offset),
            [false, _] => (sides[0], sides[1], offset),
        };
        let Some(value) = self.heap.as_integer(known).filter(|&value| value >= 0) else {
            return Ok(false);
        };
        match value.checked_add(offset) {
            Some(result) => {
                let cell = self.heap.integer(result);
                Ok(result >= 0 && self.heap.unify(other, cell))
            }
            None if other.is_variable() => self.deal_with(ArithmeticFault::Overflow.into(), &[]),
            None => Ok(false),
        }
    }
}

/// Only `=\=` holds of what is not a number.
fn holds(comparison: Comparison, [left, right]: [Number; 2]) -> bool {
    left.compare(&right).map_or(comparison == Comparison::NotEqual, |order| comparison.holds(order))
}
