//! Runs compiled code, depth first. Frames and choice points are in vectors of their own.

mod builtins;
mod choice;
mod control;
mod delay;
mod error;
mod exception;
mod select;
mod step;
mod stored;
mod suspension;
mod table;

use std::ops::Range;

use super::clpfd::Solver;
use super::code::{
    ANSWER, CallInstruction, CodeAddress, CompiledProgram, Instruction, ProcedureId, frame,
};
use super::store::{Cell, Heap, Register};
use super::world::World;
use crate::budget::{Budget, Halt, Stop};
use crate::program::{Program, Query};
use crate::source::Span;
use builtins::Bag;
pub use builtins::{NATIVES, Native};
use choice::{ChoicePoint, Untried};
pub use delay::Guesses;
use exception::{Interruption, Raised};
use table::Tables;

/// True to go on, false to backtrack.
type Proceeds = Result<bool, Raised>;

/// So many calls pass between two looks at the budget and at the heap's size.
const CALLS_PER_CHECK: u64 = 256;

const CALLS_PER_TICK: u64 = 4;

/// The heap grows by at least so many cells between two collections.
const NURSERY: usize = 1 << 17;

/// The most that a run holds, whatever its budget.
const MAX_BYTES: usize = 4 << 30;

/// Where to go on once a call has succeeded.
#[derive(Clone, Copy, Debug)]
struct Continuation {
    frame: usize,
    address: CodeAddress,
}

pub struct Execution<'a> {
    code: &'a CompiledProgram,
    program: &'a Program,
    world: &'a World,
    pub heap: Heap,
    /// The addresses of the query's variables.
    pub variables: Range<usize>,
    stack: Vec<Cell>,
    frame: usize,
    address: CodeAddress,
    /// Of the call that is being made. They are resolved.
    arguments: Vec<Cell>,
    choices: Vec<ChoicePoint<'a>>,
    /// The arguments that the choice points keep.
    saved: Vec<Cell>,
    /// Frames below this belong to choice points.
    stack_floor: usize,
    /// What each `findall/3` that is running has found.
    bags: Vec<Bag>,
    tables: Tables,
    solver: Solver,
    record_bytes: usize,
    code_bytes: usize,
    next_collection: usize,
    /// The boxed values are swept once they take so many bytes.
    next_sweep: usize,
    /// The terms below this address are not the run's own.
    own_cells: usize,
    /// Backtracks count too.
    calls: u64,
    /// When a call next leaves the fast path, and when the budget is next checked.
    next_check: u64,
    check_due: u64,
    /// How often a literal was made to wait, or its fault put off.
    delays: u64,
    /// The rank of the literal that is being resumed, which it keeps if it must wait again.
    resumed_rank: Option<Cell>,
    /// When the deferred fault was met.
    fault_call: u64,
    /// The run is given up after about so many calls.
    pub call_limit: u64,
    pub backtracks: u64,
    pub guesses: Option<Guesses>,
    /// Why a derivation that may hold an answer was given up.
    pub doubt: Option<Halt>,
    /// The procedure to start with, until the run has started.
    query: Option<ProcedureId>,
    query_span: Span,
    /// Whether it is a step of an SLD tree. An error is then shown at the query, wherever it arises.
    is_step: bool,
    /// The calls that were in progress when the newest ball was thrown, innermost first.
    thrown_from: Vec<Span>,
    is_rethrown: bool,
    /// The ball that nothing has caught.
    pub exception: Option<String>,
    /// Whether the program has called `halt`.
    pub has_halted: bool,
}

