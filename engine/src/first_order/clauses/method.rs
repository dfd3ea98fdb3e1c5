//! What every first-order method does, and what it can answer.

use super::{Problem, Steps};
use crate::budget::{Budget, Stop};
use crate::work::{Effort, Pause};

pub(crate) trait FirstOrderMethod {
    /// Goes on from where it last paused. After a verdict or a stop it must not be run again.
    fn run(&mut self, effort: &mut Effort) -> Result<FirstOrderVerdict, Pause>;

    /// Makes it keep what a derivation needs. It must not have run yet.
    fn record(&mut self) {}

    /// After a refutation that was recorded: its steps, if the method has any. `problem` is its own.
    fn derivation(&mut self, _problem: &Problem, _budget: &Budget) -> Result<Option<Steps>, Stop> {
        Ok(None)
    }

    /// Roughly the memory that it holds.
    fn bytes(&self) -> usize;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum FirstOrderVerdict {
    /// The clauses with these numbers have no model.
    Refuted(Vec<usize>),
    /// A model has these true atoms, and no others if it is complete.
    Model {
        atoms: Vec<String>,
        is_complete: bool,
    },
    /// There is a model, but none to print.
    Satisfiable,
    GaveUp,
}
