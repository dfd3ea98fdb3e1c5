//! Runs the built-ins. Whatever might be an error, or might go either way, is undecided.

use std::cmp::Ordering;

use crate::program::Language;
use crate::term::{BinaryOperator, Comparison, UnaryOperator};
use crate::termination::fuel::Work;
use crate::termination::heap::{Address, Cell, Heap, Outcome};
use crate::termination::logic::row::Sort;
use crate::termination::logic::{GoalKind, Logic, Operator, Test};

/// The least and the greatest value. The ends of `i64` stand for no bound.
type Bounds = (i64, i64);

const DEEPEST_EXPRESSION: usize = 64;
/// Counting in steps no longer than this is taken never to overflow.
const LONGEST_STRIDE: u64 = 1 << 20;

pub fn compute(logic: &Logic, heap: &mut Heap, kind: GoalKind, first: Address) -> Work<Outcome> {
    let cell = |heap: &Heap, at: usize| heap.cell(first + at);
    let value = |heap: &Heap, at: usize| evaluate(logic, heap, first + at, DEEPEST_EXPRESSION);
    Ok(match kind {
        GoalKind::Unify => heap.unify(first, first + 1, 1)?,
        GoalKind::Evaluate => give(heap, first, value(heap, 1))?,
        GoalKind::Compare(comparison) => match (value(heap, 0), value(heap, 1)) {
            (Some(left), Some(right)) => compare(comparison, left, right),
            _ if logic.language == Language::Mgtp => compare_terms(logic, heap, comparison, first)?,
            _ => Outcome::Undecided,
        },
        GoalKind::Successor => match (cell(heap, 0), cell(heap, 1)) {
            (less, more) if [less, more].iter().any(|cell| matches!(cell, Cell::Compound(..))) => {
                Outcome::Undecided
            }
            (less, more) => match (less.bounds(), more.bounds()) {
                (Some((..0, _)), _) | (_, Some((..0, _))) => Outcome::Undecided,
                (Some(less), _) => give(heap, first + 1, add(less, (1, 1)))?,
                (_, Some((0, 0))) => Outcome::No,
                (_, Some(more @ (1.., _))) => give(heap, first, add(more, (-1, -1)))?,
                _ => Outcome::Undecided,
            },
        },
        GoalKind::Between => match [0, 1, 2].map(|at| cell(heap, at)) {
            [Cell::Integer(low), Cell::Integer(high), Cell::Integer(value)] => {
                (low..=high).contains(&value).into()
            }
            _ => Outcome::Undecided,
        },
        GoalKind::Test(test) => run_test(logic, heap, test, first)?,
        GoalKind::Fail => Outcome::No,
        GoalKind::Foreign(foreign) if foreign.succeeds => Outcome::Yes,
        _ => Outcome::Undecided,
    })
}

fn give(heap: &mut Heap, target: Address, value: Option<Bounds>) -> Work<Outcome> {
    let Some((low, high)) = value else { return Ok(Outcome::Undecided) };
    let cell = heap.push(if low == high { Cell::Integer(low) } else { Cell::Interval(low, high) });
    heap.unify(target, cell, 1)
}

fn evaluate(logic: &Logic, heap: &Heap, address: Address, depth: usize) -> Option<Bounds> {
    heap.fuel.spend(1).ok()?;
    let cell = heap.cell(address);
    let Cell::Compound(functor, first) = cell else {
        return cell.bounds().filter(|&(low, high)| low != i64::MAX && high != i64::MIN);
    };
    let (operator, depth) = (logic.operator(functor)?, depth.checked_sub(1)?);
    let left = evaluate(logic, heap, first, depth)?;
    let right = if functor.arity == 2 { evaluate(logic, heap, first + 1, depth)? } else { left };
    let ((left_low, left_high), (right_low, right_high)) = (left, right);
    if left_low == left_high && right_low == right_high {
        let value = apply(operator, left_low, right_low)?;
        return (value != i64::MIN && value != i64::MAX).then_some((value, value));
    }
    let is_stride = |(low, high): Bounds| low == high && low.unsigned_abs() <= LONGEST_STRIDE;
    if logic.language == Language::Mgtp && !is_stride(left) && !is_stride(right) {
        return None;
    }
    match operator {
        Operator::Binary(BinaryOperator::Add) => add(left, right),
        Operator::Binary(BinaryOperator::Subtract) => add(left, negate(right)),
        Operator::Unary(UnaryOperator::Negate) => Some(negate(left)),
        Operator::Binary(BinaryOperator::Multiply) if logic.language == Language::Prolog => {
            let are_positive = left_low > 0 && right_low > 0;
            Some((if are_positive { left_low.checked_mul(right_low)? } else { i64::MIN }, i64::MAX))
        }
        _ => None,
    }
}

