//! Which sizes to try for the sorts, and in which order.
//!
//! An element of a sort that is not *limited* can be copied, so a model stays one when that sort
//! grows. Such sorts grow one by one, and only when a refutation blames them. The limited sorts all
//! have the size of the whole model, which no sort may exceed.

use super::encode::EncodingSize;
use super::flatten::Flat;
use crate::first_order::clauses::{Problem, Sort, Sorts};

#[derive(Debug)]
pub(super) struct Sizes {
    pub of_sort: Vec<usize>,
    /// For a sort with only constants, their number: it has no use for more elements.
    useful: Vec<usize>,
    limited: Vec<Sort>,
    /// By sort: the cost of the encodings that blamed it since it last grew.
    waited: Vec<usize>,
    /// A function-free problem that has a model has one of at most this size.
    largest_needed: usize,
}

impl Sizes {
    pub fn smallest(problem: &Problem, sorts: &Sorts, flat: &Flat) -> Self {
        let bank = &problem.bank;
        let useful = |sort| match sorts.is_finite(bank, sort) {
            true => sorts.functions[sort].len().max(1),
            false => usize::MAX,
        };
        let mut sizes = Self {
            of_sort: flat.distinct.counts.iter().map(|&count| count.max(1)).collect(),
            waited: vec![0; sorts.count()],
            useful: (0..sorts.count()).map(useful).collect(),
            limited: (0..sorts.count()).filter(|&sort| sorts.is_limited[sort]).collect(),
            largest_needed: if problem.is_function_free() {
                bank.functions().count()
            } else {
                usize::MAX
            },
        };
        sizes.resize_limited(sizes.whole());
        sizes
    }

    /// The number of elements of the model.
    pub fn whole(&self) -> usize {
        self.of_sort.iter().copied().max().unwrap_or(1)
    }

    /// Gives the model at least so many elements, if sorts that are not limited cannot bring them.
    pub fn reach(&mut self, size: usize) {
        self.resize_limited(size.max(self.whole()));
    }

    pub fn has_limited(&self) -> bool {
        !self.limited.is_empty()
    }

    fn resize_limited(&mut self, size: usize) {
        self.limited.iter().for_each(|&sort| self.of_sort[sort] = size);
    }

    /// Moves on from sizes at which the blamed sorts were too small. False if none are left.
    pub fn grow(&mut self, flat: &Flat, blamed: &[Sort]) -> bool {
        let whole = self.whole();
        let most = if self.has_limited() { whole } else { usize::MAX };
        let mut growable = blamed.to_vec();
        growable.retain(|&sort| self.of_sort[sort] < self.useful[sort].min(most));
        if !growable.is_empty() {
            self.grow_cheapest(flat, growable);
        } else if self.has_limited() && whole < self.largest_needed {
            self.resize_limited(whole + 1);
        } else {
            return false;
        }
        true
    }

    /// Grows the sort that adds least to the encoding, and any other once waiting has cost about
    /// as much as growing it would.
    fn grow_cheapest(&mut self, flat: &Flat, mut sorts: Vec<Sort>) {
        /// With more sorts than this, comparing them would cost more than growing them all.
        const MAX_COMPARED: usize = 32;
        if sorts.len() <= MAX_COMPARED {
            let cost_now = EncodingSize::of(flat, &self.of_sort).steps();
            sorts.iter().for_each(|&sort| self.waited[sort] += cost_now / 2);
            let added_cost = |sort: Sort| {
                let mut sizes = self.of_sort.clone();
                sizes[sort] += 1;
                EncodingSize::of(flat, &sizes).steps() - cost_now
            };
            let least = sorts.iter().copied().map(added_cost).min().unwrap_or(0);
            sorts.retain(|&sort| added_cost(sort) <= least.max(self.waited[sort]));
        }
        for sort in sorts {
            self.of_sort[sort] += 1;
            self.waited[sort] = 0;
        }
    }
}
