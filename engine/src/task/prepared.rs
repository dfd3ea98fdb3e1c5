//! A program made ready for the tree search, and the way back from its results to the user's text.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use rustc_hash::FxHashSet;

use super::solver::{Backend, Solver};
use super::{CoreClause, Failure, Statistics, Task, require};
use crate::analysis;
use crate::budget::{Budget, Halt, Stop};
use crate::program::{Clause, Predicate, Program};
use crate::proof::{ProofStep, Tree};
use crate::term::Terms;
use crate::transform::{Closure, herbrand_closure, prepare};
use crate::tree::{Counts, Model, Options, Search};

/// Refuses a program that has errors, or to which the task does not apply.
pub(super) fn admit_for(program: &Program, task: Task) -> Result<(), Failure> {
    admit_text(program)?;
    require(program, task)
}

/// Refuses a program that has errors, or something that cannot be run.
pub(super) fn admit_text(program: &Program) -> Result<(), Failure> {
    let mut found = analysis::errors(program);
    found.extend(program.unsupported.iter().cloned());
    if found.iter().any(|diagnostic| diagnostic.is_error()) {
        Err(Failure::Input(found))
    } else {
        Ok(())
    }
}

/// Why a halted run is undecided, unless the program is at fault.
pub(super) fn reason(halt: Halt) -> Result<String, Failure> {
    match halt {
        Halt::Error(diagnostic) => Err(Failure::Input(vec![*diagnostic])),
        other => Ok(other.to_string()),
    }
}

pub(super) fn statistics(counts: Counts, start: Instant) -> Statistics {
    let Counts { atoms, splits, failed_branches, .. } = counts;
    Statistics { atoms, splits, failed_branches, seconds: start.elapsed().as_secs_f64() }
}

/// The statements that these clauses were made from, each once, in the order of the text.
pub(super) fn core<'a>(
    program: &Program,
    clauses: impl Iterator<Item = &'a Clause>,
) -> Vec<CoreClause> {
    let used = Vec::from_iter(clauses);
    let mut sources = super::shrink::symbol_sources(program, &used);
    sources.extend(used.iter().filter_map(|clause| Some((clause.source()?, clause.name.as_ref()))));
    sources.sort();
    sources.dedup_by_key(|(span, _)| *span);
    let describe = |(span, name): (_, Option<_>)| CoreClause {
        location: program.sources.location(span),
        name: name.map(ToString::to_string),
    };
    sources.into_iter().map(describe).collect()
}

/// Model generation reads packed facts as they are, unless a variable ranges over their terms.
pub(super) fn for_generation(program: &Program) -> Cow<'_, Program> {
    let mut clauses = program.clauses.iter().chain(&program.abducibles);
    if program.packed.is_empty() || clauses.all(analysis::binding::is_range_restricted) {
        return Cow::Borrowed(program);
    }
    program.unpacked()
}

pub(super) struct Prepared<'a> {
    pub original: &'a Program,
    pub program: Cow<'a, Program>,
    closure: Result<Option<Closure>, Halt>,
    unpacked: OnceLock<Program>,
}

impl<'a> Prepared<'a> {
    pub fn new(original: &'a Program) -> Self {
        let program = prepare(original);
        Self { original, closure: herbrand_closure(&program), program, unpacked: OnceLock::new() }
    }

    /// For a goal-directed search, which reads the facts as clauses.
    pub fn unpacked(&self) -> &Program {
        match self.program.packed.is_empty() {
            true => &self.program,
            false => self.unpacked.get_or_init(|| self.program.unpacked().into_owned()),
        }
    }

    pub fn is_range_restricted(&self) -> bool {
        matches!(self.closure, Ok(None))
    }

    /// A search of all the clauses, with unbound variables ranging over the Herbrand universe.
    pub fn solver(
        &self,
        options: Options,
        backend: Backend,
        budget: &Budget,
    ) -> Result<Solver<'_>, Halt> {
        let closure = self.closure.as_ref().map_err(Halt::clone)?;
        let program = closure.as_ref().map_or(&*self.program, |closure| &closure.program);
        let mut solver = Solver::new(program, Terms::default(), options, backend, budget)?;
        // With more terms, `not` could turn a refutation into a model.
        if !solver.tree().is_monotone() {
            self.trust_models()?;
        }
        Ok(solver)
    }

    /// Whether a model that [`solver`](Self::solver) finds is one of the program.
    pub fn trust_models(&self) -> Result<(), Halt> {
        self.closure.iter().flatten().find_map(|closure| closure.gap.clone()).map_or(Ok(()), Err)
    }

    pub fn builds_universe(&self, clause: &Clause) -> bool {
        let mut closures = self.closure.iter().flatten();
        closures.any(|closure| clause.head_atoms().any(|head| head.name == closure.universe))
    }

    /// The predicates of the search that are the user's own.
    pub fn user_predicates(&self) -> FxHashSet<Predicate> {
        let mut predicates = FxHashSet::default();
        self.original.visit_atoms(&mut |atom| _ = predicates.insert(atom.predicate()));
        predicates
    }

    /// The predicates whose atoms a model lists, in the order in which it does.
    pub fn shown(&self, model: &Model) -> Vec<usize> {
        let mut shown = match &self.original.shown[..] {
            [] => Vec::from_iter(self.user_predicates()),
            mentions => mentions.iter().map(|mention| mention.predicate.clone()).collect(),
        };
        shown.sort();
        shown.dedup();
        shown.iter().filter_map(|predicate| model.graph().number(predicate)).collect()
    }

    pub fn model(&self, model: &Model) -> Result<Vec<String>, Stop> {
        model.texts(&model.sorted_atoms(&self.shown(model)))
    }

    /// Without the steps that build the universe: a proof simply names the terms that it uses.
    pub fn tree(&self, search: Search) -> Tree {
        let mut tree = search.into_tree(Arc::new(Program::clone(&self.program)));
        if let Ok(Some(closure)) = &self.closure {
            for node in &mut tree.nodes {
                node.steps.retain(|step| match step {
                    ProofStep::Fire(instance) => instance.clause < self.program.clauses.len(),
                    ProofStep::Close(all) => {
                        all.iter().all(|&at| tree.predicates[at].name != closure.universe)
                    }
                });
            }
        }
        tree
    }
}
