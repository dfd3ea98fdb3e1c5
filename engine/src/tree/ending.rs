//! How a branch ends. An ending travels up to the main loop as an error does.

use super::candidate::Cause;
use super::ids::{AtomId, TrailIndex};
use crate::budget::Halt;

#[derive(Debug)]
pub(super) enum Ending {
    /// The instance has no alternative left.
    Violated(Cause),
    /// These two events disagree about the atom.
    Clash(AtomId, [TrailIndex; 2]),
    /// These events leave the required atom with no derivation.
    Unsupported(AtomId, Vec<TrailIndex>),
    /// The candidate is still a model of its reduct without these atoms.
    Unstable(Vec<AtomId>),
    /// The branch is a model, or repeats one.
    Model,
    /// It has passed the horizon, perhaps with an event that is taken to be why.
    Cut(Option<TrailIndex>),
}

/// Why extending the candidate stopped.
#[derive(Debug)]
pub(super) enum Break {
    Ended(Ending),
    Halted(Halt),
}

impl<T: Into<Halt>> From<T> for Break {
    fn from(halt: T) -> Self {
        Break::Halted(halt.into())
    }
}

pub(super) type Flow<T = ()> = Result<T, Break>;