impl<'a> Execution<'a> {
    pub fn new(
        code: &'a CompiledProgram,
        program: &'a Program,
        world: &'a World,
        (query, procedure): (&Query, ProcedureId),
        budget: &Budget,
    ) -> Self {
        let mut heap = code.constants.clone();
        heap.budget = budget.clone();
        let first = heap.len();
        let arguments = query.variables.iter().map(|_| heap.fresh()).collect();
        let mut stack = vec![Cell::ZERO; frame::HEADER];
        stack[frame::END] = Cell::count(frame::HEADER);
        Self {
            code,
            program,
            world,
            own_cells: first,
            next_sweep: heap.boxed_bytes() + size_of::<Cell>() * NURSERY,
            variables: first..heap.len(),
            next_collection: heap.len() + NURSERY,
            heap,
            stack,
            frame: 0,
            address: ANSWER,
            arguments,
            choices: Vec::new(),
            saved: Vec::new(),
            stack_floor: 0,
            bags: Vec::new(),
            tables: Tables::default(),
            solver: Solver::default(),
            record_bytes: 0,
            code_bytes: code.bytes(),
            calls: 0,
            next_check: if world.calls.borrow().is_exact { 0 } else { CALLS_PER_CHECK },
            check_due: CALLS_PER_CHECK,
            delays: 0,
            fault_call: 0,
            call_limit: u64::MAX,
            backtracks: 0,
            guesses: None,
            doubt: None,
            query: Some(procedure),
            query_span: query.span,
            is_step: false,
            thrown_from: Vec::new(),
            is_rethrown: false,
            exception: None,
            has_halted: false,
            resumed_rank: None,
        }
    }

    /// Before the run starts, gives each of the query's variables a value on its heap.
    pub fn give(&mut self, values: &[Cell]) {
        for (argument, &value) in self.arguments.iter_mut().zip(values) {
            self.heap.bind(*argument, value);
            *argument = self.heap.resolve(value);
        }
    }

    /// Makes it a step of an SLD tree at this place. What is on its heap now is only a copy.
    pub fn make_step(&mut self, place: Span) {
        (self.query_span, self.is_step, self.own_cells) = (place, true, self.heap.len());
    }

    /// Runs on to the next answer, which the query's variables then hold. False if there is none.
    pub fn next_answer(&mut self) -> Result<bool, Box<Halt>> {
        let start = Continuation { frame: 0, address: ANSWER };
        let mut progress =
            self.query.take().map_or(Ok(false), |it| self.enter_indirectly(it, start, false));
        loop {
            match progress.and_then(|goes_on| self.run_to_answer(goes_on)) {
                Ok(has_answer) => return Ok(has_answer),
                Err(raised) => progress = self.unwind(*raised).map(|()| Ok(true))?,
            }
        }
    }

    fn run_to_answer(&mut self, mut goes_on: bool) -> Proceeds {
        loop {
            while !goes_on {
                self.check_trouble()?;
                if self.choices.is_empty() {
                    return Ok(false);
                }
                goes_on = self.backtrack()?;
            }
            if !self.heap.woken.is_empty() {
                goes_on = self.wake()?;
                continue;
            }
            let instruction = &self.code.instructions[self.address];
            if matches!(instruction, Instruction::Answer) && self.is_settled()? {
                return self.check_trouble().map(|()| true);
            }
            goes_on = self.execute(instruction)?;
        }
    }

    pub fn has_alternatives(&self) -> bool {
        !self.choices.is_empty()
    }

    #[inline(always)]
    fn execute(&mut self, instruction: &'a Instruction) -> Proceeds {
        match instruction {
            Instruction::Step(step) => {
                if !self.step(step)? {
                    return Ok(false);
                }
            }
            Instruction::Call(call) => return self.call(call),
            Instruction::Return => return Ok(self.go_to(self.caller())),
            Instruction::Fail => return Ok(false),
            Instruction::Jump(target) => {
                self.address = *target;
                return Ok(true);
            }
            Instruction::Try(other) => self.push_branch(Untried::Branch, *other),
            Instruction::Condition(other, slot) => {
                self.stack[self.frame + slot] = Cell::count(self.choices.len());
                self.push_branch(Untried::Otherwise, *other);
            }
            Instruction::Cut(slot, spared) => {
                self.cut(self.stack[self.frame + slot].value() + spared)?
            }
            Instruction::Remember(slot) => {
                self.stack[self.frame + slot] = self.heap.register(Register::Waiting);
                self.stack[self.frame + slot + 1] = self.heap.register(Register::Fault);
            }
            Instruction::Settle(slot) => self.settle(*slot)?,
            Instruction::Resume => return self.resume(),
            Instruction::Answer => return self.flounder(),
            Instruction::Error(code, message) => return Err(self.error(*code, message)),
        }
        self.address += 1;
        Ok(true)
    }

