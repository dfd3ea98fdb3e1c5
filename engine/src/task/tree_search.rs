//! Runs the tree strategies for `prove`.
//!
//! `auto` is the plain search. Where that may not end, a goal-directed one takes turns with it.

use super::prepared::Prepared;
use super::{Failure, ModelKind, ProveOptions, ProveReport, Status, Strategy};
use crate::budget::{Budget, Halt};
use crate::generate::{Counts, Found, Options, Search};
use crate::program::Language;
use crate::transform::magic::obstacle;

/// The steps of one turn. The first is enough for a small program to get its plain tree.
const TURN: u64 = 1 << 17;

pub(super) struct Verdict<'a> {
    pub search: Search<'a>,
    strategy: Strategy,
    pub is_model: bool,
}

pub(super) struct TreeSearch<'a> {
    prepared: &'a Prepared<'a>,
    options: Options,
    budget: Budget,
    /// The strategies that have not had a turn yet, last first.
    unstarted: Vec<Strategy>,
    running: Vec<(Strategy, Search<'a>)>,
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
            enumerate: false,
            every_branch: !matches!(asked.strategy, Strategy::Auto | Strategy::Plain),
        };
        let unstarted = match (asked.strategy, obstacle(&prepared.program)) {
            (Strategy::Auto, None) => vec![Strategy::Auto, Strategy::Plain],
            (Strategy::Auto | Strategy::Plain, _) => vec![Strategy::Plain],
            (_, Some(obstacle)) => return Err(Failure::Inapplicable(obstacle)),
            (strategy, None) => vec![strategy],
        };
        let (budget, running, spent) = (budget.clone(), Vec::new(), Counts::default());
        Ok(Self { prepared, options, budget, unstarted, running, spent })
    }

    fn start(&mut self, strategy: Strategy) -> Result<Search<'a>, Halt> {
        let (prepared, budget) = (self.prepared, &self.budget);
        if strategy == Strategy::Plain {
            let search = prepared.search(self.options, budget)?;
            if search.must_end() && prepared.is_range_restricted() {
                self.unstarted.clear();
            }
            return Ok(search);
        }
        let mut search = Search::new(&prepared.program, self.options, budget)?;
        search.steer(|graph, terms| {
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
        let strategy = if strategy == Strategy::Auto { Strategy::Relevant } else { strategy };
        Ok(Some(Verdict { search, strategy, is_model }))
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
        Verdict { search, strategy, is_model }: Verdict,
    ) -> Result<ProveReport, Halt> {
        let mut report =
            ProveReport::new(if is_model { Status::Satisfiable } else { Status::Unsatisfiable });
        (report.strategy, report.leaves) = (Some(strategy), Some(search.counts().leaves));
        if is_model {
            report.model = Some(self.prepared.model(&search)?);
            report.model_kind = Some(if strategy == Strategy::Plain {
                ModelKind::Complete
            } else {
                ModelKind::Partial
            });
        } else {
            report.core = Some(self.prepared.core(&search));
        }
        report.tree = self.options.tree.then(|| self.prepared.tree(search));
        Ok(report)
    }
}
