//! The tree search and the first-order methods, in the one shape that the schedule knows.

use std::cell::Cell;

use super::schedule::Contender;
use crate::budget::{Budget, Fuel, Halt, Stop};
use crate::first_order::clauses::{Method, Verdict};
use crate::program::{Clause, Program};
use crate::task::prepared::{Prepared, core};
use crate::task::tree_search::TreeSearch;
use crate::task::{Failure, ModelKind, ProveOptions, ProveReport, Status, Strategy};
use crate::tree::Counts;
use crate::work::{Effort, Pause};

/// How many of the schedule's steps one step of the tree search is worth.
pub(super) const TREE_STEP: u64 = 12;
/// By how many of its own steps the tree search may overrun a slice, beyond all that it has had.
const TREE_OVERRUN: u64 = 1 << 15;

/// The tree search cannot pause inside a join, and with the axioms of equality one join can
/// outlast any limit. So it runs on fuel, and is given up if it overruns a slice too far.
pub(super) struct Tree<'a> {
    search: TreeSearch<'a>,
    fuel: Fuel,
    counts: &'a Cell<Counts>,
}

impl<'a> Tree<'a> {
    pub fn new(
        prepared: &'a Prepared<'a>,
        options: &ProveOptions,
        budget: &Budget,
        counts: &'a Cell<Counts>,
    ) -> Result<Self, Failure> {
        let fuel = Fuel::default();
        let search = TreeSearch::new(prepared, options, &budget.clone().with_fuel(&fuel))?;
        Ok(Self { search, fuel, counts })
    }
}

impl Contender for Tree<'_> {
    fn run(&mut self, effort: &mut Effort) -> Result<Option<ProveReport>, Pause> {
        effort.check(|| self.bytes())?;
        let steps = effort.left() / TREE_STEP;
        let most = steps + effort.spent() / TREE_STEP + TREE_OVERRUN;
        self.fuel.set(most);
        let outcome = self.search.run(steps);
        effort.spend((steps.max(most - self.fuel.left()) * TREE_STEP) as usize);
        self.counts.set(self.search.counts());
        self.fuel.set(u64::MAX);
        match outcome.and_then(|verdict| verdict.map(|it| self.search.report(it)).transpose()) {
            Ok(Some(report)) => Ok(Some(report)),
            Ok(None) => Err(Pause::Slice),
            Err(Halt::Stopped(Stop::Memory)) => Err(Stop::Memory.into()),
            Err(_) => Ok(effort.budget().check().map(|()| None)?),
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
