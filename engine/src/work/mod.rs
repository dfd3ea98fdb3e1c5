//! Work counted in one unit, the schedule by which methods take turns, and the log of what ran.

mod effort;
mod phase;
mod schedule;
mod thread;

pub(crate) use effort::{Effort, Pause};
pub(crate) use phase::logged;
pub(crate) use schedule::{Schedule, Slices, Turn};
pub(crate) use thread::spawn;
