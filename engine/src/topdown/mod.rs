//! Methods that start from the goal.

pub mod machine;
pub(crate) mod relevance;
