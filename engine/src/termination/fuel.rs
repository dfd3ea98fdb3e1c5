//! Work is bounded in steps, so that a slow machine gives the same answers as a quick one.

use std::cell::Cell;

use crate::budget::{Budget, Stop};

/// An attempt ran out of steps, or its numbers grew too large. It has shown nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct GaveUp;

pub(super) type OrGaveUp<T> = Result<T, GaveUp>;

pub(super) struct Fuel<'a> {
    budget: &'a Budget,
    used: Cell<u64>,
    limit: Cell<u64>,
    stop: Cell<Option<Stop>>,
}

impl<'a> Fuel<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        let stop = Cell::new(budget.check().err());
        Self { budget, used: Cell::new(0), limit: Cell::new(u64::MAX), stop }
    }

    #[inline]
    pub fn spend(&self, steps: usize) -> OrGaveUp<()> {
        self.used.set(self.used.get() + steps as u64);
        if let Err(stop) = self.budget.tick() {
            self.stop.set(Some(stop));
        }
        if self.used.get() > self.limit.get() || self.stop.get().is_some() {
            return Err(GaveUp);
        }
        Ok(())
    }

    /// Gives an attempt at most `steps` of what is left.
    pub fn within<T>(&self, steps: u64, attempt: impl FnOnce() -> OrGaveUp<T>) -> Option<T> {
        let outer = self.limit.replace(self.limit.get().min(self.used.get() + steps));
        let result = attempt();
        self.limit.set(outer);
        result.ok()
    }

    /// Counts work that was done earlier and remembered.
    pub fn charge(&self, steps: u64) {
        self.used.set(self.used.get() + steps);
    }

    pub fn used(&self) -> u64 {
        self.used.get()
    }

    /// Why the caller's budget ended the work, if it did.
    pub fn stop(&self) -> Option<Stop> {
        self.stop.get()
    }
}
