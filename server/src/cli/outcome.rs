//! The ways in which a command can end.

use mgtp_engine::budget::Stop;
use mgtp_engine::diagnostic::Diagnostic;
use mgtp_engine::source::Sources;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Answered = 0,
    /// Errors in the input, or a check that failed.
    Faulty = 1,
    Usage = 2,
    Limit = 3,
    /// A fault of our own. It is the status of any Rust program that panics.
    Crashed = 101,
}

impl Exit {
    /// The status of a result that names a `reason` if it is cut short.
    pub fn unless_cut_short<T>(reason: &Option<T>) -> Exit {
        if reason.is_some() { Exit::Limit } else { Exit::Answered }
    }
}

/// Why a command has no result of its own.
pub enum Abort {
    Usage(String),
    /// A file other than a program could not be read or written.
    File(String),
    Input(Sources, Vec<Diagnostic>),
    /// With the reason.
    CutShort(String),
    Crashed,
}

impl From<Stop> for Abort {
    fn from(stop: Stop) -> Self {
        Abort::CutShort(stop.to_string())
    }
}

pub type Outcome = Result<Exit, Abort>;
