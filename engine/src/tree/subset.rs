//! The subsets that constraint atoms hold: bit sets, with a trail.
//!
//! A domain of up to 64 values takes one word. A larger one takes a word for its least and greatest
//! member and then its bits, so that narrowing costs only as much as it removes.
//! A stored subset is never empty.

use smallvec::SmallVec;

/// Members are counted from the domain's first value. The end is not a member.
pub(super) type Run = (u32, u32);

/// A written subset: runs in rising order, none empty, that do not overlap.
pub(super) type Runs = SmallVec<[Run; 4]>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Domain {
    pub first: i64,
    pub size: u32,
    /// The words of the atom that come before those of this argument.
    pub offset: u32,
}

impl Domain {
    pub fn words(self) -> usize {
        if self.is_small() { 1 } else { 1 + self.size.div_ceil(64) as usize }
    }

    fn is_small(self) -> bool {
        self.size <= 64
    }

    pub fn value(self, member: u32) -> i64 {
        self.first + i64::from(member)
    }

    /// The values from `low` to `high` that are in the domain.
    #[inline]
    pub fn clip(self, low: i64, high: i64) -> Option<Run> {
        let start = low.saturating_sub(self.first).max(0);
        let end = high.saturating_sub(self.first).saturating_add(1).min(self.size.into());
        (start < end).then_some((start as u32, end as u32))
    }

    pub fn complement(self, runs: &[Run]) -> impl Iterator<Item = Run> {
        let starts = std::iter::once(0).chain(runs.iter().map(|&(_, end)| end));
        let ends = runs.iter().map(|&(start, _)| start).chain([self.size]);
        starts.zip(ends).filter(|(start, end)| start < end)
    }
}

/// Where one constraint argument of one atom is stored.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub at: usize,
    pub domain: Domain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fit {
    Inside,
    Across,
    Outside,
}

#[derive(Debug, Default)]
pub(super) struct Subsets {
    words: Vec<u64>,
    trail: Vec<(usize, u64)>,
}

#[inline]
fn mask((start, end): Run) -> u64 {
    (u64::MAX >> (64 - (end - start))) << start
}

#[inline]
fn union(runs: &[Run]) -> u64 {
    runs.iter().fold(0, |bits, &run| bits | mask(run))
}

/// The words that a run touches in a large cell, each with its bits of the run.
fn pieces(cell: Cell, (start, end): Run) -> impl Iterator<Item = (usize, u64)> {
    let words = if start < end { start / 64..end.div_ceil(64) } else { 0..0 };
    words.map(move |word| {
        let within = (start.saturating_sub(word * 64), (end - word * 64).min(64));
        (cell.at + 1 + word as usize, mask(within))
    })
}

impl Subsets {
    /// Adds full cells side by side, and says where they start.
    pub fn allocate(&mut self, domains: &[Domain]) -> usize {
        let start = self.words.len();
        for &domain in domains {
            if domain.is_small() {
                self.words.push(mask((0, domain.size)));
            } else {
                self.words.push(u64::from(domain.size - 1));
                let bits = pieces(Cell { at: 0, domain }, (0, domain.size));
                self.words.extend(bits.map(|(_, bits)| bits));
            }
        }
        start
    }

    /// The least and the greatest member.
    #[inline]
    pub fn ends(&self, cell: Cell) -> (u32, u32) {
        let word = self.words[cell.at];
        if cell.domain.is_small() {
            (word.trailing_zeros(), 63 - word.leading_zeros())
        } else {
            ((word >> 32) as u32, word as u32)
        }
    }

    /// The number of members of a small subset, and an upper bound for a large one.
    #[inline]
    pub fn width(&self, cell: Cell) -> u32 {
        if cell.domain.is_small() {
            return self.words[cell.at].count_ones();
        }
        let (least, greatest) = self.ends(cell);
        greatest - least + 1
    }

