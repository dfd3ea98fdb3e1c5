//! The ground formula of an aggregate or a conditional literal, and the values that one may have.

use std::cmp::Ordering;
use std::rc::Rc;

use super::Grounder;
use super::join::Join;
use super::plan::{AggregatePlan, ConditionalPlan};
use crate::budget::Stop;
use crate::ground::asp::expression::Anomaly;
use crate::ground::formula::{Literal, Node, SumId};
use crate::program::asp::{AggregateFunction, Sign};
use crate::term::{Comparison, TermId};

/// The ground elements of an aggregate, each tuple once.
pub(super) enum Gathered {
    Sum(Sum),
    /// The values of a `#min` in ascending order, or those of a `#max` in descending order.
    Extreme(Vec<Candidate>),
}

/// A value that a `#min` or a `#max` may have.
pub(super) struct Candidate {
    value: TermId,
    /// Holds if some tuple has this value.
    present: Literal,
    /// Holds if some tuple has this value or an earlier one.
    reached: Literal,
}

pub(super) struct Sum {
    /// The total weight of the tuples that hold in every model.
    fixed: i64,
    /// The weights of the other tuples, their formula, and the least and the most that they add.
    weights: Vec<i64>,
    id: SumId,
    least: i64,
    most: i64,
}

/// Past this, the elements that were kept for other instances are dropped.
const MOST_GATHERED_BYTES: usize = 64 << 20;

/// Whether more elements can only keep the guard true.
fn is_monotone(function: AggregateFunction, comparison: Comparison) -> bool {
    match function {
        AggregateFunction::Sum => false,
        AggregateFunction::Min => matches!(comparison, Comparison::Less | Comparison::LessOrEqual),
        _ => matches!(comparison, Comparison::Greater | Comparison::GreaterOrEqual),
    }
}