fn apply(operator: Operator, left: i64, right: i64) -> Option<i64> {
    match operator {
        Operator::Unary(operator) => operator.apply(left).ok(),
        Operator::Binary(operator) => operator.apply(left, right).ok(),
        Operator::FlooredModulo => left.checked_rem(right)?.checked_add(right)?.checked_rem(right),
        Operator::Least => Some(left.min(right)),
        Operator::Greatest => Some(left.max(right)),
    }
}

fn add((left_low, left_high): Bounds, (right_low, right_high): Bounds) -> Option<Bounds> {
    let end = |one: i64, other: i64, unbounded: i64| {
        if one == unbounded || other == unbounded {
            return Some(unbounded);
        }
        one.checked_add(other).filter(|&sum| sum != i64::MIN && sum != i64::MAX)
    };
    Some((end(left_low, right_low, i64::MIN)?, end(left_high, right_high, i64::MAX)?))
}

fn negate((low, high): Bounds) -> Bounds {
    (if high == i64::MAX { i64::MIN } else { -high }, low.saturating_neg())
}

fn compare(comparison: Comparison, left: Bounds, right: Bounds) -> Outcome {
    let ((left_low, left_high), (right_low, right_high)) = (left, right);
    let possible = [
        (Ordering::Less, left_low < right_high),
        (Ordering::Equal, left_low <= right_high && right_low <= left_high),
        (Ordering::Greater, left_high > right_low),
    ];
    let can_be =
        |truth| possible.iter().any(|&(order, can)| can && comparison.holds(order) == truth);
    if can_be(true) && can_be(false) { Outcome::Undecided } else { can_be(true).into() }
}

fn compare_terms(logic: &Logic, heap: &mut Heap, how: Comparison, first: Address) -> Work<Outcome> {
    let order = match (heap.cell(first), heap.cell(first + 1)) {
        _ if how == Comparison::NotEqual => {
            return run_test(logic, heap, Test::NotUnifiable, first);
        }
        (Cell::Integer(_) | Cell::Interval(..), Cell::Compound(..)) => Ordering::Less,
        (Cell::Compound(..), Cell::Integer(_) | Cell::Interval(..)) => Ordering::Greater,
        (Cell::Compound(left, _), Cell::Compound(right, _)) if left.arity + right.arity == 0 => {
            let key = |(sort, name)| (sort == Sort::String, name);
            key(logic.symbols.get(left)).cmp(&key(logic.symbols.get(right)))
        }
        _ => return Ok(Outcome::Undecided),
    };
    Ok(how.holds(order).into())
}

fn run_test(logic: &Logic, heap: &mut Heap, test: Test, first: Address) -> Work<Outcome> {
    if matches!(test, Test::Identical | Test::NotIdentical | Test::NotUnifiable) {
        let mark = heap.mark();
        let outcome = heap.unify(first, first + 1, 1)?;
        let are_identical = outcome == Outcome::Yes && !heap.has_bound_older_than(mark);
        heap.undo(mark);
        return Ok(match test {
            _ if outcome == Outcome::Undecided => outcome,
            Test::NotUnifiable => (outcome == Outcome::No).into(),
            _ => (are_identical == (test == Test::Identical)).into(),
        });
    }
    let holds: &[Test] = match heap.cell(first) {
        Cell::Free => return Ok((test == Test::Variable).into()),
        Cell::Integer(_) | Cell::Interval(..) => &[Test::Integer, Test::Number, Test::Atomic],
        Cell::Compound(functor, _) => match logic.symbols.get(functor) {
            _ if functor.arity > 0 => &[Test::Compound],
            (Sort::Name, name) if name != "[]" => &[Test::Atom, Test::Atomic],
            (Sort::String, _) => &[Test::Atomic],
            _ => return Ok(Outcome::Undecided),
        },
        Cell::Opaque | Cell::Bound(_) => return Ok(Outcome::Undecided),
    };
    Ok((test == Test::NotVariable || holds.contains(&test)).into())
}
