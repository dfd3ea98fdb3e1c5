//! Which of the given clauses have had a part in a conflict.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::Clauses;
use super::trail::Trail;
use crate::sat::Lit;

/// A source is the assumption that a clause holds under.
#[derive(Default)]
pub(in crate::sat) struct Sources {
    /// By the clause's literals, in order.
    of: FxHashMap<Box<[Lit]>, Lit>,
    pub used: FxHashSet<Lit>,
    /// How many were used when their clauses were last dropped from `of`, and the lookups since.
    dropped: usize,
    lookups: usize,
    key: Vec<Lit>,
    pending: Vec<Lit>,
}

impl Sources {
    pub(super) fn register(&mut self, sorted: &[Lit], source: Lit) {
        self.of.entry(sorted.into()).or_insert(source);
    }

    /// Blames the clause, and all that made its literals false.
    pub(super) fn blame(&mut self, clause: &[Lit], trail: &mut Trail, clauses: &Clauses) {
        if self.used.len() > self.dropped && self.lookups > self.of.len() {
            self.of.retain(|_, source| !self.used.contains(source));
            self.of.shrink_to_fit();
            (self.dropped, self.lookups) = (self.used.len(), 0);
        }
        if self.of.is_empty() {
            return;
        }
        self.mark(clause.iter().copied());
        self.pending.extend(clause.iter().filter(|&&lit| trail.is_true(!lit)));
        while let Some(lit) = self.pending.pop() {
            if trail.blame(lit) {
                let reason = trail.reason(lit);
                let premises = clauses.premises(&reason);
                self.mark(premises.iter().copied().chain([!lit]));
                self.pending.extend(premises);
            }
        }
    }

    fn mark(&mut self, clause: impl Iterator<Item = Lit>) {
        self.lookups += 1;
        self.key.clear();
        self.key.extend(clause);
        self.key.sort_unstable();
        self.used.extend(self.of.get(&self.key[..]));
    }

    pub(super) fn bytes(&self) -> usize {
        64 * self.of.len()
    }
}
