//! Time, memory and cancellation: what every loop that may not end must answer to.

mod progress;

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::diagnostic::Diagnostic;
pub(crate) use progress::SearchCounts;
#[doc(hidden)]
pub use progress::{Phase, Progress};

/// Why work was cut short.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    #[error("time limit")]
    Time,
    #[error("memory limit")]
    Memory,
    #[error("cancelled")]
    Cancelled,
}

/// Why a run ended without its result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Halt {
    #[error(transparent)]
    Stopped(#[from] Stop),
    /// The program is at fault, as with a division by zero or an unsupported construct.
    #[error("{}", .0.message)]
    Error(Box<Diagnostic>),
    /// The method cannot tell. The text is the reason, with the place if there is one.
    #[error("{0}")]
    Undecided(String),
}

impl From<Diagnostic> for Halt {
    fn from(diagnostic: Diagnostic) -> Self {
        Halt::Error(Box::new(diagnostic))
    }
}

#[derive(Debug, Default)]
struct Shared {
    cancelled: AtomicBool,
    is_out_of_memory: AtomicBool,
    is_out_of_time: AtomicBool,
    has_stopped: AtomicBool,
    steps: AtomicU64,
    progress: Mutex<Progress>,
}

/// Cancels and watches a run from any thread.
#[derive(Clone, Debug, Default)]
pub struct Handle(Arc<Shared>);

impl Handle {
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Ordering::Relaxed);
    }

    /// Ends the run as its memory limit would, for a caller who measures the whole process.
    #[doc(hidden)]
    pub fn reach_memory_limit(&self) {
        self.0.is_out_of_memory.store(true, Ordering::Relaxed);
    }

    /// Ends the run as its time limit would, for a caller whom the system tells that time is up.
    #[doc(hidden)]
    pub fn reach_time_limit(&self) {
        self.0.is_out_of_time.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Ordering::Relaxed)
    }

    /// Roughly how many elementary steps the run has taken, for progress displays.
    pub fn steps(&self) -> u64 {
        self.0.steps.load(Ordering::Relaxed)
    }
}

/// A count of ticks that may still be taken. Unlike a deadline, it ends each run at the same place.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fuel(Arc<AtomicI64>);

impl Fuel {
    pub fn set(&self, ticks: u64) {
        self.0.store(ticks.try_into().unwrap_or(i64::MAX), Ordering::Relaxed);
    }

    pub fn left(&self) -> u64 {
        self.0.load(Ordering::Relaxed).try_into().unwrap_or(0)
    }

    fn burn(&self, ticks: u32) -> Result<(), Stop> {
        self.0.fetch_sub(ticks.into(), Ordering::Relaxed);
        if self.left() == 0 { Err(Stop::Time) } else { Ok(()) }
    }
}

/// The limits of one run. Clones share the deadline and the handle; give each thread its own.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    fuel: Option<Fuel>,
    deadline: Option<Instant>,
    memory: Option<usize>,
    steps: Option<u64>,
    handle: Handle,
    /// Ends this budget and its clones, but not the one that it was made from.
    ending: Option<Handle>,
    ticks: Cell<u32>,
}

const TICKS_PER_CHECK: u32 = 1024;

impl Budget {
    pub fn unlimited() -> Self {
        Self::default()
    }

    /// Ends `limit` from now, or at the present deadline if that comes first.
    pub fn with_time(mut self, limit: Duration) -> Self {
        self.deadline = Instant::now().checked_add(limit).into_iter().chain(self.deadline).min();
        self
    }

    /// Also ends, as at a deadline, when it and its clones have used up the fuel.
    pub(crate) fn with_fuel(self, fuel: &Fuel) -> Self {
        Self { fuel: Some(fuel.clone()), ..self }
    }

    /// A copy with fuel of its own for so many ticks.
    pub(crate) fn for_ticks(&self, ticks: u64) -> Self {
        let fuel = Fuel::default();
        fuel.set(ticks);
        self.clone().with_fuel(&fuel)
    }

    /// Also ends, as at a deadline, once its [handle](Handle::steps) has counted so many steps.
    /// That is at the same place in every run on one thread, however busy the machine is.
    #[doc(hidden)]
    pub fn with_steps(self, steps: u64) -> Self {
        Self { steps: Some(steps), ..self }
    }

    pub fn with_memory(self, bytes: usize) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    pub fn with_handle(self, handle: Handle) -> Self {
        Self { handle, ..self }
    }

    /// The budget of one of several threads.
    #[doc(hidden)]
    pub fn share(&self, threads: usize) -> Self {
        Self { memory: self.memory.map(|bytes| bytes / threads), ..self.clone() }
    }

    pub(crate) fn with_own_ending(self) -> (Self, Handle) {
        let ending = Handle::default();
        (Self { ending: Some(ending.clone()), ..self }, ending)
    }

    pub fn handle(&self) -> Handle {
        self.handle.clone()
    }

    /// The memory limit, in bytes.
    #[doc(hidden)]
    pub fn memory(&self) -> Option<usize> {
        self.memory
    }

    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub fn check(&self) -> Result<(), Stop> {
        if self.handle.is_cancelled() || self.ending.as_ref().is_some_and(Handle::is_cancelled) {
            self.stop(Stop::Cancelled)
        } else if self.handle.0.is_out_of_memory.load(Ordering::Relaxed) {
            self.stop(Stop::Memory)
        } else if self.handle.0.is_out_of_time.load(Ordering::Relaxed)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.steps.is_some_and(|steps| self.handle.steps() >= steps)
        {
            self.stop(Stop::Time)
        } else {
            Ok(())
        }
    }

    #[cold]
    fn stop(&self, stop: Stop) -> Result<(), Stop> {
        self.handle.0.has_stopped.store(true, Ordering::Relaxed);
        Err(stop)
    }

    /// The steps of the run, with those that this budget has yet to tell the handle.
    pub(crate) fn steps(&self) -> u64 {
        self.handle.steps() + u64::from(self.ticks.get() % TICKS_PER_CHECK)
    }

    /// Counts one small step. Cheap enough for inner loops: it seldom reads the clock.
    #[inline]
    pub fn tick(&self) -> Result<(), Stop> {
        self.tick_holding(|| 0)
    }

    /// As [`tick`](Self::tick), for work that grows: `bytes` says how much it holds.
    #[inline]
    pub fn tick_holding(&self, bytes: impl FnOnce() -> usize) -> Result<(), Stop> {
        let ticks = self.ticks.get().wrapping_add(1);
        self.ticks.set(ticks);
        if ticks.is_multiple_of(TICKS_PER_CHECK) {
            self.handle.0.steps.fetch_add(TICKS_PER_CHECK.into(), Ordering::Relaxed);
            self.fuel.iter().try_for_each(|fuel| fuel.burn(TICKS_PER_CHECK))?;
            self.check()?;
            self.check_memory(bytes())?;
        }
        Ok(())
    }

    pub fn check_memory(&self, bytes: usize) -> Result<(), Stop> {
        if self.memory.is_some_and(|limit| bytes > limit) {
            self.stop(Stop::Memory)
        } else {
            Ok(())
        }
    }
}
