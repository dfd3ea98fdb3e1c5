//! The top-down machine behind the `sld` and `ranked` methods, for MGTP and Prolog programs.
//!
//! Clauses are compiled to patterns and a few instructions. The machine copies structures on a heap
//! that it collects, indexes on every argument, and reuses a frame for its last call. It has no
//! instruction that reaches outside its own memory.

mod arithmetic;
mod builtin;
mod code;
mod compile;
mod facts;
mod index;
mod run;
mod scope;
mod store;
pub mod tree;

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Halt};
use crate::program::{Graph, Program, Query};
use crate::term::Name;
use compile::Compiler;
use run::{Execution, Guesses};
use store::{Cell, TermWriter};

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
}

pub struct Machine<'p> {
    program: &'p Program,
    graph: Graph,
    compiler: Compiler<'p>,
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
        }
    }

    /// Why the machine cannot answer the query, if it cannot.
    pub fn obstacle(&self, query: &Query) -> Option<String> {
        scope::obstacle(self.program, &self.graph, query, self.compiler.code.rule)
    }

    /// Hands over the answers as they are found, with repeats, as Prolog gives them.
    pub fn run(
        &mut self,
        query: &Query,
        budget: &Budget,
        found: &mut dyn FnMut(Answer) -> ControlFlow<()>,
    ) -> Outcome {
        let mut outcome = Outcome::default();
        outcome.halt = self.rounds(query, budget, found, &mut outcome).err();
        outcome
    }

    /// There is one round, unless an input must be guessed. Then each round allows larger guesses,
    /// and follows them further, so that no guess starves another.
    fn rounds(
        &mut self,
        query: &Query,
        budget: &Budget,
        found: &mut dyn FnMut(Answer) -> ControlFlow<()>,
        outcome: &mut Outcome,
    ) -> Result<(), Halt> {
        if let Some(reason) = self.obstacle(query) {
            return Err(Halt::Undecided(reason));
        }
        let procedure = self.compiler.query(query, budget)?;
        let code = &self.compiler.code;
        let mut given = FxHashMap::<Answer, usize>::default();
        let mut allowance = FIRST_ALLOWANCE;
        loop {
            let mut run = Execution::new(code, self.program, (query, procedure), budget);
            run.guesses = (code.rule == Rule::Ranked).then(|| Guesses::new(allowance));
            let has_guessed = |run: &Execution| run.guesses.is_some_and(|guesses| guesses.are_made);
            let (is_repeat, backtracks) = (outcome.guessed, outcome.backtracks);
            let mut repeats = given.clone();
            loop {
                let progress = run.next_answer();
                outcome.backtracks = backtracks + run.backtracks;
                outcome.guessed |= has_guessed(&run);
                if !progress.map_err(|halt| *halt)? {
                    break;
                }
                let answer = self.answer(&run, query);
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
                if found(answer).is_break() {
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

    fn answer(&self, run: &Execution, query: &Query) -> Answer {
        let mut writer =
            TermWriter::new(&run.heap, &self.compiler.code.names, self.program.operators());
        let named =
            query.variables.iter().zip(run.variables.clone()).filter(|(name, _)| *name != "_");
        Answer {
            bindings: named
                .map(|(name, at)| (name.clone(), writer.text(Cell::variable(at))))
                .collect(),
        }
    }
}