    #[inline]
    pub fn fit(&self, cell: Cell, written: &[Run]) -> Fit {
        let (has_inside, has_outside) = if cell.domain.is_small() {
            let (stored, written) = (self.words[cell.at], union(written));
            (stored & written != 0, stored & !written != 0)
        } else {
            let meets = |run| self.meets(cell, run);
            (written.iter().copied().any(meets), cell.domain.complement(written).any(meets))
        };
        match (has_inside, has_outside) {
            (false, _) => Fit::Outside,
            (true, true) => Fit::Across,
            (true, false) => Fit::Inside,
        }
    }

    fn meets(&self, cell: Cell, (start, end): Run) -> bool {
        let (least, greatest) = self.ends(cell);
        pieces(cell, (start.max(least), end.min(greatest + 1)))
            .any(|(at, bits)| self.words[at] & bits != 0)
    }

    /// Intersects the cell with a subset that it lies [`Fit::Across`].
    pub fn narrow(&mut self, cell: Cell, written: &[Run]) {
        if cell.domain.is_small() {
            return self.set(cell.at, self.words[cell.at] & union(written));
        }
        let (least, greatest) = self.ends(cell);
        for (start, end) in cell.domain.complement(written) {
            for (at, bits) in pieces(cell, (start.max(least), end.min(greatest + 1))) {
                self.set(at, self.words[at] & !bits);
            }
        }
        let bits = |word: u32| self.words[cell.at + 1 + word as usize];
        let mut occupied = (least / 64..=greatest / 64).filter(|&word| bits(word) != 0);
        let first = occupied.next().unwrap_or_default();
        let last = occupied.next_back().unwrap_or(first);
        let least = first * 64 + bits(first).trailing_zeros();
        let greatest = last * 64 + 63 - bits(last).leading_zeros();
        self.set(cell.at, u64::from(least) << 32 | u64::from(greatest));
    }

    #[inline]
    fn set(&mut self, at: usize, word: u64) {
        self.trail.push((at, std::mem::replace(&mut self.words[at], word)));
    }

    pub fn runs(&self, cell: Cell) -> Runs {
        let (least, greatest) = self.ends(cell);
        let first_word = cell.at + usize::from(!cell.domain.is_small());
        let mut runs = Runs::new();
        for word in least / 64..=greatest / 64 {
            let mut bits = self.words[first_word + word as usize];
            while bits != 0 {
                let start = bits.trailing_zeros();
                let end = start + (bits >> start).trailing_ones();
                bits &= !mask((start, end));
                match runs.last_mut() {
                    Some(last) if last.1 == word * 64 + start => last.1 = word * 64 + end,
                    _ => runs.push((word * 64 + start, word * 64 + end)),
                }
            }
        }
        runs
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (at, word) in self.trail.drain(mark..).rev() {
            self.words[at] = word;
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + size_of_val(&self.trail[..])
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn members(runs: &[Run]) -> BTreeSet<u32> {
        runs.iter().flat_map(|&(start, end)| start..end).collect()
    }

    #[test]
    fn bit_sets_agree_with_plain_sets() {
        let mut random = fastrand::Rng::with_seed(6);
        for size in [1, 2, 63, 64, 65, 128, 129, 200].repeat(50) {
            let mut subsets = Subsets::default();
            let domain = Domain { first: 1, size, offset: 0 };
            let cell = Cell { at: subsets.allocate(&[domain]), domain };
            let mut expected = members(&[(0, size)]);
            for _ in 0..6 {
                let cuts: BTreeSet<u32> = (0..4).map(|_| random.u32(0..=size)).collect();
                let cuts = Vec::from_iter(cuts);
                let written: Runs = cuts.chunks_exact(2).map(|two| (two[0], two[1])).collect();
                let common = &expected & &members(&written);
                match subsets.fit(cell, &written) {
                    Fit::Inside => assert_eq!(common, expected),
                    Fit::Outside => assert!(common.is_empty()),
                    Fit::Across => {
                        assert!(!common.is_empty() && common != expected);
                        subsets.narrow(cell, &written);
                        expected = common;
                    }
                }
                assert_eq!(members(&subsets.runs(cell)), expected);
                let ends = (*expected.first().unwrap(), *expected.last().unwrap());
                assert_eq!(subsets.ends(cell), ends);
            }
            subsets.undo(0);
            assert_eq!(subsets.runs(cell)[..], [(0, size)]);
        }
    }
}
