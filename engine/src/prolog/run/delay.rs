//! Literals that wait until they are ready, and what is done when none is.
//!
//! A literal that waits is a structure on the heap, which watches one variable that it needs. Binding
//! that variable runs it before anything else, since it stands to the left of whatever is running.

use super::choice::{ChoicePoint, Untried};
use super::{Continuation, Execution, Proceeds, Raised};
use crate::prolog::code::{ANSWER, Instruction, ProcedureId, RESUME, frame};
use crate::prolog::store::{Cell, Register, Slot};
use crate::term::{ArithmeticFault, Symbol};

// The arguments of a waiting literal. The values that it keeps follow them.
/// Bound once it has been resumed.
const IS_DONE: usize = 0;
const ADDRESS: usize = 1;
/// Lower for one that stands further left.
const RANK: usize = 2;
/// The variable that it watches.
const WATCHED: usize = 3;
const VALUES: usize = 4;

/// A derivation that has met an arithmetic fault may take so many more calls to fail.
const CALLS_AFTER_FAULT: u64 = 250_000;

/// With an allowance of n, a guess is followed for so many calls times the square of n.
const CALLS_PER_GUESS: u64 = 4096;

const FAULTS: [ArithmeticFault; 3] =
    [ArithmeticFault::Overflow, ArithmeticFault::DivisionByZero, ArithmeticFault::NotANumber];

/// The bounds on the S rule in one run. The caller makes it fair, by running again with wider ones.
#[derive(Clone, Copy, Debug)]
pub struct Guesses {
    /// How much the guesses of one derivation may add up to, each counting one more than its value.
    allowance: i64,
    /// When the newest guess is given up.
    last_call: u64,
    pub are_made: bool,
}

impl Guesses {
    pub fn new(allowance: i64) -> Self {
        Self { allowance, last_call: u64::MAX, are_made: false }
    }
}

