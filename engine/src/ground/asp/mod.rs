//! Answer-set programs: clingo's statements are compiled, instantiated, and solved by SAT.
//!
//! Their meaning is Ferraris's: an aggregate is evaluated in the model, and again in each part of it
//! that might show the model not to be minimal.

mod compile;
mod expression;
mod instantiate;
mod output;
mod rule;
mod solve;

pub(crate) use instantiate::{instantiate, instantiate_for_printing};
pub(crate) use output::Output;
pub(crate) use solve::{Consequences, Enumeration, Optimization, Search, conflict};
