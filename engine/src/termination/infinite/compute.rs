//! Runs the built-ins. Whatever might be an error, or might go either way, is undecided.

use std::cmp::Ordering;

use crate::term::{BinaryOperator, Comparison, UnaryOperator};
use crate::termination::fuel::OrGaveUp;
use crate::termination::heap::{AbstractCell, AbstractHeap, Address, Holds};
use crate::termination::logic::row::{RowToken, SymbolKind};
use crate::termination::logic::{GoalKind, IntegerOperator, Logic, TermTest};

/// The least and the greatest value. The ends of `i64` stand for no bound.
type IntegerBounds = (i64, i64);

const DEEPEST_EXPRESSION: usize = 64;
/// Counting in steps no longer than this is taken never to overflow.
const LONGEST_STRIDE: u64 = 1 << 20;

pub fn compute(
    logic: &Logic,
    heap: &mut AbstractHeap,
    kind: GoalKind,
    first: Address,
) -> OrGaveUp<Holds> {
    let cell = |heap: &AbstractHeap, at: usize| heap.cell(first + at);
    let value =
        |heap: &AbstractHeap, at: usize| evaluate(logic, heap, first + at, DEEPEST_EXPRESSION);
    Ok(match kind {
        GoalKind::Unify => heap.unify(first, first + 1, 1)?,
        GoalKind::Evaluate => give(heap, first, value(heap, 1))?,
        GoalKind::Compare(comparison) => match (value(heap, 0), value(heap, 1)) {
            (Some(left), Some(right)) => compare(comparison, left, right),
            _ if logic.language.dialect().evaluates_arguments => {
                compare_terms(logic, heap, comparison, first)?
            }
            _ => Holds::Undecided,
        },
        GoalKind::Successor => match (cell(heap, 0), cell(heap, 1)) {
            (less, more)
                if [less, more].iter().any(|cell| matches!(cell, AbstractCell::Compound(..))) =>
            {
                Holds::Undecided
            }
            (less, more) => match (less.bounds(), more.bounds()) {
                (Some((..0, _)), _) | (_, Some((..0, _))) => Holds::Undecided,
                (Some(less), _) => give(heap, first + 1, add(less, (1, 1)))?,
                (_, Some((0, 0))) => Holds::No,
                (_, Some(more @ (1.., _))) => give(heap, first, add(more, (-1, -1)))?,
                _ => Holds::Undecided,
            },
        },
        GoalKind::Between => match [0, 1, 2].map(|at| cell(heap, at)) {
            [
                AbstractCell::Integer(low),
                AbstractCell::Integer(high),
                AbstractCell::Integer(value),
            ] => (low..=high).contains(&value).into(),
            _ => Holds::Undecided,
        },
        GoalKind::Test(test) => run_test(logic, heap, test, first)?,
        GoalKind::Fail => Holds::No,
        GoalKind::Foreign(foreign) if foreign.succeeds => Holds::Yes,
        _ => Holds::Undecided,
    })
}

fn give(heap: &mut AbstractHeap, target: Address, value: Option<IntegerBounds>) -> OrGaveUp<Holds> {
    let Some((low, high)) = value else { return Ok(Holds::Undecided) };
    let cell = heap.push(if low == high {
        AbstractCell::Integer(low)
    } else {
        AbstractCell::Interval(low, high)
    });
    heap.unify(target, cell, 1)
}

fn evaluate(
    logic: &Logic,
    heap: &AbstractHeap,
    address: Address,
    depth: usize,
) -> Option<IntegerBounds> {
    heap.fuel.spend(1).ok()?;
    let cell = heap.cell(address);
    let AbstractCell::Compound(functor, first) = cell else {
        return cell.bounds().filter(|&(low, high)| low != i64::MAX && high != i64::MIN);
    };
    let (operator, depth) = (logic.operator(functor)?, depth.checked_sub(1)?);
    let left = evaluate(logic, heap, first, depth)?;
    let right = if functor.arity == 2 { evaluate(logic, heap, first + 1, depth)? } else { left };
    let ((left_low, left_high), (right_low, right_high)) = (left, right);
    if left_low == left_high && right_low == right_high {
        let value = operator.apply(left_low, right_low)?;
        return (value != i64::MIN && value != i64::MAX).then_some((value, value));
    }
    let is_stride =
        |(low, high): IntegerBounds| low == high && low.unsigned_abs() <= LONGEST_STRIDE;
    if logic.language.dialect().evaluates_arguments && !is_stride(left) && !is_stride(right) {
        return None;
    }
    match operator {
        IntegerOperator::Binary(BinaryOperator::Add) => add(left, right),
        IntegerOperator::Binary(BinaryOperator::Subtract) => add(left, negate(right)),
        IntegerOperator::Unary(UnaryOperator::Negate) => Some(negate(left)),
        IntegerOperator::Binary(BinaryOperator::Multiply)
            if logic.language.dialect().is_top_down =>
        {
            let are_positive = left_low > 0 && right_low > 0;
            Some((if are_positive { left_low.checked_mul(right_low)? } else { i64::MIN }, i64::MAX))
        }
        _ => None,
    }
}

