//! Runs the strategies of `prove` that generate models.
//!
//! `auto` is the plain search, or the SAT back end if that stalls. Where it may not end, a
//! goal-directed one takes turns with it.

use super::prepared::{Prepared, core};
use super::solver::{Backend, Solver};
use super::{Failure, ModelKind, ProveOptions, ProveReport, Status, Strategy};
use crate::budget::{Budget, Halt};
use crate::term::Terms;
use crate::transform::magic::{has_not, obstacle};
use crate::tree::{Counts, Found, Options, WORK_PER_STEP};
use crate::work::{Effort, Schedule, Slices, Turn};

/// The first turn is enough for a small program to get its plain tree.
const SLICE: u64 = WORK_PER_STEP << 17;
/// On a TPTP problem both strategies together are only one method of many.
const TPTP_SLICE: u64 = WORK_PER_STEP << 15;

pub(super) struct Verdict<'a> {
    pub solver: Solver<'a>,
    strategy: Strategy,
    pub is_model: bool,
}

struct Entrant<'a> {
    strategy: Strategy,
    /// None before its first turn, and after its last.
    solver: Option<Result<Solver<'a>, Halt>>,
}

pub(super) struct ModelGeneration<'a> {
    prepared: &'a Prepared<'a>,
    options: Options,
    backend: Backend,
    budget: Budget,
    /// The strategy that starts, until it does, and whether a goal-directed one may join it.
    first: Option<Strategy>,
    may_be_joined: bool,
    schedule: Schedule<Entrant<'a>>,
    /// The counts of the searches that have ended.
    spent: Counts,
}

impl<'a> ModelGeneration<'a> {
    pub fn new(
        prepared: &'a Prepared<'a>,
        asked: &ProveOptions,
        budget: &Budget,
    ) -> Result<Self, Failure> {
        let classical = prepared.program.dialect().is_classical;
        let options = Options {
            definite: true,
            classical,
            core: true,
            tree: asked.tree,
            every_branch: !matches!(asked.strategy, Strategy::Auto | Strategy::Plain),
            ..Options::default()
        };
        let (first, may_be_joined) = match (asked.strategy, obstacle(&prepared.program)) {
            (Strategy::Auto, None) => (Strategy::Plain, !has_not(&prepared.program)),
            (Strategy::Auto | Strategy::Plain | Strategy::Sat, _) => (Strategy::Plain, false),
            (_, Some(obstacle)) => return Err(Failure::Inapplicable(obstacle)),
            (strategy, None) => (strategy, false),
        };
        let backend = match asked.strategy {
            // TPTP problems have SAT methods of their own.
            Strategy::Auto if !classical => Backend::Either,
            Strategy::Sat => Backend::Sat,
            _ => Backend::Tree,
        };
        Ok(Self {
            prepared,
            options,
            backend,
            budget: budget.clone(),
            first: Some(first),
            may_be_joined,
            schedule: Schedule::new(
                budget,
                Slices::equal(if classical { TPTP_SLICE } else { SLICE }),
            ),
            spent: Counts::default(),
        })
    }

    /// Compiles the clauses for the first strategy, which shows whether another is needed.
    fn start(&mut self, strategy: Strategy) {
        let (prepared, mut must_end) = (self.prepared, false);
        if strategy == Strategy::Plain {
            let mut solver = prepared.solver(self.options, self.backend, &self.budget);
            must_end = prepared.is_range_restricted()
                && solver.as_mut().is_ok_and(|solver| solver.tree().must_end());
            self.schedule.add("model generation", Entrant { strategy, solver: Some(solver) }, 1);
        } else {
            self.schedule.add(strategy.name(), Entrant { strategy, solver: None }, 1);
        }
        if self.may_be_joined && !must_end {
            let entrant = Entrant { strategy: Strategy::Auto, solver: None };
            self.schedule.add(Strategy::Relevant.name(), entrant, 1);
        }
    }

    pub fn run(&mut self, effort: &mut Effort) -> Result<Turn<Verdict<'a>>, Halt> {
        if let Some(strategy) = self.first.take() {
            self.start(strategy);
        }
        let (prepared, options, budget, spent) =
            (self.prepared, self.options, &self.budget, &mut self.spent);
        let mut take_turn = |entrant: &mut Entrant<'a>, effort: &mut Effort| {
            let strategy = entrant.strategy;
            let start = || goal_directed(prepared, strategy, options, budget);
            let mut solver = entrant.solver.take().unwrap_or_else(start)?;
            let mut found = solver.run(effort);
            if let (Ok(Found::Paused), Err(stop)) = (&found, effort.check_memory(effort.bytes)) {
                found = Err(stop.into());
            }
            if found == Ok(Found::Paused) {
                entrant.solver = Some(Ok(solver));
                return Ok(Turn::Paused);
            }
            *spent += solver.counts();
            let is_model = found? == Found::Model;
            if is_model && strategy == Strategy::Plain {
                prepared.trust_models()?;
            }
            let strategy = match strategy {
                _ if solver.is_sat() => Strategy::Sat,
                Strategy::Auto => Strategy::Relevant,
                _ => strategy,
            };
            Ok(Turn::Found(
                Verdict { solver, strategy, is_model },
                ProveReport::log_words(is_model),
            ))
        };
        self.schedule.run(effort, |entrant, effort| match take_turn(entrant, effort) {
            Err(halt @ Halt::Undecided(_)) => Ok(Turn::GaveUp(halt)),
            turn => turn,
        })
    }

    /// Runs with the thread to itself.
    pub fn finish(&mut self) -> Result<Verdict<'a>, Halt> {
        let budget = self.budget.clone();
        Turn::finish(&budget, |effort| self.run(effort))
    }

    pub fn counts(&self) -> Counts {
        let mut counts = self.spent;
        for solver in self.schedule.methods().flat_map(|entrant| &entrant.solver).flatten() {
            counts += solver.counts();
        }
        counts
    }

    pub fn report(
        &self,
        Verdict { mut solver, strategy, is_model }: Verdict,
    ) -> Result<ProveReport, Halt> {
        let mut report =
            ProveReport::new(if is_model { Status::Satisfiable } else { Status::Unsatisfiable });
        (report.strategy, report.leaves) =
            (Some(strategy), (!solver.is_sat()).then(|| solver.counts().leaves));
        if is_model {
            report.model = Some(self.prepared.model(solver.model())?);
            report.model_kind = Some(if matches!(strategy, Strategy::Plain | Strategy::Sat) {
                ModelKind::Complete
            } else {
                ModelKind::Partial
            });
        } else {
            report.core =
                Some(core(self.prepared.original, solver.core().iter().map(AsRef::as_ref)));
        }
        report.tree = self.options.tree.then(|| self.prepared.tree(solver.into_tree_search()));
        Ok(report)
    }
}

fn goal_directed<'a>(
    prepared: &'a Prepared,
    strategy: Strategy,
    options: Options,
    budget: &Budget,
) -> Result<Solver<'a>, Halt> {
    let program = prepared.unpacked();
    let mut solver = Solver::new(program, Terms::default(), options, Backend::Tree, budget)?;
    solver
        .tree()
        .steer(|graph, terms| super::strategy::policy(strategy, program, graph, terms, budget))?;
    Ok(solver)
}
