//! Answer-set programs: clingo's statements are compiled and instantiated.
//!
//! Their meaning is Ferraris's: an aggregate is evaluated in the model, and again in each part of it
//! that might show the model not to be minimal.

mod compile;
mod expression;
mod instantiate;
mod output;
mod rule;

pub(crate) use compile::{Variables, Waivable};
pub(crate) use instantiate::profile;
pub(crate) use instantiate::{Interpretation, Question, Solution, Waiver};
pub(crate) use instantiate::{instantiate, instantiate_for_printing, instantiate_with_waivers};
pub(crate) use output::Output;