fn add(
    (left_low, left_high): IntegerBounds,
    (right_low, right_high): IntegerBounds,
) -> Option<IntegerBounds> {
    let end = |one: i64, other: i64, unbounded: i64| {
        if one == unbounded || other == unbounded {
            return Some(unbounded);
        }
        one.checked_add(other).filter(|&sum| sum != i64::MIN && sum != i64::MAX)
    };
    Some((end(left_low, right_low, i64::MIN)?, end(left_high, right_high, i64::MAX)?))
}

fn negate((low, high): IntegerBounds) -> IntegerBounds {
    (if high == i64::MAX { i64::MIN } else { -high }, low.saturating_neg())
}

fn compare(comparison: Comparison, left: IntegerBounds, right: IntegerBounds) -> Holds {
    let ((left_low, left_high), (right_low, right_high)) = (left, right);
    let possible = [
        (Ordering::Less, left_low < right_high),
        (Ordering::Equal, left_low <= right_high && right_low <= left_high),
        (Ordering::Greater, left_high > right_low),
    ];
    let can_be =
        |truth| possible.iter().any(|&(order, can)| can && comparison.holds(order) == truth);
    if can_be(true) && can_be(false) { Holds::Undecided } else { can_be(true).into() }
}

fn compare_terms(
    logic: &Logic,
    heap: &mut AbstractHeap,
    how: Comparison,
    first: Address,
) -> OrGaveUp<Holds> {
    let order = match (heap.cell(first), heap.cell(first + 1)) {
        _ if how == Comparison::NotEqual => {
            return run_test(logic, heap, TermTest::NotUnifiable, first);
        }
        (AbstractCell::Integer(_) | AbstractCell::Interval(..), AbstractCell::Compound(..)) => {
            Ordering::Less
        }
        (AbstractCell::Compound(..), AbstractCell::Integer(_) | AbstractCell::Interval(..)) => {
            Ordering::Greater
        }
        (AbstractCell::Compound(left, _), AbstractCell::Compound(right, _))
            if left.arity + right.arity == 0 =>
        {
            let key = |(sort, name)| (sort == SymbolKind::String, name);
            key(logic.symbols.get(left)).cmp(&key(logic.symbols.get(right)))
        }
        _ => return Ok(Holds::Undecided),
    };
    Ok(how.holds(order).into())
}

fn run_test(
    logic: &Logic,
    heap: &mut AbstractHeap,
    test: TermTest,
    first: Address,
) -> OrGaveUp<Holds> {
    if matches!(test, TermTest::Identical | TermTest::NotIdentical | TermTest::NotUnifiable) {
        let mark = heap.mark();
        let outcome = heap.unify(first, first + 1, 1)?;
        let are_identical = outcome == Holds::Yes && !heap.has_bound_older_than(mark);
        heap.undo(mark);
        return Ok(match test {
            _ if outcome == Holds::Undecided => outcome,
            TermTest::NotUnifiable => (outcome == Holds::No).into(),
            _ => (are_identical == (test == TermTest::Identical)).into(),
        });
    }
    let token = match heap.cell(first) {
        AbstractCell::Free => return Ok((test == TermTest::Variable).into()),
        AbstractCell::Interval(low, _) => Some(RowToken::Integer(low)),
        cell => cell.token(),
    };
    Ok(token.and_then(|token| logic.passes(test, token)).map_or(Holds::Undecided, Holds::from))
}
