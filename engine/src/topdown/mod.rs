//! Methods that start from the goal.

pub mod machine;
pub mod relevance;
