//! Sets of integers.

use std::ops::RangeInclusive;

/// The first and last value of each run, in order, with a gap between any two runs.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::proof) struct IntegerSet(Vec<(i64, i64)>);

impl From<RangeInclusive<i64>> for IntegerSet {
    fn from(range: RangeInclusive<i64>) -> Self {
        Self::from_runs(vec![range.into_inner()])
    }
}

impl IntegerSet {
    /// The runs may be empty, overlap and come in any order.
    pub fn from_runs(mut runs: Vec<(i64, i64)>) -> Self {
        runs.retain(|(first, last)| first <= last);
        runs.sort();
        runs.dedup_by(|(first, last), (_, kept_last)| {
            let touches = *first <= kept_last.saturating_add(1);
            if touches {
                *kept_last = (*kept_last).max(*last);
            }
            touches
        });
        Self(runs)
    }

    pub fn runs(&self) -> &[(i64, i64)] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, value: i64) -> bool {
        let at = self.0.partition_point(|&(_, last)| last < value);
        self.0.get(at).is_some_and(|&(first, _)| first <= value)
    }

    pub fn single(&self) -> Option<i64> {
        match self.0[..] {
            [(first, last)] if first == last => Some(first),
            _ => None,
        }
    }

    pub fn union(&self, other: &IntegerSet) -> IntegerSet {
        Self::from_runs([&self.0[..], &other.0].concat())
    }

    pub fn complement(&self) -> IntegerSet {
        debug_assert!(self.0.is_sorted_by(|(_, last), (first, _)| last.saturating_add(1) < *first));
        let firsts = self.0.iter().map(|(_, last)| last.checked_add(1));
        let lasts = self.0.iter().map(|(first, _)| first.checked_sub(1));
        let gaps = [Some(i64::MIN)].into_iter().chain(firsts).zip(lasts.chain([Some(i64::MAX)]));
        Self(gaps.filter_map(|(first, last)| first.zip(last)).collect())
    }

    pub fn intersection(&self, other: &IntegerSet) -> IntegerSet {
        self.complement().union(&other.complement()).complement()
    }

    pub fn is_inside(&self, other: &IntegerSet) -> bool {
        self.intersection(other) == *self
    }

    pub fn meets(&self, other: &IntegerSet) -> bool {
        !self.intersection(other).is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(mask: u8) -> IntegerSet {
        IntegerSet::from_runs(
            (0..5).filter(|bit| mask >> bit & 1 == 1).map(|bit| (bit, bit)).collect(),
        )
    }

    #[test]
    fn operations_agree_with_bit_masks() {
        for (left, right) in (0..32).flat_map(|left| (0..32).map(move |right| (left, right))) {
            assert_eq!(of(left).union(&of(right)), of(left | right));
            assert_eq!(of(left).intersection(&of(right).complement()), of(left & !right));
            assert_eq!(of(left).is_inside(&of(right)), left & !right == 0);
        }
        assert_eq!(IntegerSet::from(i64::MIN..=i64::MAX).complement(), IntegerSet::default());
    }
}
