//! Runs the strategies of `prove` that generate models.
//!
//! `auto` is the plain search, or the SAT back end if that stalls. Where it may not end, a goal-directed one takes turns with it.

use super::prepared::{Prepared, core};
use super::solver::{Backend, Solver};
use super::{Failure, ModelKind, ProveOptions, ProveReport, Status, Strategy};
use crate::budget::{Budget, Halt};
use crate::program::Language;
use crate::term::Terms;
use crate::transform::magic::{has_not, obstacle};
use crate::tree::{Counts, Found, Options};

/// The steps of one turn. The first is enough for a small program to get its plain tree.
const TURN: u64 = 1 << 17;

pub(super) struct Verdict<'a> {
    pub solver: Solver<'a>,
    strategy: Strategy,
    pub is_model: bool,
}

pub(super) struct TreeSearch<'a> {
    prepared: &'a Prepared<'a>,
    options: Options,
    backend: Backend,
    budget: Budget,
    /// The strategies that have not had a turn yet, last first.
    unstarted: Vec<Strategy>,
    running: Vec<(Strategy, Solver<'a>)>,
    /// The work of the searches that have been given up.
    spent: Counts,
}

impl<'a> TreeSearch<'a> {
    pub fn new(
        prepared: &'a Prepared<'a>,
        asked: &ProveOptions,
        budget: &Budget,
    ) -> Result<Self, Failure> {
        let classical = prepared.program.language == Language::Tptp;
        let options = Options {
            definite: true,
            classical,
            core: true,
            tree: asked.tree,
            every_branch: !matches!(asked.strategy, Strategy::Auto | Strategy::Plain),
            ..Options::default()
        };
        let unstarted = match (asked.strategy, obstacle(&prepared.program)) {
            (Strategy::Auto, None) if !has_not(&prepared.program) => {
                vec![Strategy::Auto, Strategy::Plain]
            }
            (Strategy::Auto | Strategy::Plain | Strategy::Sat, _) => vec![Strategy::Plain],
            (_, Some(obstacle)) => return Err(Failure::Inapplicable(obstacle)),
            (strategy, None) => vec![strategy],
        };
        let backend = match asked.strategy {
            // TPTP problems have SAT methods of their own.
            Strategy::Auto if !classical => Backend::Either,
            Strategy::Sat => Backend::Sat,
            _ => Backend::Tree,
        };
        let (budget, running, spent) = (budget.clone(), Vec::new(), Counts::default());
        Ok(Self { prepared, options, backend, budget, unstarted, running, spent })
    }

    fn start(&mut self, strategy: Strategy) -> Result<Solver<'a>, Halt> {
        let (prepared, budget) = (self.prepared, &self.budget);
        if strategy == Strategy::Plain {
            let mut search = prepared.solver(self.options, self.backend, budget)?;
            if search.tree().must_end() && prepared.is_range_restricted() {
                self.unstarted.clear();
            }
            return Ok(search);
        }
        let mut search =
            Solver::new(&prepared.program, Terms::default(), self.options, Backend::Tree, budget)?;
        search.tree().steer(|graph, terms| {
            super::strategy::policy(strategy, &prepared.program, graph, terms, budget)
        })?;
        Ok(search)
    }

    /// None if it has used about this many steps and can go on.
    pub fn run(&mut self, mut steps: u64) -> Result<Option<Verdict<'a>>, Halt> {
        while steps > 0 {
            let turn = steps.min(TURN);
            steps -= turn;
            match self.take_turn(turn) {
                Ok(None) => self.budget.check_memory(self.bytes())?,
                Err(Halt::Undecided(_)) if self.running.len() + self.unstarted.len() > 0 => {}
                outcome => return outcome,
            }
        }
        Ok(None)
    }

    fn take_turn(&mut self, steps: u64) -> Result<Option<Verdict<'a>>, Halt> {
        let (strategy, mut search) = match self.unstarted.pop() {
            Some(strategy) => (strategy, self.start(strategy)?),
            None => self.running.remove(0),
        };
        let found = search.run(steps);
        if found == Ok(Found::Paused) {
            self.running.push((strategy, search));
            return Ok(None);
        }
        self.spent += search.counts();
        let is_model = found? == Found::Model;
        if is_model && strategy == Strategy::Plain {
            self.prepared.trust_models()?;
        }
        let strategy = match strategy {
            _ if search.is_sat() => Strategy::Sat,
            Strategy::Auto => Strategy::Relevant,
            _ => strategy,
        };
        Ok(Some(Verdict { solver: search, strategy, is_model }))
    }

    pub fn bytes(&self) -> usize {
        self.running.iter().map(|(_, search)| search.bytes()).sum()
    }

    pub fn counts(&self) -> Counts {
        let mut counts = self.spent;
        self.running.iter().for_each(|(_, search)| counts += search.counts());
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
            report.core = Some(core(self.prepared.original, solver.core().into_iter()));
        }
        report.tree = self.options.tree.then(|| self.prepared.tree(solver.into_tree_search()));
        Ok(report)
    }
}
