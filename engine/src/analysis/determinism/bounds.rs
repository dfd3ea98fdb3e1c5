//! Comparisons of the form `x + a < y + b` over the integers, and whether they can all hold.

use crate::term::Comparison;

/// An unknown plus a constant. Unknown number 0 is zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct OffsetUnknown {
    pub unknown: usize,
    pub offset: i128,
}

impl OffsetUnknown {
    pub fn constant(value: i64) -> Self {
        Self { unknown: 0, offset: value.into() }
    }

    pub fn plus(self, offset: i128) -> Self {
        Self { offset: self.offset + offset, ..self }
    }
}

/// With more unknowns the comparisons are taken to be satisfiable, since the work is cubic.
const MAX_UNKNOWNS: usize = 200;

#[derive(Default)]
pub(super) struct DifferenceConstraints {
    at_most: Vec<(OffsetUnknown, OffsetUnknown)>,
    different: Vec<(OffsetUnknown, OffsetUnknown)>,
}

impl DifferenceConstraints {
    pub fn add(&mut self, left: OffsetUnknown, comparison: Comparison, right: OffsetUnknown) {
        match comparison {
            Comparison::Equal => self.at_most.extend([(left, right), (right, left)]),
            Comparison::NotEqual => self.different.push((left, right)),
            Comparison::Less => self.at_most.push((left.plus(1), right)),
            Comparison::LessOrEqual => self.at_most.push((left, right)),
            Comparison::Greater => self.at_most.push((right.plus(1), left)),
            Comparison::GreaterOrEqual => self.at_most.push((right, left)),
        }
    }

    /// False only if no values satisfy them.
    pub fn may_hold(mut self, unknowns: usize) -> bool {
        if unknowns > MAX_UNKNOWNS {
            return true;
        }
        while let Some(greatest) = self.greatest_differences(unknowns) {
            let is_at_most = |left: OffsetUnknown, right: OffsetUnknown| {
                greatest[left.unknown][right.unknown]
                    .is_some_and(|difference| difference + left.offset <= right.offset)
            };
            // Where `x <= y` is known, `x != y` makes it `x < y`.
            let known = self.at_most.len();
            self.different.retain(|&(left, right)| {
                let mut orders = [(left, right), (right, left)].into_iter();
                let ordered = orders.find(|&(less, more)| is_at_most(less, more));
                self.at_most.extend(ordered.map(|(less, more)| (less.plus(1), more)));
                ordered.is_none()
            });
            if self.at_most.len() == known {
                return true;
            }
        }
        false
    }

    /// The most that each unknown can exceed each other one, by Floyd and Warshall's method.
    fn greatest_differences(&self, unknowns: usize) -> Option<Vec<Vec<Option<i128>>>> {
        let mut greatest = vec![vec![None; unknowns]; unknowns];
        let lower = |known: &mut Option<i128>, bound| {
            *known = Some(known.map_or(bound, |known: i128| known.min(bound)));
        };
        (0..unknowns).for_each(|unknown| greatest[unknown][unknown] = Some(0));
        for (left, right) in &self.at_most {
            lower(&mut greatest[left.unknown][right.unknown], right.offset - left.offset);
        }
        for via in 0..unknowns {
            for (from, to) in (0..unknowns).flat_map(|from| (0..unknowns).map(move |to| (from, to)))
            {
                if let Some((first, second)) = greatest[from][via].zip(greatest[via][to]) {
                    lower(&mut greatest[from][to], first + second);
                }
            }
            if (0..unknowns).any(|unknown| greatest[unknown][unknown] < Some(0)) {
                return None;
            }
        }
        Some(greatest)
    }
}
