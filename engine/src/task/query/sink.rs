//! Passes answers to the caller, and counts the work that went into them.

use std::hash::BuildHasher;
use std::ops::{ControlFlow, Range};

use hashbrown::hash_table::{Entry, HashTable};
use rustc_hash::FxBuildHasher;

use super::Answer;
use crate::budget::{Budget, Halt};
use crate::task::Statistics;
use crate::term::{TermId, Terms};
use crate::tree::Counts;

/// Why a search for answers ended before it had them all.
#[derive(Debug, thiserror::Error)]
pub(super) enum Interrupt {
    #[error("enough answers")]
    Enough,
    #[error("its share of the work is used up")]
    OutOfWork,
    #[error("{0}")]
    Halted(Halt),
}

impl<T: Into<Halt>> From<T> for Interrupt {
    fn from(halt: T) -> Self {
        Interrupt::Halted(halt.into())
    }
}

pub(super) type Flow<T = ()> = Result<T, Interrupt>;

pub(super) struct Sink<'c> {
    pub budget: &'c Budget,
    pub count: u64,
    pub statistics: Statistics,
    /// Stands in for the time of the second step, and is the same in every run.
    pub clock: u64,
    receive: &'c mut dyn FnMut(Answer) -> ControlFlow<()>,
    limit: Option<u64>,
    /// The answers so far, one after the other, and the hash and place of each.
    texts: String,
    given: HashTable<(u64, Range<usize>)>,
}

const BYTES_PER_ANSWER: usize = 48;

pub(super) fn row_answer(row: &[TermId], terms: &Terms) -> Answer {
    Answer { values: row.iter().map(|&it| terms.text(it)).collect(), ..Answer::default() }
}

impl<'c> Sink<'c> {
    pub fn new(
        limit: Option<u64>,
        budget: &'c Budget,
        receive: &'c mut dyn FnMut(Answer) -> ControlFlow<()>,
    ) -> Self {
        let (statistics, texts, given) = Default::default();
        Self { budget, count: 0, clock: 0, statistics, receive, limit, texts, given }
    }

    pub fn give(&mut self, answer: Answer) -> Flow {
        self.count += 1;
        let is_refused = (self.receive)(answer).is_break();
        if is_refused || Some(self.count) == self.limit { Err(Interrupt::Enough) } else { Ok(()) }
    }

    /// Drops an answer that an earlier attempt has found.
    pub fn give_once(&mut self, answer: Answer) -> Flow {
        if self.remember(&answer)? { self.give(answer) } else { Ok(()) }
    }

    /// Notes that the answer is not to be given again. Says whether that is news.
    pub fn remember(&mut self, answer: &Answer) -> Flow<bool> {
        let start = self.texts.len();
        for part in answer.values.iter().chain(&answer.assumed) {
            self.texts.extend([part, "\n"]);
        }
        self.budget.check_memory(self.texts.len() + BYTES_PER_ANSWER * self.given.len())?;
        self.budget.tick()?;
        let (texts, range) = (&self.texts, start..self.texts.len());
        let hash = FxBuildHasher.hash_one(&texts[start..]);
        let is_same = |(_, other): &(u64, Range<usize>)| texts[other.clone()] == texts[start..];
        if let Entry::Vacant(entry) = self.given.entry(hash, is_same, |(hash, _)| *hash) {
            entry.insert((hash, range));
            return Ok(true);
        }
        self.texts.truncate(start);
        Ok(false)
    }

    pub fn give_row(&mut self, row: &[TermId], assumed: Vec<String>, terms: &Terms) -> Flow {
        self.give_once(Answer { assumed, ..row_answer(row, terms) })
    }

    /// Call it once for each search, when that is done with.
    pub fn tally(&mut self, counts: Counts) {
        self.statistics.atoms += counts.atoms;
        self.statistics.splits += counts.splits;
        self.statistics.failed_branches += counts.failed_branches;
    }
}
