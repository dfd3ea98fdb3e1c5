//! The top-down machine behind the `sld` and `ranked` methods, for MGTP and Prolog programs.
//!
//! Clauses are compiled to patterns and a few instructions. The machine copies structures on a heap
//! that it collects, indexes on every argument, and reuses a frame for its last call. It has no
//! instruction that reaches outside its own memory.

mod arithmetic;
mod builtin;
mod calls;
mod clpfd;
mod code;
mod compile;
mod database;
mod facts;
mod index;
mod library;
mod load;
mod run;
mod scope;
mod source;
mod store;
pub(crate) mod testing;
pub mod tree;
mod world;

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Halt};
use crate::diagnostic::Diagnostic;
use crate::program::{Graph, Predicate, Program, Query};
use crate::read;
use crate::term::Name;
use calls::CallCounts;
pub(crate) use calls::Calls;
use compile::Compiler;
#[doc(hidden)]
pub use load::refused_clauses;
use run::{Execution, Guesses};
use store::{Cell, Register};
use world::World;

/// Which atom of a goal is resolved next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// The leftmost, as in Prolog.
    #[default]
    Leftmost,
    /// The leftmost whose arguments, all but the last, are ground.
    Ranked,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Answer {
    /// The query's variables but `_`, in order, with their values. A variable in a value is `_1`, `_2`…
    pub bindings: Vec<(Name, String)>,
    /// The constraints that are left on those variables, as goals.
    pub residuals: Vec<String>,
    /// What the program has written since the answer before.
    pub output: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// There are no more answers.
    pub exhausted: bool,
    /// How often the run returned to a clause that it had not yet tried.
    pub backtracks: u64,
    /// Whether no atom was ready at some point, so that an input was guessed.
    pub guessed: bool,
    /// Why there may be more answers, unless the caller asked for no more. Those given still hold.
    pub halt: Option<Halt>,
    /// The term that the program threw and did not catch. `halt` then says where.
    pub exception: Option<String>,
    /// What the program has written since the last answer.
    pub output: String,
    /// Warnings from loading it, such as of a directive that failed.
    pub notes: Vec<Diagnostic>,
    /// Those of the query, if the machine counts them.
    pub(crate) calls: Vec<Calls>,
}

pub struct Machine<'p> {
    program: &'p Program,
    graph: Graph,
    compiler: Compiler<'p>,
    runs_initialization: bool,
    counts_calls: bool,
}

/// The Prolog predicates and functions that run, under the manual's headings.
#[doc(hidden)]
pub fn runnable() -> Vec<(&'static str, Vec<Predicate>)> {
    library::listing()
}

/// Whether the text calls a predicate of Prolog's that does not run here, such as `open/3`.
#[doc(hidden)]
pub fn calls_what_cannot_run(program: &Program) -> bool {
    let mut called =
        FxHashSet::from_iter(program.indirect_calls.iter().map(|it| it.predicate.clone()));
    program.visit_atoms(&mut |atom| _ = called.insert(atom.predicate()));
    for head in program.clauses.iter().filter_map(|clause| clause.single_head()) {
        called.remove(&head.predicate());
    }
    program.dynamic.iter().for_each(|declared| _ = called.remove(&declared.predicate));
    called.iter().any(|predicate| {
        read::prolog::visible_builtin(program, predicate).is_some()
            && library::definition(&predicate.unqualified().name, predicate.arity).is_none()
    })
}

/// The first bound on guesses. Each round has twice that of the one before.
const FIRST_ALLOWANCE: i64 = 8;

impl<'p> Machine<'p> {
    /// The program must be free of errors. Its constraints and negative clauses are ignored.
    pub fn new(program: &'p Program, rule: Rule) -> Self {
        Self {
            program,
            graph: Graph::new(&program.clauses),
            compiler: Compiler::new(program, rule),
            runs_initialization: false,
            counts_calls: false,
        }
    }

    /// Has a Prolog program's `initialization` goals run after its other directives.
    pub fn run_initialization(&mut self) {
        self.runs_initialization = true;
    }

    pub(crate) fn count_calls(&mut self) {
        self.counts_calls = true;
    }

    /// Why the machine cannot answer the query, if it cannot.
    pub fn obstacle(&self, query: &Query) -> Option<String> {
        scope::obstacle(self.program, &self.graph, query, self.compiler.code.rule)
    }

