//! Shares one thread between methods, in rounds of growing slices, until one has a verdict.

use crate::budget::{Budget, Halt, Stop};
use crate::task::ProveReport;
use crate::work::{Effort, Pause};

/// The steps in the first round's slice, for each share.
const FIRST_SLICE: u64 = 20_000;
/// Slices grow by a fraction, so that the last round before any limit is a small part of the run.
const GROWTH_DIVISOR: u64 = 6;
const LARGEST_SLICE: u64 = 1 << 40;

pub(super) trait Contender {
    /// Goes on from where it last paused. None if it has given up.
    fn run(&mut self, effort: &mut Effort) -> Result<Option<ProveReport>, Pause>;

    fn bytes(&self) -> usize;
}

struct Entry<'a> {
    contender: Box<dyn Contender + 'a>,
    share: u64,
    effort: Effort,
}

pub(super) struct Schedule<'a> {
    budget: &'a Budget,
    entries: Vec<Entry<'a>>,
}

impl<'a> Schedule<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self { budget, entries: Vec::new() }
    }

    /// It gets `share` parts of each round, and `head_start` more steps in the first.
    pub fn add(&mut self, contender: impl Contender + 'a, share: u64, head_start: u64) {
        let effort = Effort::new(self.budget, head_start);
        self.entries.push(Entry { contender: Box::new(contender), share, effort });
    }

    /// A method that gives up, or runs out of memory, leaves its time and memory to the others.
    pub fn run(mut self) -> Result<ProveReport, Halt> {
        let mut reason = Halt::Undecided("every method that applies has given up".into());
        let (mut slice, mut turn) = (FIRST_SLICE, 0);
        while !self.entries.is_empty() {
            if turn == self.entries.len() {
                (slice, turn) = (LARGEST_SLICE.min(slice + slice / GROWTH_DIVISOR), 0);
            }
            self.budget.check()?;
            let bytes: usize = self.entries.iter().map(|entry| entry.contender.bytes()).sum();
            let Entry { contender, share, effort } = &mut self.entries[turn];
            effort.bytes_elsewhere = bytes - contender.bytes();
            effort.grant(slice * *share);
            match contender.run(effort) {
                Ok(Some(report)) => return Ok(report),
                Ok(None) => _ = self.entries.remove(turn),
                Err(Pause::Slice) => turn += 1,
                Err(Pause::Stopped(Stop::Memory)) => {
                    reason = Stop::Memory.into();
                    self.entries.remove(turn);
                }
                Err(Pause::Stopped(stop)) => return Err(stop.into()),
            }
        }
        Err(reason)
    }
}
