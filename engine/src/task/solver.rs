//! The two ways to search for stable models, behind one face.
//!
//! The tree search starts. If it meets many dead ends and few models, the SAT back end takes
//! turns with it, and does the rest if it finds a new model, or that there is none.

use rustc_hash::FxHashSet;

use super::{Failure, Strategy};
use crate::budget::{Budget, Halt, Stop};
use crate::ground::Stable;
use crate::program::{Clause, Program};
use crate::term::Terms;
use crate::tree::{Counts, Found, Options, Search};

/// The tree search has stalled after this many steps and this many closed branches for each model.
const PATIENCE: u64 = 1 << 19;
const DEAD_ENDS: u64 = 64;

/// After this many models the tree search has won.
const MOST_GIVEN: usize = 256;

/// The splits of a trial. A smaller tree is not worth a second thread.
const TRIAL_SPLITS: u64 = 512;

/// The steps of one turn.
const TREE_TURN: u64 = 1 << 15;
const SAT_TURN: u64 = 1 << 17;

/// The tree search needs no ground program, so it goes on alone if that grows past this.
const MOST_SAT_BYTES: usize = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Backend {
    Tree,
    Sat,
    Either,
}

impl Backend {
    /// For the tasks that have no other strategies.
    pub fn of(strategy: Strategy) -> Result<Self, Failure> {
        match strategy {
            Strategy::Auto => Ok(Self::Either),
            Strategy::Plain => Ok(Self::Tree),
            Strategy::Sat => Ok(Self::Sat),
            other => Err(Failure::Inapplicable(format!(
                "the strategy `{}` can only prove; use `auto`, `plain` or `sat`",
                other.name()
            ))),
        }
    }
}

pub(super) struct Solver<'a> {
    program: &'a Program,
    options: Options,
    budget: Budget,
    /// With [`Backend::Sat`] from the start, it never runs.
    tree: Search<'a>,
    sat: Option<Box<Stable<'a>>>,
    /// [`Backend::Either`] until one has won.
    backend: Backend,
    tree_steps: u64,
    /// The models that the tree search gave during the race, and how many the back end has met again.
    given: FxHashSet<u128>,
    repeats: usize,
}

impl<'a> Solver<'a> {
    pub fn new(
        program: &'a Program,
        terms: Terms,
        options: Options,
        backend: Backend,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        // The back end makes no tree, and knows nothing of extended models.
        let needs_tree = options.tree || !(options.definite || program.declarations.is_empty());
        let backend =
            if backend == Backend::Either && needs_tree { Backend::Tree } else { backend };
        let tree = Search::with_terms(program, terms, options, budget)?;
        Ok(Self {
            program,
            options,
            budget: budget.clone(),
            tree,
            sat: None,
            backend,
            tree_steps: 0,
            given: FxHashSet::default(),
            repeats: 0,
        })
    }

    /// To steer it or insert facts, before the first run.
    pub fn tree(&mut self) -> &mut Search<'a> {
        &mut self.tree
    }

    /// As [`Search::run`].
    pub fn run(&mut self, mut steps: u64) -> Result<Found, Halt> {
        while self.backend == Backend::Either && steps > 0 {
            let turn = steps.min(TREE_TURN);
            steps -= turn;
            match self.tree.run(turn)? {
                Found::Paused => self.tree_steps += turn,
                Found::Model if self.options.enumerate && self.given.len() < MOST_GIVEN => {
                    self.given.insert(self.tree.fingerprint(self.tree.graph()));
                    return Ok(Found::Model);
                }
                found => {
                    (self.backend, self.sat) = (Backend::Tree, None);
                    return Ok(found);
                }
            }
            if self.tree_steps >= PATIENCE && self.has_stalled() {
                match self.race() {
                    Ok(Found::Paused) => {}
                    Ok(found) => {
                        self.backend = Backend::Sat;
                        return Ok(found);
                    }
                    Err(Halt::Stopped(stop)) if stop != Stop::Memory => return Err(stop.into()),
                    Err(_) => (self.backend, self.sat) = (Backend::Tree, None),
                }
            }
        }
        match self.backend {
            Backend::Tree => self.tree.run(steps),
            Backend::Sat => self.run_sat(steps),
            Backend::Either => Ok(Found::Paused),
        }
    }

    fn has_stalled(&self) -> bool {
        self.tree.counts().failed_branches >= DEAD_ENDS * (self.given.len() as u64 + 1)
    }

    /// Whether a short trial shows a finite tree that is large, and is the way to list the models.
    pub fn proves_worth_dividing(mut self) -> bool {
        let (mut models, is_tree) = (0, self.backend == Backend::Tree);
        if self.backend == Backend::Sat || !self.tree.must_end() {
            return false;
        }
        while self.tree.counts().splits < TRIAL_SPLITS {
            match self.tree.run(TREE_TURN) {
                Ok(Found::Paused) => {}
                Ok(Found::Model) => models += 1,
                Ok(Found::Exhausted) | Err(_) => return false,
            }
        }
        is_tree || self.tree.counts().failed_branches < DEAD_ENDS * models
    }

    fn race(&mut self) -> Result<Found, Halt> {
        let (found, bytes) = (self.run_sat(SAT_TURN)?, self.bytes());
        if found == Found::Paused && bytes - self.tree.bytes() > MOST_SAT_BYTES {
            return Err(Stop::Memory.into());
        }
        self.budget.check_memory(bytes)?;
        Ok(found)
    }

    fn run_sat(&mut self, steps: u64) -> Result<Found, Halt> {
        let sat = match &mut self.sat {
            Some(sat) => sat,
            None => {
                let search = self.instantiating()?;
                self.sat.insert(Box::new(Stable::new(search, self.options, &self.budget)))
            }
        };
        loop {
            let found = sat.run(steps)?;
            let is_new =
                |model: &Search| !self.given.contains(&model.fingerprint(self.tree.graph()));
            if found != Found::Model || self.repeats == self.given.len() || is_new(sat.model()) {
                return Ok(found);
            }
            self.repeats += 1;
        }
    }

    pub fn is_sat(&self) -> bool {
        self.backend == Backend::Sat
    }

    /// The model that has just been found.
    pub fn model(&mut self) -> &mut Search<'a> {
        let sat = self.sat.as_mut().filter(|_| self.backend == Backend::Sat);
        sat.map_or(&mut self.tree, |sat| sat.model())
    }

    /// Once it is exhausted with no model: the clauses that are needed for that.
    pub fn core(&self) -> Vec<&Clause> {
        let from_tree =
            || self.tree.core().into_iter().map(|at| &self.program.clauses[at]).collect();
        self.sat.as_ref().map_or_else(from_tree, |sat| sat.core())
    }

    /// The search that instantiates the program for the SAT back end.
    pub fn instantiating(&self) -> Result<Search<'a>, Halt> {
        self.tree.instantiating(self.program, &self.budget)
    }

    pub fn into_tree_search(self) -> Search<'a> {
        self.tree
    }

    pub fn counts(&self) -> Counts {
        let mut counts = self.tree.counts();
        self.sat.iter().for_each(|sat| counts += sat.counts());
        counts
    }

    pub fn bytes(&self) -> usize {
        self.tree.bytes() + self.sat.as_ref().map_or(0, |sat| sat.bytes())
    }
}
