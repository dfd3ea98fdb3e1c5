//! Answer-set programs: clingo's statements are compiled and instantiated.
//!
//! Their meaning is Ferraris's: an aggregate is evaluated in the model, and again in each part of it
//! that might show the model not to be minimal.

mod compile;
mod expression;
mod instantiate;
mod output;
mod rule;

pub(crate) use instantiate::{instantiate, instantiate_for_printing, profile};
pub(crate) use output::Output;
