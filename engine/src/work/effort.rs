//! Work in slices, so that several searches can share one thread.

use crate::budget::{Budget, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    /// The slice is used up.
    Slice,
    Stopped(Stop),
}

impl From<Stop> for Pause {
    fn from(stop: Stop) -> Self {
        Pause::Stopped(stop)
    }
}

/// One method's account of steps. A step is about the work of visiting one node of a term.
///
/// Slices are counted in steps, not seconds, so that runs repeat. What a method overdraws, or
/// leaves unused, is carried over to its next slice.
#[derive(Clone, Debug)]
pub(crate) struct Effort {
    budget: Budget,
    granted: u64,
    spent: u64,
    next_poll: u64,
    /// The memory that other methods hold.
    pub bytes_elsewhere: usize,
}

const STEPS_PER_POLL: u64 = 1 << 15;
/// A budget's ticks are coarser than these steps.
const STEPS_PER_TICK: u64 = 1 << 8;

impl Effort {
    pub fn new(budget: &Budget, steps: u64) -> Self {
        Self { budget: budget.clone(), granted: steps, spent: 0, next_poll: 0, bytes_elsewhere: 0 }
    }

    /// An account of its own for at most this many of the steps that are left.
    pub fn part(&self, steps: u64) -> Self {
        Self {
            bytes_elsewhere: self.bytes_elsewhere,
            ..Self::new(&self.budget, steps.min(self.left()))
        }
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub fn grant(&mut self, steps: u64) {
        self.granted = self.granted.saturating_add(steps);
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) {
        self.spent += steps as u64;
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn left(&self) -> u64 {
        self.granted.saturating_sub(self.spent)
    }

    /// For places where the method can pause. `bytes` says how much it holds.
    #[inline]
    pub fn check(&mut self, bytes: impl FnOnce() -> usize) -> Result<(), Pause> {
        self.poll(bytes)?;
        if self.left() == 0 { Err(Pause::Slice) } else { Ok(()) }
    }

    /// For places where it can only be stopped for good.
    #[inline]
    pub fn poll(&mut self, bytes: impl FnOnce() -> usize) -> Result<(), Stop> {
        if self.spent < self.next_poll {
            return Ok(());
        }
        self.next_poll = self.spent + STEPS_PER_POLL;
        (0..STEPS_PER_POLL / STEPS_PER_TICK).try_for_each(|_| self.budget.tick())?;
        self.budget.check()?;
        self.check_memory(bytes())
    }

    pub fn check_memory(&self, bytes: usize) -> Result<(), Stop> {
        self.budget.check_memory(bytes.saturating_add(self.bytes_elsewhere))
    }
}
