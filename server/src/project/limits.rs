//! The limits of a run.

use std::time::Duration;

use mgtp_engine::budget::Budget;

/// The stack that a thread needs to run the engine on the most deeply nested input.
pub const STACK_BYTES: usize = 256 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Limits {
    pub time: Option<Duration>,
    pub memory_mib: Option<u64>,
}

impl Limits {
    /// A time limit, if `seconds` is a positive number.
    pub fn duration(seconds: f64) -> Option<Duration> {
        (seconds > 0.0).then(|| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
    }

    pub fn bytes(mib: u64) -> usize {
        usize::try_from(mib.saturating_mul(1 << 20)).unwrap_or(usize::MAX)
    }

    /// A budget whose time starts now.
    pub fn budget(&self, default_memory_mib: u64) -> Budget {
        let bytes = Self::bytes(self.memory_mib.unwrap_or(default_memory_mib));
        let budget = Budget::unlimited().with_memory(bytes);
        match self.time {
            Some(limit) => budget.with_time(limit),
            None => budget,
        }
    }
}
