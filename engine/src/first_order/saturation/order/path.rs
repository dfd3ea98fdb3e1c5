//! The lexicographic path order, with the cases arranged as Löchner does for quadratic time.

use crate::first_order::clauses::{Bank, Term};

pub(super) struct PathOrder<'a> {
    pub bank: &'a Bank,
    pub ranks: &'a [u32],
    pub steps: &'a mut usize,
}

impl PathOrder<'_> {
    pub fn is_greater(&mut self, left: Term, right: Term) -> bool {
        *self.steps += 1;
        let bank = self.bank;
        if left == right || left.is_variable() {
            return false;
        } else if right.is_variable() {
            return bank.contains(left, right);
        }
        let (lefts, rights) = (bank.arguments(left), bank.arguments(right));
        let [left_rank, right_rank] = [left, right].map(|it| self.ranks[bank.symbol(it).index()]);
        if left_rank > right_rank {
            return self.is_above_all(left, rights);
        } else if left_rank < right_rank {
            return self.has_one_above(lefts, right);
        }
        let Some(at) = (0..lefts.len()).find(|&at| lefts[at] != rights[at]) else { return false };
        if self.is_greater(lefts[at], rights[at]) {
            self.is_above_all(left, &rights[at + 1..])
        } else {
            self.has_one_above(&lefts[at + 1..], right)
        }
    }

    fn is_above_all(&mut self, left: Term, rights: &[Term]) -> bool {
        rights.iter().all(|&right| self.is_greater(left, right))
    }

    fn has_one_above(&mut self, lefts: &[Term], right: Term) -> bool {
        lefts.iter().any(|&left| left == right || self.is_greater(left, right))
    }
}
