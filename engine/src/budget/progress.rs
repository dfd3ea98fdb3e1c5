//! How far a run has come. Its methods note this on its handle, so it outlives a run that is cut short.

use std::sync::atomic::Ordering;
use std::sync::{MutexGuard, PoisonError};

use serde::Serialize;

use super::Handle;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Phase {
    Reading,
    Grounding,
    Solving,
    Printing,
}

impl Phase {
    pub fn name(self) -> &'static str {
        match self {
            Self::Reading => "reading",
            Self::Grounding => "grounding",
            Self::Solving => "solving",
            Self::Printing => "printing",
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    pub phase: Option<Phase>,
    /// The statement that has taken the most.
    pub costliest: Option<Span>,
    /// The atoms and the rules of the largest ground program.
    pub ground_size: Option<(u64, u64)>,
    /// Of the SAT solvers whose searches have ended.
    pub conflicts: u64,
    pub decisions: u64,
}

impl Handle {
    #[doc(hidden)]
    pub fn progress(&self) -> Progress {
        *self.progress_mut()
    }

    #[doc(hidden)]
    pub fn enter(&self, phase: Option<Phase>) {
        self.progress_mut().phase = phase;
    }

    /// Whether a limit or a cancellation has stopped any part of the run.
    #[doc(hidden)]
    pub fn has_stopped(&self) -> bool {
        self.0.has_stopped.load(Ordering::Relaxed)
    }

    pub(crate) fn note_costliest(&self, statement: Option<Span>) {
        self.progress_mut().costliest = statement;
    }

    pub(crate) fn note_ground_size(&self, atoms: usize, rules: usize) {
        let size = &mut self.progress_mut().ground_size;
        *size = Some((atoms as u64, rules as u64)).max(*size);
    }

    fn progress_mut(&self) -> MutexGuard<'_, Progress> {
        self.0.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One search's share of the counts. It adds them to the run's when it is dropped.
#[derive(Debug)]
pub(crate) struct SearchCounts {
    handle: Handle,
    pub conflicts: u64,
    pub decisions: u64,
}

impl SearchCounts {
    pub fn new(handle: Handle) -> Self {
        Self { handle, conflicts: 0, decisions: 0 }
    }
}

/// A copy starts from nothing, so that no conflict counts twice.
impl Clone for SearchCounts {
    fn clone(&self) -> Self {
        Self::new(self.handle.clone())
    }
}

impl Drop for SearchCounts {
    fn drop(&mut self) {
        if self.conflicts + self.decisions > 0 {
            let mut progress = self.handle.progress_mut();
            progress.conflicts += self.conflicts;
            progress.decisions += self.decisions;
        }
    }
}