impl Execution<'_> {
    #[inline(always)]
    pub(super) fn missing_input(&mut self, procedure: ProcedureId) -> Option<Cell> {
        let inputs = &self.arguments[..self.code.procedures[procedure].inputs];
        let mut doubtful =
            inputs.iter().filter(|input| input.is_variable() || input.is_structure());
        doubtful.find_map(|&input| self.heap.first_variable(input))
    }

    #[cold]
    pub(super) fn delay_call(&mut self, variable: Cell) {
        let arguments = std::mem::take(&mut self.arguments);
        self.delay(&[variable], &arguments);
        self.arguments = arguments;
    }

    /// Makes the current instruction wait until one of the variables is bound.
    pub(super) fn delay(&mut self, variables: &[Cell], values: &[Cell]) {
        self.delays += 1;
        let rank = self.resumed_rank.take().unwrap_or(Cell::count(self.delays as usize));
        let header = [self.heap.fresh(), Cell::count(self.address), rank, variables[0]];
        let functor = Cell::functor(Symbol::NIL, VALUES + values.len());
        let waiter = self.heap.structure(functor, header.into_iter().chain(values.iter().copied()));
        for &variable in variables {
            self.heap.watch(self.heap.resolve(variable), waiter);
        }
        let delayed = self.heap.list(&[waiter], self.heap.register(Register::Delayed));
        self.heap.set_register(Register::Delayed, delayed);
        self.heap.set_register(Register::Waiting, Cell::count(self.waiting() + 1));
    }

    fn waiting(&self) -> usize {
        self.heap.register(Register::Waiting).value()
    }

    /// Puts a frame for each woken literal before the current instruction, the leftmost on top.
    #[cold]
    pub(super) fn wake(&mut self) -> Proceeds {
        if self.must_wake() {
            let next = Continuation { frame: self.frame, address: self.address };
            self.arguments = vec![self.take_woken()];
            return self.enter_indirectly(self.code.entries.wake, next, false);
        }
        let lists = std::mem::take(&mut self.heap.woken);
        let mut woken: Vec<Cell> =
            lists.into_iter().flat_map(|list| self.heap.items(list).0).collect();
        woken.sort_by_key(|&waiter| self.heap.argument(waiter, RANK).value());
        for waiter in woken.into_iter().rev() {
            let next = Continuation { frame: self.frame, address: self.address };
            self.open_frame(self.stack_top(self.frame), frame::HEADER + 1, next);
            self.stack[self.frame + frame::HEADER] = waiter;
            self.address = RESUME;
        }
        Ok(true)
    }

    /// Whether a Prolog variable with attributes was just bound.
    #[inline(always)]
    pub(super) fn must_wake(&self) -> bool {
        !self.heap.woken.is_empty() && self.heap.has_attributes
    }

    /// As a list.
    pub(super) fn take_woken(&mut self) -> Cell {
        let woken = std::mem::take(&mut self.heap.woken);
        self.heap.list(&woken, Cell::NIL)
    }

    pub(super) fn resume(&mut self) -> Proceeds {
        let (waiter, next) = (self.stack[self.frame + frame::HEADER], self.caller());
        let is_done = self.heap.argument(waiter, IS_DONE);
        if !is_done.is_variable() {
            return Ok(self.go_to(next));
        }
        self.heap.bind(is_done, Cell::NIL);
        self.heap.set_register(Register::Waiting, Cell::count(self.waiting() - 1));
        if self.waiting() == 0 {
            self.heap.set_register(Register::Delayed, Cell::NIL);
        }
        self.arguments.clear();
        self.arguments.extend(self.heap.arguments(waiter).skip(VALUES));
        self.address = self.heap.argument(waiter, ADDRESS).value();
        self.resumed_rank = Some(self.heap.argument(waiter, RANK));
        let holds = match &self.code.instructions[self.address] {
            Instruction::Call(call) => {
                let Some(variable) = self.missing_input(call.procedure) else {
                    self.resumed_rank = None;
                    return self.enter_indirectly(call.procedure, next, true);
                };
                self.delay_call(variable);
                true
            }
            Instruction::Step(step) => self.resume_step(step, &self.arguments.clone())?,
            _ => unreachable!("only calls and steps wait"),
        };
        self.resumed_rank = None;
        Ok(holds && self.go_to(next))
    }

    /// In MGTP an arithmetic fault is an error only if the rest of the derivation succeeds. So it
    /// is noted, and the derivation goes on with the result unbound.
    pub(super) fn defer(&mut self, fault: ArithmeticFault) {
        self.delays += 1;
        if self.heap.register(Register::Fault) == Cell::ZERO {
            let kind = FAULTS.iter().position(|&known| known == fault).unwrap_or_default();
            self.heap
                .set_register(Register::Fault, Cell::count(self.address * FAULTS.len() + kind));
            self.fault_call = self.calls;
        }
    }

    /// Ends the run if a fault was deferred after the register held `before`.
    fn check_fault(&mut self, before: Cell) -> Result<(), Raised> {
        let fault = self.heap.register(Register::Fault);
        if fault == before {
            return Ok(());
        }
        self.address = fault.value() / FAULTS.len();
        Err(self.arithmetic_error(FAULTS[fault.value() % FAULTS.len()].into()))
    }

    /// Whether nothing waits, so that the derivation is an answer.
    pub(super) fn is_settled(&mut self) -> Proceeds {
        self.check_fault(Cell::ZERO).map(|()| self.waiting() == 0)
    }

    pub(super) fn settle(&mut self, slot: Slot) -> Result<(), Raised> {
        self.check_fault(self.stack[self.frame + slot + 1])?;
        if self.heap.register(Register::Waiting) == self.stack[self.frame + slot] {
            return Ok(());
        }
        let newest = self.still_waiting().next().unwrap_or_default();
        self.address = self.heap.argument(newest, ADDRESS).value();
        Err(self.unbound().into())
    }

    /// The newest comes first.
    fn still_waiting(&self) -> impl Iterator<Item = Cell> {
        let (delayed, _) = self.heap.items(self.heap.register(Register::Delayed));
        delayed.into_iter().filter(|&waiter| self.heap.argument(waiter, IS_DONE).is_variable())
    }

    /// Every literal that is left waits. The S rule guesses an input of the leftmost.
    pub(super) fn flounder(&mut self) -> Proceeds {
        let rank = |&waiter: &Cell| self.heap.argument(waiter, RANK).value();
        let leftmost = self.still_waiting().min_by_key(rank).unwrap_or_default();
        let Some(guesses) = &mut self.guesses else {
            self.address = self.heap.argument(leftmost, ADDRESS).value();
            self.doubt = self.doubt.take().or_else(|| Some(self.unbound()));
            return Ok(false);
        };
        guesses.are_made = true;
        let spent = self.heap.register(Register::Guessed).value() as i64;
        let allowance = guesses.allowance - spent;
        self.arguments = vec![self.heap.argument(leftmost, WATCHED)];
        Ok(self.guess(0, allowance, Continuation { frame: self.frame, address: ANSWER }))
    }

    pub(super) fn guess(&mut self, value: i64, allowance: i64, next: Continuation) -> bool {
        if let Some(guesses) = &mut self.guesses {
            let calls =
                guesses.allowance.unsigned_abs().saturating_pow(2).saturating_mul(CALLS_PER_GUESS);
            guesses.last_call = self.calls.saturating_add(calls);
        }
        if value >= allowance {
            return false;
        }
        self.push_choice(Untried::Guess { value: value + 1, allowance }, next, self.heap.mark());
        let spent = self.heap.register(Register::Guessed).value() + value as usize + 1;
        self.heap.set_register(Register::Guessed, Cell::count(spent));
        let value = self.heap.integer(value);
        self.heap.bind(self.arguments[0], value);
        self.go_to(next)
    }

    /// Ends a derivation that has gone on too long after a fault or a guess.
    pub(super) fn check_progress(&mut self) -> Proceeds {
        if self.calls - self.fault_call > CALLS_AFTER_FAULT {
            self.check_fault(Cell::ZERO)?;
        }
        let Some(guesses) = self.guesses.as_mut().filter(|guesses| self.calls > guesses.last_call)
        else {
            return Ok(true);
        };
        guesses.last_call = u64::MAX;
        let is_guess = |choice: &ChoicePoint| matches!(choice.alternative, Untried::Guess { .. });
        match self.choices.iter().rposition(is_guess) {
            Some(newest) => self.cut(newest + 1).map(|()| false),
            None => Ok(true),
        }
    }
}
