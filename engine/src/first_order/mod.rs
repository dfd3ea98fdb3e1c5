//! Methods for first-order problems, on compact [`clauses`] of their own.

pub(crate) mod clauses;
mod finite;
mod instances;
pub(crate) mod saturation;

pub(crate) use finite::{
    ConstantPolicy, FiniteModels, Interpretation, ModelListing, advance, readable_model,
};
pub(crate) use instances::{Instances, Pace};
