//! From the parts of a constraint to its propagators.

use std::rc::Rc;

use super::bound::{Bound, ZERO};
use super::domain::Domain;
use super::function::Application;
use super::linear::{LinearConstraint, Sum};
use super::operation::Operation;
use super::propagator::{Propagator, Status};
use super::solver::{Interruption, Propagated, Solver, Variable};
use crate::term::Comparison;

impl Solver {
    /// Compares the sum with zero.
    pub fn post_comparison(&mut self, sum: Sum, comparison: Comparison) -> Propagated {
        let constraint = LinearConstraint::new(self, sum, comparison);
        // Most goals are settled at once, and then leave nothing behind.
        if constraint.propagate(self)? == Status::Pending {
            self.add(Propagator::Linear(constraint));
        }
        Ok(())
    }

    /// `truth` says whether the comparison holds and each of the conditions is 1.
    pub fn post_reified(
        &mut self,
        sum: Sum,
        comparison: Comparison,
        conditions: &[Variable],
        truth: Variable,
    ) -> Propagated {
        self.restrict(truth, &Domain::boolean())?;
        let constraint = LinearConstraint::new(self, sum, comparison);
        if conditions.is_empty() {
            self.add(Propagator::Reified { constraint, truth });
            return Ok(());
        }
        let holds = self.variable(Domain::boolean());
        self.add(Propagator::Reified { constraint, truth: holds });
        let all =
            conditions.iter().fold(Sum::variable(holds), |all, &it| all.plus(Sum::variable(it)));
        let count = Sum::constant(Bound::Small(1 + conditions.len() as i64));
        self.post_reified(all.minus(count), Comparison::Equal, &[], truth)
    }

    /// With `is_complete`, it also removes the values that some of the variables need between them.
    pub fn post_different(&mut self, variables: Rc<[Variable]>, is_complete: bool) {
        for at in 0..variables.len() {
            self.add(Propagator::Differs { at, variables: variables.clone() });
        }
        if is_complete {
            self.add(Propagator::Distinct(variables));
        }
    }

    /// The result of an operation, which has no `right` if it takes one operand. One that has no
    /// value fails, unless there are `conditions`: they then get a variable that says whether it has.
    pub fn apply(
        &mut self,
        operation: Operation,
        left: Sum,
        right: Option<Sum>,
        conditions: Option<&mut Vec<Variable>>,
    ) -> Propagated<Sum> {
        let (left, right) = (left.simplified(self), right.map(|right| right.simplified(self)));
        match (left.as_constant(), right.as_ref().unwrap_or(&left).as_constant()) {
            (Some(left), Some(right)) => {
                return match (operation.apply(left, right)?, conditions) {
                    (Some(value), _) => Ok(Sum::constant(value)),
                    (None, None) => Err(Interruption::Inconsistent),
                    (None, Some(conditions)) => {
                        conditions.push(self.variable(Domain::single(ZERO)));
                        Ok(Sum::constant(ZERO))
                    }
                };
            }
            (Some(factor), None) if operation == Operation::Multiply => {
                return Ok(right.unwrap_or(left.clone()).times(factor));
            }
            (None, Some(factor)) if operation == Operation::Multiply => {
                return Ok(left.clone().times(factor));
            }
            _ => {}
        }
        let left = self.variable_for(left)?;
        let right = right.map_or(Ok(left), |right| self.variable_for(right))?;
        let is_defined = conditions.filter(|_| operation.is_partial()).map(|conditions| {
            let is_defined = self.variable(Domain::boolean());
            conditions.push(is_defined);
            is_defined
        });
        let result = self.variable(Domain::all());
        self.add(Propagator::Function(Application { operation, left, right, result, is_defined }));
        Ok(Sum::variable(result))
    }

    fn variable_for(&mut self, sum: Sum) -> Propagated<Variable> {
        if let (&[(variable, Bound::Small(1))], &ZERO) = (&sum.terms[..], &sum.constant) {
            return Ok(variable);
        }
        let variable = self.variable(Domain::all());
        self.post_comparison(sum.minus(Sum::variable(variable)), Comparison::Equal)?;
        Ok(variable)
    }
}
