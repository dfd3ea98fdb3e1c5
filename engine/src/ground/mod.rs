//! Instantiation and the SAT back end.

pub(crate) mod asp;
mod at_most_one;
mod conjunctions;
mod finite;
mod instances;
mod log;
mod stable;

pub(crate) use finite::{Constants, FiniteModels};
pub(crate) use instances::{Instances, Pace};
pub(crate) use log::Log;
pub(crate) use stable::Stable;
