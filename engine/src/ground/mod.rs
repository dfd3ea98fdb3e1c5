//! Instantiation and the SAT back end.

mod finite;
mod instances;
mod log;
mod stable;

pub(crate) use finite::{Constants, FiniteModels};
pub(crate) use instances::{Instances, Pace};
pub(crate) use log::Log;
pub(crate) use stable::Stable;