    #[inline(always)]
    fn call(&mut self, call: &'a CallInstruction) -> Proceeds {
        let slots = &mut self.stack[self.frame..];
        self.arguments.clear();
        for pattern in &call.arguments {
            self.arguments.push(self.heap.build(pattern, slots));
        }
        let next = Continuation { frame: self.frame, address: self.address + 1 };
        if call.waits
            && let Some(variable) = self.missing_input(call.procedure)
        {
            self.delay_call(variable);
            return Ok(self.go_to(next));
        }
        self.enter(call.procedure, if call.is_last { self.caller() } else { next }, call.waits)
    }

    #[inline(always)]
    fn caller(&self) -> Continuation {
        let header = &self.stack[self.frame..][..frame::HEADER];
        Continuation {
            frame: header[frame::PARENT].value(),
            address: header[frame::RETURN].value(),
        }
    }

    #[inline(always)]
    fn go_to(&mut self, next: Continuation) -> bool {
        (self.frame, self.address) = (next.frame, next.address);
        true
    }

    /// Where the frame of a call from `parent` may start.
    #[inline(always)]
    fn stack_top(&self, parent: usize) -> usize {
        self.stack[parent + frame::END].value().max(self.stack_floor)
    }

    /// Makes the frame the current one. Its slots hold whatever they held before.
    #[inline(always)]
    fn open_frame(&mut self, start: usize, size: usize, next: Continuation) {
        if self.stack.len() < start + size {
            self.stack.resize(start + size + 4096, Cell::ZERO);
        }
        let header = [next.frame, next.address, self.choices.len(), start + size].map(Cell::count);
        self.stack[start..start + frame::HEADER].copy_from_slice(&header);
        self.frame = start;
    }

    /// Collects garbage and checks the budget. It runs at a call, when the arguments and the stacks
    /// are the only roots.
    #[cold]
    fn collect_and_check(&mut self, next: Continuation) -> Proceeds {
        self.check_trouble()?;
        let sweeps = self.heap.boxed_bytes() >= self.next_sweep && !self.is_step;
        if sweeps || self.heap.len() >= self.next_collection {
            let top = self.stack_top(next.frame);
            let roots = &mut [&mut self.stack[..top], &mut self.arguments[..], &mut self.saved[..]];
            let mut marks: Vec<_> =
                self.choices.iter_mut().map(|choice| &mut choice.mark).collect();
            self.heap.collect(self.variables.clone(), roots, &mut marks);
            if sweeps {
                self.heap.sweep(roots);
                let cells = NURSERY + self.heap.len() + top;
                self.next_sweep = 2 * self.heap.boxed_bytes() + size_of::<Cell>() * cells;
            }
            let live = self.heap.len() - self.variables.end;
            self.next_collection = self.heap.len() + NURSERY.max(2 * live + top + self.saved.len());
        }
        self.check_budget()?;
        self.check_progress()
    }

    fn check_budget(&self) -> Result<(), Raised> {
        if self.calls > self.call_limit {
            let reason = format!("this step takes more than {} calls", self.call_limit);
            return Err(Halt::Undecided(reason).into());
        }
        self.check_memory(0)?;
        Ok((0..CALLS_PER_CHECK / CALLS_PER_TICK).try_for_each(|_| self.heap.budget.tick())?)
    }

    /// Whether so many more bytes would fit.
    fn check_memory(&self, more: usize) -> Result<(), Stop> {
        let held = self.heap.bytes()
            + size_of_val(&self.stack[..])
            + size_of_val(&self.choices[..])
            + size_of_val(&self.saved[..])
            + self.record_bytes
            + self.tables.bytes
            + self.solver.bytes()
            + self.world.bytes()
            + self.code.names.bytes()
            + self.code_bytes;
        let bytes = held.saturating_add(more);
        if bytes > MAX_BYTES { Err(Stop::Memory) } else { self.heap.budget.check_memory(bytes) }
    }
}
