//! Model generation.

mod policy;

pub(crate) use policy::{Policy, Supply};
