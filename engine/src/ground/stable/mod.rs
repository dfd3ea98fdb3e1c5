//! Stable models by SAT.
//!
//! The tree search's joins instantiate the program. CaDiCaL finds models of its completion, and
//! each that is not stable adds a loop formula.

mod encoding;
mod loops;
mod opposites;
mod questions;
mod solving;
mod support;
mod symmetry;
mod unfounded;

use solving::{Solving, Wanted};

use crate::budget::{Budget, Halt};
use crate::program::Clause;
use crate::tree::{Counts, Found, Options, Search};
use crate::work::{Effort, Pause};

/// A step of the tree search is about this many of [`Effort`]'s.
const EFFORT_PER_STEP: u64 = 8;

/// Runs as a [`Search`] does, and always goes on to single values.
pub(crate) struct Stable<'a> {
    /// It holds every atom that could be derived.
    search: Search<'a>,
    options: Options,
    effort: Effort,
    /// None while the program is being instantiated.
    solving: Option<Solving>,
}

impl<'a> Stable<'a> {
    /// `search` must be an [instantiating](Search::instantiating) one.
    pub fn new(search: Search<'a>, options: Options, budget: &Budget) -> Self {
        Self { search, options, effort: Effort::new(budget, 0), solving: None }
    }

    pub fn run(&mut self, steps: u64) -> Result<Found, Halt> {
        let solving = match &mut self.solving {
            Some(solving) => solving,
            None if self.search.run(steps)? == Found::Paused => return Ok(Found::Paused),
            None => {
                self.effort.bytes_elsewhere = self.search.bytes();
                let program = self.search.take_ground_clauses();
                let Options { enumerate, core, .. } = self.options;
                let wanted = if enumerate { Wanted::Each } else { Wanted::One { core } };
                self.solving.insert(Solving::new(program, &self.search, wanted, &mut self.effort)?)
            }
        };
        self.effort.grant(steps.saturating_mul(EFFORT_PER_STEP).saturating_sub(self.effort.left()));
        match solving.next(&self.search, &mut self.effort) {
            Ok(true) => Ok(Found::Model),
            Ok(false) => Ok(Found::Exhausted),
            Err(Pause::Slice) => Ok(Found::Paused),
            Err(Pause::Stopped(stop)) => Err(stop.into()),
        }
    }

    /// The model that has just been found.
    pub fn model(&mut self) -> &mut Search<'a> {
        if let Some(solving) = &self.solving {
            solving.select(&mut self.search);
        }
        &mut self.search
    }

    /// Once it is exhausted with no model: the clauses that are needed for that.
    pub fn core(&self) -> Vec<&Clause> {
        self.search.with_certain_cone(self.solving.iter().flat_map(Solving::core).collect())
    }

    pub fn counts(&self) -> Counts {
        Counts { atoms: self.search.counts().atoms, ..Counts::default() }
    }

    pub fn bytes(&self) -> usize {
        self.search.bytes() + self.solving.as_ref().map_or(0, Solving::bytes)
    }
}
