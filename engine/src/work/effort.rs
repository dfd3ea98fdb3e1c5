//! Work in slices, so that several searches can share one thread.

use crate::budget::{Budget, SearchCounts, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    /// The slice is used up.
    Slice,
    Stopped(Stop),
}

impl Pause {
    /// For work that will not be taken up again, the end of its slice is a deadline.
    pub fn into_stop(self) -> Stop {
        match self {
            Pause::Slice => Stop::Time,
            Pause::Stopped(stop) => stop,
        }
    }
}

impl From<Stop> for Pause {
    fn from(stop: Stop) -> Self {
        Pause::Stopped(stop)
    }
}

/// One method's account of work. The unit is about the cost of visiting one node of a term.
///
/// Slices are counted in work, not seconds, so that runs repeat. What a method overdraws, or
/// leaves unused, is carried over to its next slice.
#[derive(Clone, Debug)]
pub(crate) struct Effort {
    budget: Budget,
    granted: u64,
    spent: u64,
    next_poll: u64,
    /// The memory that this method held when it last said so.
    pub bytes: usize,
    /// The memory that other methods hold.
    pub bytes_elsewhere: usize,
    pub counts: SearchCounts,
}

const WORK_PER_POLL: u64 = 1 << 15;
/// A budget's ticks are coarser than units of work.
const WORK_PER_TICK: u64 = 1 << 8;

impl Effort {
    pub fn new(budget: &Budget, work: u64) -> Self {
        let (counts, budget) = (SearchCounts::new(budget.handle()), budget.clone());
        Self { budget, granted: work, spent: 0, next_poll: 0, bytes: 0, bytes_elsewhere: 0, counts }
    }

    /// For a method that has the thread to itself: only the budget ends it.
    pub fn unlimited(budget: &Budget) -> Self {
        Self::new(budget, u64::MAX)
    }

    /// A separate account for at most this much of the work that is left.
    pub fn part(&self, work: u64) -> Self {
        Self {
            bytes_elsewhere: self.bytes_elsewhere,
            ..Self::new(&self.budget, work.min(self.left()))
        }
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub fn grant(&mut self, work: u64) {
        self.granted = self.granted.saturating_add(work);
    }

    /// Gives up the work that is left, so that it is not carried over, and says how much it was.
    pub fn waive(&mut self) -> u64 {
        let left = self.left();
        self.granted -= left;
        left
    }

    #[inline]
    pub fn spend(&mut self, work: usize) {
        self.spent += work as u64;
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
        self.next_poll = self.spent + WORK_PER_POLL;
        (0..WORK_PER_POLL / WORK_PER_TICK).try_for_each(|_| self.budget.tick())?;
        self.budget.check()?;
        self.hold(bytes())
    }

    /// Notes the memory that the method holds, and checks it together with that of the others.
    pub fn hold(&mut self, bytes: usize) -> Result<(), Stop> {
        self.bytes = bytes;
        self.check_memory(bytes)
    }

    pub fn check_memory(&self, bytes: usize) -> Result<(), Stop> {
        self.budget.check_memory(bytes.saturating_add(self.bytes_elsewhere))
    }
}
