//! Which instance made each step, and from which events. Cores, backjumping and trees read this.

use super::ids::TrailIndex;
use crate::term::TermId;

/// A stack of records. Each is a rule, a count, that many premises and, for a tree, the bindings.
#[derive(Debug, Default)]
pub(super) struct Records(Vec<u32>);

impl Records {
    #[inline]
    pub fn add(&mut self, rule: usize, premises: impl Iterator<Item = TrailIndex>) -> u32 {
        let start = self.0.len();
        self.0.extend([rule as u32, 0]);
        self.0.extend(premises);
        self.0[start + 1] = (self.0.len() - start - 2) as u32;
        start as u32
    }

    /// Right after [`add`](Self::add), these are the record's own bindings.
    pub fn add_bindings(&mut self, bindings: impl Iterator<Item = TermId>) -> u32 {
        let start = self.0.len();
        self.0.extend(bindings.map(|term| term.0));
        start as u32
    }

    #[inline]
    pub fn rule(&self, record: u32) -> usize {
        self.0[record as usize] as usize
    }

    #[inline]
    pub fn premises(&self, record: u32) -> &[TrailIndex] {
        &self.0[record as usize + 2..][..self.0[record as usize + 1] as usize]
    }

    /// Where the record's own bindings start.
    pub fn bindings_of(&self, record: u32) -> u32 {
        record + 2 + self.premises(record).len() as u32
    }

    pub fn bindings(&self, start: u32, count: usize) -> Box<[TermId]> {
        self.0[start as usize..][..count].iter().map(|&word| TermId(word)).collect()
    }

    #[inline]
    pub fn mark(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn undo(&mut self, mark: usize) {
        self.0.truncate(mark);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }
}
