//! Arithmetic on 64-bit integers, as MGTP defines it and as Prolog does.

use rustc_hash::FxHashMap;

use super::store::{Cell, Heap, Slot, View};
use crate::budget::Stop;
use crate::term::{ArithmeticFault, BinaryOperator, UnaryOperator};

#[derive(Clone, Copy, Debug)]
pub enum EvaluationFault {
    Unbound(Cell),
    Arithmetic(ArithmeticFault),
    /// An atom, a string or a functor that is not one of the integer functions.
    NoFunction(Cell),
    /// The result is a float.
    Fraction,
    Stopped(Stop),
}

impl From<ArithmeticFault> for EvaluationFault {
    fn from(fault: ArithmeticFault) -> Self {
        EvaluationFault::Arithmetic(fault)
    }
}

const OVERFLOW: EvaluationFault = EvaluationFault::Arithmetic(ArithmeticFault::Overflow);
const DIVISION_BY_ZERO: EvaluationFault =
    EvaluationFault::Arithmetic(ArithmeticFault::DivisionByZero);

#[derive(Clone, Copy, Debug)]
pub enum Function {
    Unary(fn(i64) -> Result<i64, EvaluationFault>),
    Binary(fn(i64, i64) -> Result<i64, EvaluationFault>),
    /// One that MGTP has too. These are the common ones, and are inlined.
    Shared(BinaryOperator),
}

/// Prolog's integer functions, by their functors.
pub type Functions = FxHashMap<Cell, Function>;

impl From<UnaryOperator> for Function {
    fn from(operator: UnaryOperator) -> Self {
        Function::Unary(match operator {
            UnaryOperator::Negate => |operand| Ok(UnaryOperator::Negate.apply(operand)?),
            UnaryOperator::Abs => |operand| Ok(UnaryOperator::Abs.apply(operand)?),
        })
    }
}

impl Function {
    pub fn arity(self) -> usize {
        if matches!(self, Function::Unary(_)) { 1 } else { 2 }
    }

    /// A unary function takes `left`.
    #[inline]
    fn apply(self, left: i64, right: i64) -> Result<i64, EvaluationFault> {
        match self {
            Function::Shared(operator) => Ok(operator.apply(left, right)?),
            Function::Unary(function) => function(left),
            Function::Binary(function) => function(left, right),
        }
    }
}

pub fn prolog_functions() -> impl Iterator<Item = (&'static str, Function)> {
    use Function::{Binary, Shared, Unary};
    let identities = ["+", "integer", "truncate", "round", "floor", "ceiling"];
    let others = [
        ("-", UnaryOperator::Negate.into()),
        ("abs", UnaryOperator::Abs.into()),
        ("sign", Unary(|operand| Ok(operand.signum()))),
        ("\\", Unary(|operand| Ok(!operand))),
        ("succ", Unary(|operand| operand.checked_add(1).ok_or(OVERFLOW))),
        ("+", Shared(BinaryOperator::Add)),
        ("-", Shared(BinaryOperator::Subtract)),
        ("*", Shared(BinaryOperator::Multiply)),
        ("//", Shared(BinaryOperator::Divide)),
        ("rem", Shared(BinaryOperator::Modulo)),
        ("mod", Binary(modulo)),
        ("div", Binary(floored_quotient)),
        ("/", Binary(exact_quotient)),
        ("min", Binary(|left, right| Ok(left.min(right)))),
        ("max", Binary(|left, right| Ok(left.max(right)))),
        ("gcd", Binary(greatest_common_divisor)),
        ("/\\", Binary(|left, right| Ok(left & right))),
        ("\\/", Binary(|left, right| Ok(left | right))),
        ("xor", Binary(|left, right| Ok(left ^ right))),
        ("<<", Binary(shift_left)),
        (">>", Binary(|value, places| shift_left(value, places.saturating_neg()))),
        ("^", Binary(power)),
        ("**", Binary(power)),
    ];
    identities.into_iter().map(|name| (name, Unary(Ok))).chain(others)
}

/// Has the sign of the divisor.
fn modulo(left: i64, right: i64) -> Result<i64, EvaluationFault> {
    let rest = BinaryOperator::Modulo.apply(left, right)?;
    Ok(if rest != 0 && (rest < 0) != (right < 0) { rest + right } else { rest })
}

fn floored_quotient(left: i64, right: i64) -> Result<i64, EvaluationFault> {
    let quotient = BinaryOperator::Divide.apply(left, right)?;
    Ok(quotient - i64::from(left % right != 0 && (left < 0) != (right < 0)))
}

