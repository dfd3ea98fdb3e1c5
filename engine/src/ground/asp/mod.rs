//! Answer-set programs: clingo's statements are compiled, instantiated, and solved by SAT.
//!
//! Their meaning is Ferraris's: an aggregate is evaluated in the model, and again in each part of it
//! that might show the model not to be minimal.

mod atoms;
mod compile;
mod expression;
mod formula;
mod instantiate;
mod output;
mod program;
mod rule;
mod solve;
mod values;

pub(crate) use instantiate::instantiate;
pub(crate) use output::Output;
pub(crate) use program::{Ground, Origin};
pub(crate) use solve::{Consequences, Enumeration, Optimization, Search, conflict};
