//! A compiled program.

use rustc_hash::FxHashMap;

use super::Rule;
use super::arithmetic::{Expression, Functions};
use super::builtin::{Builtin, TypeTest};
use super::facts::FactTable;
use super::index::IndexedClauses;
use super::run::Native;
use super::store::{Cell, Heap, Slot, Symbols, TermPattern};
use crate::diagnostic;
use crate::source::Span;
use crate::term::Comparison;

/// An index into [`CompiledProgram::instructions`].
pub type CodeAddress = usize;

/// An index into [`CompiledProgram::procedures`].
pub type ProcedureId = usize;

/// A frame starts with these, and its variables follow.
pub mod frame {
    use super::Slot;

    pub const PARENT: Slot = 0;
    pub const RETURN: Slot = 1;
    /// How many choice points there were when the predicate was called.
    pub const CUT: Slot = 2;
    /// Where the next frame may start.
    pub const END: Slot = 3;
    pub const HEADER: usize = 4;
}

/// A built-in goal that is run in place: it succeeds once or fails, and calls nothing.
#[derive(Debug)]
pub enum InlineGoal {
    Fresh(Slot),
    /// The first is built, and the second matched against it.
    Unify(TermPattern, TermPattern),
    Evaluate(Expression, TermPattern),
    CompareNumbers(Comparison, [Expression; 2]),
    CompareTerms(Comparison, [TermPattern; 2]),
    /// On the natural numbers, the second is the first plus this, which is 1 or -1.
    Successor(TermPattern, TermPattern, i64),
    Test(TypeTest, TermPattern),
    /// Fails if trying the clause has bound a variable of the call.
    Subsumes,
}

#[derive(Debug)]
pub struct CallInstruction {
    pub procedure: ProcedureId,
    pub arguments: Box<[TermPattern]>,
    /// Nothing follows, so the callee may have the caller's frame.
    pub is_last: bool,
    /// Whether it waits until the procedure's inputs are ground.
    pub waits: bool,
}

#[derive(Debug)]
pub enum Instruction {
    Step(InlineGoal),
    Call(CallInstruction),
    Return,
    Fail,
    Jump(CodeAddress),
    /// Leaves a choice point that goes on at the address.
    Try(CodeAddress),
    /// As `Try`, before a goal whose failure is acted on. The slot gets what to cut back to.
    Condition(CodeAddress, Slot),
    /// Cuts back to the height in the slot, with so many choice points spared.
    Cut(Slot, usize),
    /// Saves, in two slots, what waits and what has gone wrong before a `not`.
    Remember(Slot),
    /// Ends the run unless that is as it was, once the atom under the `not` is derived.
    Settle(Slot),
    /// Runs the literal that the frame holds, which was woken.
    Resume,
    /// The query's body has run.
    Answer,
    Error(diagnostic::Code, Box<str>),
}

/// Where the instructions that belong to no clause stand.
pub const RETURN: CodeAddress = 0;
pub const ANSWER: CodeAddress = 1;
pub const RESUME: CodeAddress = 2;

#[derive(Debug)]
pub struct CompiledProcedure {
    /// How many arguments, from the first, must be ground for a call to be ready.
    pub inputs: usize,
    pub body: ProcedureBody,
}

#[derive(Debug)]
pub enum ProcedureBody {
    Clauses(IndexedClauses),
    Facts(FactTable),
    Builtin(Builtin),
    Native(Native),
    /// The functor of its goals, the procedure that has its clauses, and the list of its modes.
    Tabled(Cell, ProcedureId, Cell),
    /// It is looked up in the database. The procedure runs until it is there, if it has clauses.
    Stored(Cell, Option<ProcedureId>),
    Error(diagnostic::Code, Box<str>),
}

/// Whether a predicate may be changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Static,
    Dynamic,
    Library,
    /// A built-in that a program cannot define.
    Protected,
    /// Asserting it makes it dynamic.
    Unknown,
}

/// The library's procedures that the machine calls itself.
#[derive(Debug, Default)]
pub struct Entries {
    /// For a goal with control constructs.
    pub interpreter: ProcedureId,
    /// The same, once the hooks of some variables have run.
    pub waking_interpreter: ProcedureId,
    pub qualified: ProcedureId,
    pub wake: ProcedureId,
    pub tabler: ProcedureId,
    /// Adds an answer to a table.
    pub found: ProcedureId,
}

/// Prolog's atoms and functors that the machine often needs.
#[derive(Debug, Default)]
pub struct Known {
    /// `<`, `=` and `>`.
    pub orders: [Cell; 3],
    pub truth: Cell,
    pub colon: Cell,
    pub controls: [Cell; 5],
}

#[derive(Debug, Default)]
pub struct CompiledProgram {
    pub instructions: Vec<Instruction>,
    /// The literal that each instruction is for. Those of the library have none.
    pub places: Vec<Option<Span>>,
    pub procedures: Vec<CompiledProcedure>,
    /// The ground terms of the clauses. Each run starts with a copy.
    pub constants: Heap,
    pub names: Symbols,
    pub functions: Functions,
    /// What `call/N` runs, by functor.
    pub callable: FxHashMap<Cell, ProcedureId>,
    /// Of the predicates that have a definition.
    pub standings: FxHashMap<Cell, Standing>,
    pub entries: Entries,
    pub known: Known,
    pub rule: Rule,
    /// Whether a built-in waits until it can be evaluated.
    pub builtins_wait: bool,
}

impl CompiledProgram {
    /// A rough measure, since the patterns are not counted one by one.
    pub fn bytes(&self) -> usize {
        let clauses = self.procedures.iter().map(|procedure| match &procedure.body {
            ProcedureBody::Clauses(clauses) => clauses.bytes(),
            ProcedureBody::Facts(table) => table.bytes(),
            _ => 0,
        });
        clauses.sum::<usize>() + 2 * size_of_val(&self.instructions[..])
    }
}