impl Grounder<'_> {
    pub(super) fn conditional(&mut self, plan: &ConditionalPlan) -> Result<Literal, Stop> {
        let (mut instances, mut ways) = (Vec::new(), Vec::new());
        let mut join = Join::new(&plan.condition, &[]);
        while join.next(self)? {
            for alternative in &plan.alternatives {
                let mut inner = Join::new(alternative, &[]);
                while inner.next(self)? {
                    self.tick_holding(8 * (ways.len() + instances.len()))?;
                    ways.push(self.formulas.all(inner.literals()));
                }
            }
            let condition = self.formulas.all(join.literals());
            let consequence = self.formulas.any(ways.drain(..));
            match self.formulas.implies(condition, consequence) {
                Literal::FALSE => return Ok(Literal::FALSE),
                Literal::TRUE => {}
                instance => instances.push(instance),
            }
        }
        if plan.is_open {
            instances.push(Literal::UNKNOWN);
        }
        Ok(self.formulas.all(instances))
    }

    pub(super) fn aggregate(&mut self, plan: &AggregatePlan) -> Result<Literal, Stop> {
        let (aggregate, mut tests) = (plan.aggregate, Vec::new());
        let gathered = self.gather(plan)?;
        for (comparison, guard) in &aggregate.guards {
            let Some(bound) = self.bindings.evaluate(guard) else { return Ok(Literal::FALSE) };
            let test = match &*gathered {
                Gathered::Sum(sum)
                    if plan.assigned.is_some_and(|assigned| std::ptr::eq(assigned, guard)) =>
                {
                    self.test_assigned_sum(sum, bound)?
                }
                Gathered::Sum(sum) => self.test_sum(sum, *comparison, bound),
                Gathered::Extreme(elements) => {
                    self.test_extreme(elements, aggregate.function, *comparison, bound)
                }
            };
            let is_settled = match test {
                Literal::TRUE => is_monotone(aggregate.function, *comparison),
                _ => aggregate.sign == Sign::Plain,
            };
            tests.push(if plan.is_open && !is_settled { Literal::UNKNOWN } else { test });
        }
        Ok(self.formulas.all(tests).signed(aggregate.sign))
    }

    fn test_sum(&mut self, sum: &Sum, comparison: Comparison, bound: TermId) -> Literal {
        let values = &mut self.bindings.values;
        let Some(bound) = values.as_integer(bound) else {
            let number = values.integer(0);
            return Literal::of(comparison.holds(values.compare(number, bound)));
        };
        self.compare_sum(sum, comparison, bound.into())
    }

    /// A value that was assigned has wrapped at 32 bits, as in clingo. Any sum that wraps to it will do.
    fn test_assigned_sum(&mut self, sum: &Sum, value: TermId) -> Result<Literal, Stop> {
        const WRAP: i64 = 1 << 32;
        let Some(value) = self.bindings.values.as_integer(value) else { return Ok(Literal::FALSE) };
        let (least, most) = (sum.fixed + sum.least, sum.fixed + sum.most);
        let (mut total, mut tests) =
            (least + (i64::from(value) - least).rem_euclid(WRAP), Vec::new());
        while total <= most {
            self.tick()?;
            tests.push(self.compare_sum(sum, Comparison::Equal, total));
            total += WRAP;
        }
        Ok(self.formulas.any(tests))
    }

    fn compare_sum(&mut self, sum: &Sum, comparison: Comparison, bound: i64) -> Literal {
        let bound = bound - sum.fixed;
        let (least, most) = match comparison {
            Comparison::Less => (sum.least, bound - 1),
            Comparison::LessOrEqual => (sum.least, bound),
            Comparison::Greater => (bound + 1, sum.most),
            Comparison::GreaterOrEqual => (bound, sum.most),
            Comparison::Equal => (bound, bound),
            Comparison::NotEqual if bound < sum.least || bound > sum.most => return Literal::TRUE,
            Comparison::NotEqual if bound == sum.least => (bound + 1, sum.most),
            Comparison::NotEqual if bound == sum.most => (sum.least, bound - 1),
            Comparison::NotEqual => return self.formulas.node(Node::Differs(sum.id, bound)),
        };
        if least > sum.most || most < sum.least {
            return Literal::FALSE;
        }
        let lower = (least > sum.least).then(|| self.formulas.node(Node::AtLeast(sum.id, least)));
        let upper = (most < sum.most).then(|| self.formulas.node(Node::AtMost(sum.id, most)));
        self.formulas.all(lower.into_iter().chain(upper))
    }

    fn test_extreme(
        &mut self,
        elements: &[Candidate],
        function: AggregateFunction,
        comparison: Comparison,
        bound: TermId,
    ) -> Literal {
        let values = &self.bindings.values;
        let (early, empty) = match function {
            AggregateFunction::Min => (Ordering::Less, values.supremum),
            _ => (Ordering::Greater, values.infimum),
        };
        let place =
            elements.partition_point(|element| values.compare(element.value, bound) == early);
        let before = place.checked_sub(1).map_or(Literal::FALSE, |at| elements[at].reached);
        let (present, reached) = match elements.get(place) {
            _ if bound == empty => (Literal::TRUE, Literal::TRUE),
            Some(next) if next.value == bound => (next.present, next.reached),
            _ => (Literal::FALSE, before),
        };
        match [early, Ordering::Equal, early.reverse()].map(|order| comparison.holds(order)) {
            [true, false, false] => before,
            [true, true, _] => reached,
            [true, false, true] => self.formulas.implies(present, before),
            [false, true, false] => self.formulas.all([present, before.negated()]),
            [false, true, true] => before.negated(),
            [false, false, _] => reached.negated(),
        }
    }

    pub(super) fn aggregate_values(&mut self, plan: &AggregatePlan) -> Result<Vec<TermId>, Stop> {
        let gathered = self.gather(plan)?;
        let sum = match &*gathered {
            Gathered::Sum(sum) => sum,
            Gathered::Extreme(elements) => {
                let values = &self.bindings.values;
                let is_min = plan.aggregate.function == AggregateFunction::Min;
                let empty = if is_min { values.supremum } else { values.infimum };
                let mut values =
                    Vec::from_iter(elements.iter().map(|element| element.value).chain([empty]));
                values.dedup();
                return Ok(values);
            }
        };
        let mut sums = vec![sum.fixed];
        for same in sum.weights.chunk_by(|one, other| one == other) {
            // Parts of 1, 2, 4 and so on make up every count of equal weights.
            let (mut left, mut part) = (same.len() as i64, 1);
            while left > 0 {
                for at in 0..sums.len() {
                    self.tick_holding(16 * sums.capacity())?;
                    sums.push(sums[at] + same[0] * part.min(left));
                }
                sums.sort();
                sums.dedup();
                (left, part) = (left - part, 2 * part);
            }
        }
        if let Some(&wide) = sums.iter().find(|&&sum| i32::try_from(sum).is_err()) {
            self.bindings.note(plan.aggregate.span, Anomaly::WrappedSum(wide));
        }
        Ok(sums.into_iter().map(|sum| self.bindings.values.integer(sum as i32)).collect())
    }

    fn gather(&mut self, plan: &AggregatePlan) -> Result<Rc<Gathered>, Stop> {
        let aggregate = plan.aggregate;
        let needed = aggregate.needs.iter().map(|&slot| self.bindings.slots[slot]).collect();
        let key = (std::ptr::from_ref(aggregate).addr(), needed);
        if let Some(known) = self.gathered.get(&key) {
            return Ok(known.clone());
        }
        let mut instances = Vec::new();
        for (element, plan) in aggregate.elements.iter().zip(&plan.elements) {
            let mut join = Join::new(plan, &[]);
            while join.next(self)? {
                self.tick_holding(32 * instances.capacity())?;
                let Some(tuple) = self.bindings.evaluate_all(&element.tuple) else { continue };
                let values = &mut self.bindings.values;
                let has_weight = match (aggregate.function, tuple.first()) {
                    (AggregateFunction::Set | AggregateFunction::Count, _) => true,
                    (AggregateFunction::Min | AggregateFunction::Max, first) => first.is_some(),
                    (_, first) => first.is_some_and(|&weight| values.as_integer(weight).is_some()),
                };
                if has_weight {
                    let tuple = values.terms.function(values.tuple, &tuple);
                    instances.push((tuple, self.formulas.all(join.literals())));
                } else {
                    self.bindings.note(element.span, Anomaly::Ignored);
                }
            }
        }
        let tuples = self.merged(instances)?;
        if self.gathered_bytes > MOST_GATHERED_BYTES {
            (self.gathered, self.gathered_bytes) = Default::default();
        }
        self.gathered_bytes += 256 + 12 * tuples.len();
        let gathered = Rc::new(match aggregate.function {
            AggregateFunction::Min => self.extreme(tuples, false),
            AggregateFunction::Max => self.extreme(tuples, true),
            function => self.sum(tuples, function),
        });
        self.gathered.insert(key, gathered.clone());
        Ok(gathered)
    }

    fn sum(&mut self, tuples: Vec<(TermId, Literal)>, function: AggregateFunction) -> Gathered {
        let (values, mut fixed, mut terms) = (&self.bindings.values, 0, Vec::new());
        for (tuple, condition) in tuples {
            let first = || values.as_integer(values.arguments(tuple)[0]).map_or(0, i64::from);
            let weight = match function {
                AggregateFunction::Sum => first(),
                AggregateFunction::SumPositive => first().max(0),
                _ => 1,
            };
            match condition {
                Literal::TRUE => fixed += weight,
                _ if weight != 0 => terms.push((weight, condition)),
                _ => {}
            }
        }
        let mut weights = Vec::from_iter(terms.iter().map(|term| term.0));
        weights.sort_unstable();
        let least = weights.iter().filter(|&&weight| weight < 0).sum();
        let most = weights.iter().filter(|&&weight| weight > 0).sum();
        Gathered::Sum(Sum { fixed, weights, id: self.formulas.sum(terms), least, most })
    }

    fn extreme(&mut self, mut tuples: Vec<(TermId, Literal)>, is_max: bool) -> Gathered {
        let values = &self.bindings.values;
        tuples.iter_mut().for_each(|(term, _)| *term = values.arguments(*term)[0]);
        tuples.sort_unstable_by(|one, other| values.compare(one.0, other.0));
        if is_max {
            tuples.reverse();
        }
        let mut elements = Vec::new();
        // Each prefix is a few blocks whose sizes are powers of two, so formulas stay shallow.
        let mut blocks: Vec<Literal> = Vec::new();
        for same in tuples.chunk_by(|one, other| one.0 == other.0) {
            let present = self.formulas.any(same.iter().map(|&(_, condition)| condition));
            let merged = blocks.len() - elements.len().trailing_ones() as usize;
            let block = self.formulas.any(blocks.drain(merged..).chain([present]));
            blocks.push(block);
            let reached = self.formulas.any(blocks.iter().copied());
            elements.push(Candidate { value: same[0].0, present, reached });
            if present == Literal::TRUE {
                break;
            }
        }
        Gathered::Extreme(elements)
    }
}
