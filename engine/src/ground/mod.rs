//! Instantiation and the SAT back end.

mod finite;
mod instances;
mod log;

pub(crate) use finite::{Constants, FiniteModels};
pub(crate) use instances::{Instances, Pace};
pub(crate) use log::Log;