fn exact_quotient(left: i64, right: i64) -> Result<i64, EvaluationFault> {
    let quotient = BinaryOperator::Divide.apply(left, right)?;
    if left % right == 0 { Ok(quotient) } else { Err(EvaluationFault::Fraction) }
}

fn greatest_common_divisor(left: i64, right: i64) -> Result<i64, EvaluationFault> {
    let (mut left, mut right) = (left.unsigned_abs(), right.unsigned_abs());
    while right != 0 {
        (left, right) = (right, left % right);
    }
    i64::try_from(left).map_err(|_| OVERFLOW)
}

fn shift_left(value: i64, places: i64) -> Result<i64, EvaluationFault> {
    if places < 0 {
        return Ok(value >> places.unsigned_abs().min(63));
    }
    i64::try_from(i128::from(value) << places.min(64)).map_err(|_| OVERFLOW)
}

fn power(base: i64, exponent: i64) -> Result<i64, EvaluationFault> {
    match (base, exponent) {
        (1 | -1, _) | (_, 0) => Ok(if exponent % 2 == 0 { 1 } else { base }),
        (0, ..0) => Err(DIVISION_BY_ZERO),
        (0, _) => Ok(0),
        (_, ..0) => Err(EvaluationFault::Fraction),
        _ => u32::try_from(exponent).ok().and_then(|it| base.checked_pow(it)).ok_or(OVERFLOW),
    }
}

#[derive(Clone, Debug)]
pub enum Expression {
    Integer(i64),
    Variable(Slot),
    Apply(Function, Box<[Expression]>),
    Faulty(EvaluationFault),
}

impl Expression {
    /// `value` is asked for each occurrence of a variable, from left to right.
    #[inline]
    pub fn evaluate(
        &self,
        value: &mut impl FnMut(Slot) -> Result<i64, EvaluationFault>,
    ) -> Result<i64, EvaluationFault> {
        match self {
            Expression::Integer(constant) => Ok(*constant),
            Expression::Variable(slot) => value(*slot),
            Expression::Apply(function, operands) => Self::apply(*function, operands, value),
            Expression::Faulty(fault) => Err(*fault),
        }
    }

    fn apply(
        function: Function,
        operands: &[Expression],
        value: &mut impl FnMut(Slot) -> Result<i64, EvaluationFault>,
    ) -> Result<i64, EvaluationFault> {
        let left = operands[0].evaluate(value)?;
        let right = operands.get(1).map_or(Ok(0), |right| right.evaluate(value))?;
        function.apply(left, right)
    }

    pub fn visit_slots(&self, visit: &mut impl FnMut(Slot)) {
        match self {
            Expression::Variable(slot) => visit(*slot),
            Expression::Apply(_, operands) => operands.iter().for_each(|it| it.visit_slots(visit)),
            Expression::Integer(_) | Expression::Faulty(_) => {}
        }
    }
}

/// The value of a variable in an expression. In Prolog it may hold an expression itself.
#[inline]
pub fn operand(heap: &Heap, term: Cell, functions: &Functions) -> Result<i64, EvaluationFault> {
    let term = heap.resolve(term);
    term.as_small().map_or_else(|| evaluate_term(heap, term, functions), Ok)
}

fn evaluate_term(heap: &Heap, term: Cell, functions: &Functions) -> Result<i64, EvaluationFault> {
    enum EvaluationTask {
        Evaluate(Cell),
        Apply(Function),
    }
    let (mut tasks, mut values) = (vec![EvaluationTask::Evaluate(term)], Vec::new());
    while let Some(task) = tasks.pop() {
        match task {
            EvaluationTask::Evaluate(term) => match term.view() {
                View::Variable(_) => return Err(EvaluationFault::Unbound(term)),
                View::Structure(_) => {
                    heap.budget.tick().map_err(EvaluationFault::Stopped)?;
                    let functor = heap.functor(term);
                    let function =
                        functions.get(&functor).ok_or(EvaluationFault::NoFunction(functor))?;
                    tasks.push(EvaluationTask::Apply(*function));
                    tasks.extend(heap.arguments(term).rev().map(EvaluationTask::Evaluate));
                }
                _ => values.push(heap.as_integer(term).ok_or(EvaluationFault::NoFunction(term))?),
            },
            EvaluationTask::Apply(function) => {
                let first = values.len() - function.arity();
                values[first] = function.apply(values[first], values[values.len() - 1])?;
                values.truncate(first + 1);
            }
        }
    }
    Ok(values[0])
}
