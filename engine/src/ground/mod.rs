//! Instantiation, the [`GroundProgram`] that it gives, its printer, and the SAT back end.

pub(crate) mod asp;
mod at_most_one;
mod atoms;
mod clauses;
mod conjunctions;
mod finite;
mod formula;
mod instances;
mod log;
mod print;
mod program;
mod stable;
mod values;

pub(crate) use clauses::instantiate_clauses;
pub(crate) use finite::{Constants, FiniteModels};
pub(crate) use instances::{Instances, Pace};
pub(crate) use log::Log;
pub(crate) use print::{Selection, Unprinted, as_aspif, as_text};
pub(crate) use program::{GroundProgram, Origin};
pub(crate) use stable::Stable;
