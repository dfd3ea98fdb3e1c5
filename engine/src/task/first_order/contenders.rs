//! The tree search and the first-order methods, in the one shape that the schedule knows.

use std::cell::Cell;

use super::schedule::Contender;
use crate::budget::Halt;
use crate::clausal::{Method, Verdict};
use crate::effort::{Effort, Pause};
use crate::generate::Counts;
use crate::program::{Clause, Program};
use crate::task::prepared::core;
use crate::task::tree_search::TreeSearch;
use crate::task::{ModelKind, ProveReport, Status, Strategy};

/// How many of the schedule's steps one step of the tree search is worth.
pub(super) const TREE_STEP: u64 = 4;

pub(super) struct Tree<'a> {
    pub search: TreeSearch<'a>,
    pub counts: &'a Cell<Counts>,
}

impl Contender for Tree<'_> {
    fn run(&mut self, effort: &mut Effort) -> Result<Option<ProveReport>, Pause> {
        effort.check_memory(self.bytes())?;
        let steps = effort.left() / TREE_STEP;
        effort.spend((steps * TREE_STEP) as usize);
        let outcome = self.search.run(steps);
        self.counts.set(self.search.counts());
        match outcome.and_then(|verdict| verdict.map(|it| self.search.report(it)).transpose()) {
            Ok(Some(report)) => Ok(Some(report)),
            Ok(None) => Err(Pause::Slice),
            Err(Halt::Stopped(stop)) => Err(stop.into()),
            Err(_) => Ok(None),
        }
    }

    fn bytes(&self) -> usize {
        self.search.bytes()
    }
}

/// A method, and the clauses that its cores refer to.
type Started<'a, M> = (M, &'a [Clause]);

/// A method that is set up only when its first turn comes, and only if it then applies.
pub(super) struct Deferred<'a, M> {
    start: Box<dyn Fn() -> Option<Started<'a, M>> + 'a>,
    started: Option<Started<'a, M>>,
    program: &'a Program,
    strategy: Strategy,
}

impl<'a, M> Deferred<'a, M> {
    pub fn new(
        program: &'a Program,
        strategy: Strategy,
        start: impl Fn() -> Option<Started<'a, M>> + 'a,
    ) -> Self {
        Self { start: Box::new(start), started: None, program, strategy }
    }
}

impl<M: Method> Contender for Deferred<'_, M> {
    fn run(&mut self, effort: &mut Effort) -> Result<Option<ProveReport>, Pause> {
        if self.started.is_none() {
            self.started = (self.start)();
        }
        let Some((method, clauses)) = &mut self.started else { return Ok(None) };
        let mut report = ProveReport::new(Status::Satisfiable);
        report.strategy = Some(self.strategy);
        match method.run(effort)? {
            Verdict::GaveUp => return Ok(None),
            Verdict::Satisfiable => {}
            Verdict::Model { mut atoms, is_complete } => {
                atoms.sort_unstable();
                report.model = Some(atoms);
                report.model_kind =
                    Some(if is_complete { ModelKind::Complete } else { ModelKind::Partial });
            }
            Verdict::Refuted(used) => {
                report.status = Status::Unsatisfiable;
                report.core = Some(core(self.program, used.into_iter().map(|at| &clauses[at])));
            }
        }
        Ok(Some(report))
    }

    fn bytes(&self) -> usize {
        self.started.as_ref().map_or(0, |(method, _)| method.bytes())
    }
}
