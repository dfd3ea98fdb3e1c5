//! Sets of integers, as intervals in rising order with a gap between each two.

use smallvec::{SmallVec, smallvec};

use super::bound::{Bound, ONE, ZERO};

/// The least and the greatest member.
pub type Interval = (Bound, Bound);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Domain(SmallVec<[Interval; 1]>);

impl Domain {
    pub fn all() -> Self {
        Self::range(Bound::Inf, Bound::Sup)
    }

    pub fn boolean() -> Self {
        Self::range(ZERO, ONE)
    }

    pub fn single(value: Bound) -> Self {
        Self::range(value.clone(), value)
    }

    pub fn range(low: Bound, high: Bound) -> Self {
        if low <= high { Self(smallvec![(low, high)]) } else { Self::default() }
    }

    pub fn union_of(mut intervals: Vec<Interval>) -> Self {
        intervals.retain(|(low, high)| low <= high);
        intervals.sort();
        let mut merged = SmallVec::<[Interval; 1]>::new();
        for (low, high) in intervals {
            match merged.last_mut() {
                Some((_, last)) if low <= last.next() => *last = high.max(last.clone()),
                _ => merged.push((low, high)),
            }
        }
        Self(merged)
    }

    pub fn of_values(values: impl Iterator<Item = Bound>) -> Self {
        Self::union_of(values.map(|value| (value.clone(), value)).collect())
    }

    pub fn intervals(&self) -> &[Interval] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// `sup` if it is empty.
    pub fn low(&self) -> &Bound {
        self.0.first().map_or(&Bound::Sup, |(low, _)| low)
    }

    pub fn high(&self) -> &Bound {
        self.0.last().map_or(&Bound::Inf, |(_, high)| high)
    }

    pub fn hull(&self) -> Interval {
        (self.low().clone(), self.high().clone())
    }

    pub fn is_finite(&self) -> bool {
        self.low().is_finite() && self.high().is_finite()
    }

    /// The only member, if there is just one.
    pub fn value(&self) -> Option<&Bound> {
        match &self.0[..] {
            [(low, high)] if low == high => Some(low),
            _ => None,
        }
    }

    pub fn size(&self) -> Bound {
        self.0.iter().fold(ZERO, |size, (low, high)| &size + &(high - low).next())
    }

    /// The members of a finite domain.
    pub fn values(&self) -> impl Iterator<Item = Bound> {
        self.0.iter().flat_map(|(low, high)| {
            std::iter::successors(Some(low.clone()), move |it| (it < high).then(|| it.next()))
        })
    }

    pub fn contains(&self, value: &Bound) -> bool {
        let at = self.0.partition_point(|(_, high)| high < value);
        self.0.get(at).is_some_and(|(low, _)| low <= value)
    }

    pub fn intersection(&self, other: &Domain) -> Domain {
        let (mut common, mut left, mut right) = (SmallVec::new(), &self.0[..], &other.0[..]);
        while let ([(low, high), ..], [(other_low, other_high), ..]) = (left, right) {
            let (from, to) = (low.max(other_low), high.min(other_high));
            if from <= to {
                common.push((from.clone(), to.clone()));
            }
            if high < other_high { left = &left[1..] } else { right = &right[1..] }
        }
        Domain(common)
    }

    pub fn complement(&self) -> Domain {
        let (mut gaps, mut from) = (SmallVec::new(), Bound::Inf);
        for (low, high) in &self.0 {
            if low.is_finite() {
                gaps.push((from, low.previous()));
            }
            from = high.next();
        }
        if from != Bound::Sup {
            gaps.push((from, Bound::Sup));
        }
        Domain(gaps)
    }

    pub fn without(&self, value: &Bound) -> Domain {
        let others = smallvec![(Bound::Inf, value.previous()), (value.next(), Bound::Sup)];
        self.intersection(&Domain(others))
    }

    pub fn negated(&self) -> Domain {
        Domain(self.0.iter().rev().map(|(low, high)| (-high, -low)).collect())
    }

    pub fn shifted(&self, offset: &Bound) -> Domain {
        Domain(self.0.iter().map(|(low, high)| (low + offset, high + offset)).collect())
    }

    /// Each member, and its negation.
    pub fn mirrored(&self) -> Domain {
        Domain::union_of([self.intervals(), self.negated().intervals()].concat())
    }
}
