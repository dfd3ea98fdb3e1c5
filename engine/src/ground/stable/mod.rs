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
use crate::tree::{Counts, Found, Instantiator, Model, Options};
use crate::work::{Effort, Pause};

/// Runs as a [`Search`](crate::tree::Search) does, and always goes on to single values.
pub(crate) struct Stable<'a> {
    /// It holds every atom that could be derived.
    search: Instantiator<'a>,
    options: Options,
    effort: Effort,
    /// None while the program is being instantiated.
    solving: Option<Solving>,
}

impl<'a> Stable<'a> {
    pub fn new(search: Instantiator<'a>, options: Options, budget: &Budget) -> Self {
        Self { search, options, effort: Effort::new(budget, 0), solving: None }
    }

    pub fn run(&mut self, effort: &mut Effort) -> Result<Found, Halt> {
        let solving = match &mut self.solving {
            Some(solving) => solving,
            None if !self.search.run(effort)? => return Ok(Found::Paused),
            None => {
                self.effort.bytes_elsewhere = self.search.bytes();
                let program = self.search.take_ground_clauses();
                let Options { enumerate, core, .. } = self.options;
                let wanted = if enumerate { Wanted::Each } else { Wanted::One { core } };
                self.solving.insert(Solving::new(
                    program,
                    self.search.possible(),
                    wanted,
                    &mut self.effort,
                )?)
            }
        };
        let spent = self.effort.spent();
        self.effort.grant(effort.left().saturating_sub(self.effort.left()));
        let next = solving.next(self.search.possible(), &mut self.effort);
        effort.spend((self.effort.spent() - spent) as usize);
        match next {
            Ok(true) => Ok(Found::Model),
            Ok(false) => Ok(Found::Exhausted),
            Err(Pause::Slice) => Ok(Found::Paused),
            Err(Pause::Stopped(stop)) => Err(stop.into()),
        }
    }

    /// The model that has just been found.
    pub fn model(&mut self) -> &mut Model<'a> {
        if let Some(solving) = &self.solving {
            solving.select(self.search.possible_mut());
        }
        self.search.possible_mut()
    }

    /// Once it is exhausted with no model: the clauses that are needed for that.
    pub fn core(&self) -> Vec<&Clause> {
        self.search
            .possible()
            .with_certain_cone(self.solving.iter().flat_map(Solving::core).collect())
    }

    pub fn counts(&self) -> Counts {
        Counts { atoms: self.search.possible().derivations(), ..Counts::default() }
    }

    pub fn bytes(&self) -> usize {
        self.search.bytes() + self.solving.as_ref().map_or(0, Solving::bytes)
    }
}
