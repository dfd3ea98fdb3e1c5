//! Work counted in steps, so that several methods can take turns on one thread.

mod effort;

pub(crate) use effort::{Effort, Pause};
