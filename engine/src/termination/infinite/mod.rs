//! Finding an infinite branch, in two ways.
//!
//! [`run`] follows the real order of execution, so it may pass through cuts, tests and arithmetic.
//! [`search`] tries all branches and chooses the inputs, where nothing can end the run early.

mod compute;
mod derivation;
mod recurrence;
mod run;
mod search;
mod shape;
mod towers;
mod witness;

pub(super) use run::{RunEnding, run};
pub(super) use search::search;
pub(super) use witness::{Repetition, Witness, WitnessCall};