    /// Hands over the answers as they are found, with repeats, as Prolog gives them. Each run
    /// starts from a fresh database, and runs the directives first.
    pub fn run(
        &mut self,
        query: &Query,
        budget: &Budget,
        found: &mut dyn FnMut(Answer) -> ControlFlow<()>,
    ) -> Outcome {
        let mut outcome = Outcome::default();
        if let Some(reason) = self.obstacle(query) {
            return Outcome { halt: Some(Halt::Undecided(reason)), ..outcome };
        }
        match load::load(&mut self.compiler, self.program, self.runs_initialization, budget) {
            Ok((world, notes)) => {
                world.calls.replace(CallCounts::new(self.counts_calls));
                outcome.halt = self.rounds(query, &world, budget, found, &mut outcome).err();
                self.note_calls(&world.calls.borrow(), budget, &mut outcome);
                (outcome.output, outcome.notes) = (world.output.borrow_mut().take(), notes);
            }
            Err(stop) => outcome.halt = Some(stop.into()),
        }
        outcome
    }

    /// At a limit, the costliest rule is the first clause of the predicate that was called most.
    fn note_calls(&self, counts: &CallCounts, budget: &Budget, outcome: &mut Outcome) {
        if self.counts_calls {
            outcome.calls = self.compiler.calls(counts);
        }
        if let Some(Halt::Stopped(_)) = outcome.halt {
            let calls = self.compiler.calls(counts).into_iter();
            let written = calls.filter_map(|calls| Some((calls.count, calls.first_clause?)));
            budget.handle().note_costliest(written.max().map(|(_, clause)| clause));
        }
    }

    /// There is one round, unless an input must be guessed. Then each round allows larger guesses,
    /// and follows them further, so that no guess starves another.
    fn rounds(
        &mut self,
        query: &Query,
        world: &World,
        budget: &Budget,
        found: &mut dyn FnMut(Answer) -> ControlFlow<()>,
        outcome: &mut Outcome,
    ) -> Result<(), Halt> {
        let procedure = self.compiler.query(query, budget)?;
        let code = &self.compiler.code;
        let mut given = FxHashMap::<Answer, usize>::default();
        let mut allowance = FIRST_ALLOWANCE;
        loop {
            let mut run = Execution::new(code, self.program, world, (query, procedure), budget);
            run.guesses = (code.rule == Rule::Ranked).then(|| Guesses::new(allowance));
            let has_guessed = |run: &Execution| run.guesses.is_some_and(|guesses| guesses.are_made);
            let (is_repeat, backtracks) = (outcome.guessed, outcome.backtracks);
            let mut repeats = given.clone();
            loop {
                let progress = run.next_answer();
                outcome.backtracks = backtracks + run.backtracks;
                outcome.guessed |= has_guessed(&run);
                outcome.exception = run.exception.take();
                if run.has_halted || !progress.map_err(|halt| *halt)? {
                    break;
                }
                let answer = answer(&run, query);
                // Every round is the same up to its first guess.
                if !has_guessed(&run) {
                    if is_repeat {
                        continue;
                    }
                } else if let Some(left @ 1..) = repeats.get_mut(&answer) {
                    *left -= 1;
                    continue;
                } else {
                    *given.entry(answer.clone()).or_default() += 1;
                }
                let output = world.output.borrow_mut().take();
                if found(Answer { output, ..answer }).is_break() {
                    outcome.exhausted =
                        !outcome.guessed && !run.has_alternatives() && run.doubt.is_none();
                    return Ok(());
                }
                budget.check()?;
            }
            if !outcome.guessed {
                outcome.exhausted = run.doubt.is_none();
                return run.doubt.map_or(Ok(()), Err);
            }
            budget.check()?;
            allowance = allowance.saturating_mul(2);
        }
    }
}

fn answer(run: &Execution, query: &Query) -> Answer {
    let (heap, mut writer) = (&run.heap, run.writer());
    // An answer with constraints comes as a copy: the values, and the goals.
    let (values, goals) = match heap.register(Register::Result) {
        Cell::NIL => (run.variables.clone().map(Cell::variable).collect(), Vec::new()),
        copy => (heap.items(heap.argument(copy, 0)).0, heap.items(heap.argument(copy, 1)).0),
    };
    let named = query.variables.iter().zip::<Vec<Cell>>(values).filter(|(name, _)| *name != "_");
    Answer {
        bindings: named.map(|(name, value)| (name.clone(), writer.text(value))).collect(),
        residuals: goals.into_iter().map(|goal| writer.text(goal)).collect(),
        output: String::new(),
    }
}
