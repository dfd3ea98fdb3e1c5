//! Arithmetic, as MGTP defines it and as Prolog does.
//!
//! An expression is first tried on 64-bit integers. If that gives nothing, it is evaluated again on
//! numbers of every kind, which also finds out what is wrong with it.

mod functions;
mod notation;
mod number;

use std::cell::RefCell;
use std::time::Instant;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::store::{Cell, Heap, Slot, Symbols, View};
use crate::budget::Stop;
use crate::term::{ArithmeticFault, BinaryOperator, UnaryOperator};
use functions::{Computed, General};
pub use functions::{FUNCTIONS, OTHER_FUNCTIONS};
pub use number::Number;

/// After an operation on so many bits, the clock is read.
const SLOW_BITS: usize = 1 << 12;

#[derive(Clone, Debug)]
pub enum EvaluationFault {
    Unbound(Cell),
    /// Only MGTP has these.
    Arithmetic(ArithmeticFault),
    /// A term that is not a number, and not a function either.
    NoFunction(Cell),
    /// The kind of number that was needed, and the one that came.
    Type(&'static str, Number),
    Domain(&'static str, Number),
    /// The argument of Prolog's `evaluation_error`.
    Evaluation(&'static str),
    Unsupported(&'static str),
    Stopped(Stop),
}

impl From<ArithmeticFault> for EvaluationFault {
    fn from(fault: ArithmeticFault) -> Self {
        EvaluationFault::Arithmetic(fault)
    }
}

/// A function on 64-bit integers. The common ones are inlined.
#[derive(Clone, Copy, Debug)]
pub enum Quick {
    Add,
    Subtract,
    Multiply,
    Quotient,
    Modulo,
    /// A unary function takes the first.
    Other(fn(i64, i64) -> Option<i64>),
    None,
}

#[derive(Clone, Copy, Debug)]
pub enum Function {
    Prolog(Quick, General),
    Unary(UnaryOperator),
    Binary(BinaryOperator),
}

/// Prolog's functions, by their functors.
pub type Functions = FxHashMap<Cell, Function>;

impl Function {
    pub fn arity(self) -> usize {
        match self {
            Self::Prolog(_, general) => general.arity(),
            Self::Unary(_) => 1,
            Self::Binary(_) => 2,
        }
    }

    #[inline(always)]
    fn on_integers(&self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Prolog(Quick::Add, _) => left.checked_add(right),
            Self::Prolog(Quick::Subtract, _) => left.checked_sub(right),
            Self::Prolog(Quick::Multiply, _) => left.checked_mul(right),
            Self::Prolog(Quick::Quotient, _) => left.checked_div(right),
            Self::Prolog(Quick::Modulo, _) => (right > 0).then(|| left.rem_euclid(right)),
            Self::Prolog(Quick::Other(function), _) => function(left, right),
            Self::Prolog(Quick::None, _) => None,
            Self::Unary(operator) => operator.apply(left).ok(),
            Self::Binary(operator) => operator.apply(left, right).ok(),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Expression {
    Integer(i64),
    Variable(Slot),
    Apply(Function, Box<[Expression]>),
    /// Another number, or a term that MGTP cannot compute with.
    Constant(Cell),
}

impl Expression {
    /// None unless all goes well within 64-bit integers.
    #[inline(always)]
    pub fn on_integers(&self, heap: &Heap, slots: &[Cell]) -> Option<i64> {
        match self {
            Self::Integer(constant) => Some(*constant),
            Self::Variable(slot) => heap.resolve(slots[*slot]).as_small(),
            Self::Apply(function, operands) => Self::apply(function, operands, heap, slots),
            Self::Constant(_) => None,
        }
    }

    fn apply(function: &Function, operands: &[Self], heap: &Heap, slots: &[Cell]) -> Option<i64> {
        let left = operands.first()?.on_integers(heap, slots)?;
        let right = match operands.get(1) {
            Some(right) => right.on_integers(heap, slots)?,
            None => 0,
        };
        function.on_integers(left, right)
    }

    pub fn visit_slots(&self, visit: &mut impl FnMut(Slot)) {
        match self {
            Self::Variable(slot) => visit(*slot),
            Self::Apply(_, operands) => operands.iter().for_each(|it| it.visit_slots(visit)),
            Self::Integer(_) | Self::Constant(_) => {}
        }
    }
}

/// What arithmetic reads besides its operands.
#[derive(Debug)]
pub struct Environment {
    pub random: RefCell<fastrand::Rng>,
    pub start: Instant,
}

impl Default for Environment {
    fn default() -> Self {
        Self { random: RefCell::new(fastrand::Rng::with_seed(0)), start: Instant::now() }
    }
}

pub struct Evaluator<'a> {
    pub heap: &'a Heap,
    pub names: &'a Symbols,
    pub functions: &'a Functions,
    pub environment: &'a Environment,
}

impl Evaluator<'_> {
    /// `value` is asked for each occurrence of a variable, from left to right.
    pub fn expression(
        &self,
        expression: &Expression,
        value: &mut impl FnMut(Slot) -> Cell,
    ) -> Computed {
        match expression {
            Expression::Integer(constant) => Ok(Number::Integer(*constant)),
            Expression::Variable(slot) => self.term(value(*slot)),
            Expression::Constant(cell) => self.term(*cell),
            Expression::Apply(function, operands) => {
                let mut values = SmallVec::<[Number; 3]>::new();
                for operand in operands {
                    values.push(self.expression(operand, value)?);
                }
                self.apply(function, &values)
            }
        }
    }

    #[inline]
    pub fn term(&self, term: Cell) -> Computed {
        let term = self.heap.resolve(term);
        self.heap.as_number(term).map_or_else(|| self.compound(term), Ok)
    }

    fn compound(&self, term: Cell) -> Computed {
        enum Task<'f> {
            Evaluate(Cell),
            Apply(&'f Function),
            /// Prolog evaluates the arguments before it looks for the function.
            Refuse(Cell),
        }
        let mut tasks: SmallVec<[Task; 16]> = smallvec![Task::Evaluate(term)];
        let mut values = SmallVec::<[Number; 8]>::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Evaluate(term) if term.is_variable() => {
                    return Err(EvaluationFault::Unbound(term));
                }
                Task::Evaluate(term) => match (self.heap.as_number(term), self.function(term)) {
                    (Some(number), _) => values.push(number),
                    (_, Some(function)) => {
                        let bytes = || size_of_val(&tasks[..]);
                        self.heap.budget.tick_holding(bytes).map_err(EvaluationFault::Stopped)?;
                        tasks.push(Task::Apply(function));
                        if term.is_structure() {
                            tasks.extend(self.heap.arguments(term).rev().map(Task::Evaluate));
                        }
                    }
                    _ if self.heap.is_prolog
                        && term.is_structure()
                        && self.heap.functor(term) != Cell::CONS =>
                    {
                        self.heap.budget.tick().map_err(EvaluationFault::Stopped)?;
                        tasks.push(Task::Refuse(term));
                        tasks.extend(self.heap.arguments(term).rev().map(Task::Evaluate));
                    }
                    _ => values.push(self.character(term)?),
                },
                Task::Refuse(term) => return Err(EvaluationFault::NoFunction(term)),
                Task::Apply(function) => {
                    let first = values.len() - function.arity();
                    let result = self.apply(function, &values[first..])?;
                    values.truncate(first);
                    values.push(result);
                }
            }
        }
        Ok(values.swap_remove(0))
    }

    fn function(&self, term: Cell) -> Option<&Function> {
        self.functions.get(&self.heap.goal_functor(term)?)
    }

    /// In Prolog, `"a"` and `[a]` stand for the code of their one character.
    fn character(&self, term: Cell) -> Computed {
        let only = |text: &str| match Vec::from_iter(text.chars().take(2))[..] {
            [only] => Some(i64::from(u32::from(only))),
            _ => None,
        };
        let code = match self.heap.items(term) {
            _ if !self.heap.is_prolog => None,
            (items, Cell::NIL) if items.len() == 1 => match items[0].view() {
                View::Atom(symbol) => only(self.names.name(symbol)),
                View::Variable(_) => return Err(EvaluationFault::Unbound(items[0])),
                _ => items[0].as_small().filter(|&code| code >= 0),
            },
            _ => self.heap.as_string(term).and_then(|text| only(&text)),
        };
        code.map(Number::Integer).ok_or(EvaluationFault::NoFunction(term))
    }

    #[inline]
    fn apply(&self, function: &Function, operands: &[Number]) -> Computed {
        let general = match (function, operands) {
            (Function::Unary(operator), &[Number::Integer(operand)]) => {
                return Ok(Number::Integer(operator.apply(operand)?));
            }
            (Function::Binary(operator), &[Number::Integer(left), Number::Integer(right)]) => {
                return Ok(Number::Integer(operator.apply(left, right)?));
            }
            (_, &[Number::Integer(left), Number::Integer(right)])
                if function.on_integers(left, right).is_some() =>
            {
                return Ok(Number::Integer(function.on_integers(left, right).unwrap_or_default()));
            }
            (Function::Prolog(_, general), _) => general,
            _ => return Err(ArithmeticFault::NotANumber.into()),
        };
        let operand = |at: usize| operands[at].clone();
        let result = match *general {
            General::Binary(function) => function(operand(0), operand(1)),
            General::Unary(function) => function(operand(0)),
            General::Real(function) => {
                functions::float(function(functions::to_float(&operands[0])?))
            }
            General::Constant(value) => Ok(Number::Float(value)),
            General::PowerModulo => functions::power_modulo([0, 1, 2].map(operand)),
            General::Random => Ok(self.random_below(&functions::at_least(1, operand(0))?)),
            General::RandomFloat => {
                let value = self.environment.random.borrow_mut().f64();
                Ok(Number::Float(value.max(f64::MIN_POSITIVE)))
            }
            General::Time => Ok(Number::Float(self.environment.start.elapsed().as_secs_f64())),
        }?;
        if operands.iter().chain([&result]).any(|number| number.bits() > SLOW_BITS) {
            self.heap.budget.check().map_err(EvaluationFault::Stopped)?;
        }
        Ok(result)
    }

    fn random_below(&self, bound: &UBig) -> Number {
        // With eight bytes to spare, the remainder is as good as uniform.
        let mut bytes = vec![0; bound.bit_len() / 8 + 9];
        self.environment.random.borrow_mut().fill(&mut bytes);
        IBig::from(UBig::from_le_bytes(&bytes) % bound).into()
    }
}
