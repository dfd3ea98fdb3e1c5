//! The two ways to search for stable models, behind one face.
//!
//! The tree search starts. If it meets many dead ends and few models, the SAT back end takes
//! turns with it, and does the rest if it finds a new model, or that there is none.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::sat_search::SatSearch;
use super::{Failure, Strategy};
use crate::budget::{Budget, Halt, Stop};
use crate::program::{Clause, Program};
use crate::term::Terms;
use crate::tree::{Counts, Found, Instantiator, Model, Options, Search, WORK_PER_STEP};
use crate::work::{Effort, Schedule, Slices, Turn};

/// The tree search has stalled after this much work and this many closed branches for each model.
const STALL_WORK: u64 = WORK_PER_STEP << 19;
const DEAD_ENDS: u64 = 64;
/// With this many for each model it has stalled however little it has worked: nobody reads such a tree.
const HOPELESS_DEAD_ENDS: u64 = 2048;

/// After this many models the tree search has won.
const MOST_GIVEN: usize = 256;

/// The splits of a trial. A smaller tree is not worth a second thread.
const TRIAL_SPLITS: u64 = 512;

const SLICE: u64 = 1 << 17;
const TREE_SHARE: u64 = 3;
const SAT_SHARE: u64 = 16;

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

/// What a turn can bring.
enum Outcome {
    /// The back end that found this does the rest.
    Decisive(Found),
    /// A model of the tree search, which the SAT back end may yet overtake.
    Model,
    /// For the first time.
    Stalled,
}

pub(super) struct Solver<'a> {
    schedule: Schedule<Backend>,
    searches: Searches<'a>,
}

/// The state of both back ends.
struct Searches<'a> {
    program: &'a Program,
    options: Options,
    budget: Budget,
    /// With [`Backend::Sat`] from the start, it never runs.
    tree: Search<'a>,
    sat: Option<Box<SatSearch<'a>>>,
    /// [`Backend::Either`] until one has won.
    backend: Backend,
    has_sat_joined: bool,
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
        let mut schedule = Schedule::new(budget, Slices::equal(SLICE));
        match backend {
            Backend::Sat => schedule.add("SAT", Backend::Sat, SAT_SHARE),
            _ => schedule.add("tree search", Backend::Tree, TREE_SHARE),
        };
        let searches = Searches {
            program,
            options,
            budget: budget.clone(),
            tree: Search::new(program, terms, options, budget)?,
            sat: None,
            backend,
            has_sat_joined: false,
            given: FxHashSet::default(),
            repeats: 0,
        };
        Ok(Self { schedule, searches })
    }

    /// To steer it, before the first run.
    pub fn tree(&mut self) -> &mut Search<'a> {
        &mut self.searches.tree
    }

    /// As [`Search::run`].
    pub fn run(&mut self, effort: &mut Effort) -> Result<Found, Halt> {
        let searches = &mut self.searches;
        loop {
            let turn = self.schedule.run(effort, |backend, effort| match backend {
                Backend::Sat => searches.sat_turn(effort),
                _ => searches.tree_turn(effort),
            })?;
            match turn {
                Turn::Paused => return Ok(Found::Paused),
                Turn::GaveUp(halt) => return Err(halt),
                Turn::Found(Outcome::Model, _) => return Ok(Found::Model),
                Turn::Found(Outcome::Stalled, _) => {
                    _ = self.schedule.add("SAT", Backend::Sat, SAT_SHARE)
                }
                Turn::Found(Outcome::Decisive(found), _) => {
                    if searches.backend == Backend::Either {
                        searches.backend = *self.schedule.keep_current();
                        searches.sat.take_if(|_| searches.backend == Backend::Tree);
                    }
                    return Ok(found);
                }
            }
        }
    }

    /// Whether a short trial shows a finite tree that is large, and is the way to list the models.
    pub fn proves_worth_dividing(self) -> bool {
        let Searches { mut tree, backend, budget, .. } = self.searches;
        if backend == Backend::Sat || !tree.must_end() {
            return false;
        }
        let mut models = 0;
        while tree.counts().splits < TRIAL_SPLITS {
            match tree.run(&mut Effort::new(&budget, TREE_SHARE * SLICE)) {
                Ok(Found::Paused) => {}
                Ok(Found::Model) => models += 1,
                Ok(Found::Exhausted) | Err(_) => return false,
            }
        }
        backend == Backend::Tree || tree.counts().failed_branches < DEAD_ENDS * models
    }

    pub fn is_sat(&self) -> bool {
        self.searches.backend == Backend::Sat
    }

    /// The model that has just been found.
    pub fn model(&mut self) -> &mut Model<'a> {
        match &mut self.searches.sat {
            Some(sat) if self.searches.backend == Backend::Sat => sat.model(),
            _ => self.searches.tree.model_mut(),
        }
    }

    /// Once it is exhausted with no model: the clauses that are needed for that.
    pub fn core(&self) -> Vec<Cow<'_, Clause>> {
        let Searches { program, tree, sat, .. } = &self.searches;
        match sat {
            Some(sat) => sat.core().into_iter().map(Cow::Borrowed).collect(),
            None => tree.core().into_iter().map(|at| program.numbered_clause(at)).collect(),
        }
    }

    pub fn instantiator(&self) -> Result<Instantiator<'a>, Halt> {
        self.searches.instantiator()
    }

    pub fn into_tree_search(self) -> Search<'a> {
        self.searches.tree
    }

    pub fn counts(&self) -> Counts {
        let mut counts = self.searches.tree.counts();
        self.searches.sat.iter().for_each(|sat| counts += sat.counts());
        counts
    }
}

impl<'a> Searches<'a> {
    fn tree_turn(&mut self, effort: &mut Effort) -> Result<Turn<Outcome>, Halt> {
        let is_open = self.backend == Backend::Either;
        match self.tree.run(effort)? {
            Found::Paused => effort.bytes = self.tree.bytes(),
            Found::Model if is_open && self.options.enumerate && self.given.len() < MOST_GIVEN => {
                self.given.insert(self.tree.model().fingerprint(self.tree.model().graph()));
                return Ok(Turn::Found(Outcome::Model, "found a model"));
            }
            found => return Ok(decisive(found)),
        }
        let dead_ends = if effort.spent() >= STALL_WORK { DEAD_ENDS } else { HOPELESS_DEAD_ENDS };
        if is_open && !self.has_sat_joined && self.has_met(dead_ends) {
            self.has_sat_joined = true;
            return Ok(Turn::Found(Outcome::Stalled, "met too many dead ends"));
        }
        Ok(Turn::Paused)
    }

    fn has_met(&self, dead_ends_per_model: u64) -> bool {
        self.tree.counts().failed_branches >= dead_ends_per_model * (self.given.len() as u64 + 1)
    }

    fn sat_turn(&mut self, effort: &mut Effort) -> Result<Turn<Outcome>, Halt> {
        if self.backend == Backend::Sat {
            return self.run_sat(effort).map(decisive);
        }
        if !self.has_met(DEAD_ENDS) {
            effort.waive();
            return Ok(Turn::Paused);
        }
        let found = self.run_sat(effort).and_then(|found| match found {
            Found::Paused if effort.bytes > MOST_SAT_BYTES => Err(Stop::Memory.into()),
            _ => Ok(effort.check_memory(effort.bytes).map(|()| found)?),
        });
        match found {
            Ok(found) => Ok(decisive(found)),
            Err(Halt::Stopped(stop)) if stop != Stop::Memory => Err(stop.into()),
            // Even a fault may lie in an instance that the tree search never meets.
            Err(halt) => {
                (self.backend, self.sat) = (Backend::Tree, None);
                Ok(Turn::GaveUp(halt))
            }
        }
    }

    /// Passes over the models that the tree search has given.
    fn run_sat(&mut self, effort: &mut Effort) -> Result<Found, Halt> {
        let sat = match &mut self.sat {
            Some(sat) => sat,
            None => {
                let sat = SatSearch::new(self.instantiator()?, self.options, &self.budget);
                self.sat.insert(Box::new(sat))
            }
        };
        loop {
            let found = sat.run(effort)?;
            if found == Found::Paused {
                effort.bytes = sat.bytes();
            }
            let graph = self.tree.model().graph();
            let is_new = |model: &Model| !self.given.contains(&model.fingerprint(graph));
            if found != Found::Model || self.repeats == self.given.len() || is_new(sat.model()) {
                return Ok(found);
            }
            self.repeats += 1;
        }
    }

    /// It shares the tree search's terms, so that their models can be compared.
    fn instantiator(&self) -> Result<Instantiator<'a>, Halt> {
        Instantiator::new(self.program, self.tree.model().terms().clone(), &self.budget)
    }
}

fn decisive(found: Found) -> Turn<Outcome> {
    match found {
        Found::Model => Turn::Found(Outcome::Decisive(found), "found a model"),
        Found::Exhausted => Turn::Found(Outcome::Decisive(found), "no model is left"),
        Found::Paused => Turn::Paused,
    }
}
