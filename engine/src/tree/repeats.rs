//! Recognises a model that an earlier round of the search has given.
//!
//! A model's fingerprint is the sum of the hashes of its atoms. Partial sums are kept along the
//! trail, so a model costs only as much as it differs from the last.

use rustc_hash::FxHashSet;

use super::candidate::Change;
use super::model::Model;

#[derive(Debug, Default)]
pub(super) struct SeenModels {
    fingerprints: FxHashSet<u128>,
    /// For each of the first events, the sum over the ordinary atoms derived up to there.
    sums: Vec<u128>,
}

impl SeenModels {
    /// Call it whenever the trail may have been cut back to this length.
    pub fn keep_events(&mut self, count: usize) {
        self.sums.truncate(count);
    }

    /// Says whether the model is new.
    pub fn insert(&mut self, model: &Model) -> bool {
        debug_assert!(model.omitted.is_empty(), "a search that enumerates shrinks no model");
        let (candidate, mut sum) = (&model.candidate, self.sums.last().copied().unwrap_or(0));
        let hash = |atom| model.hash(model.predicate(atom), atom);
        for event in &candidate.trail[self.sums.len()..] {
            if event.change == Change::Derived {
                // A fixed atom is in every model, and a constraint atom may have narrowed since.
                let layout = candidate.atoms.layout(event.atom);
                if layout.domains.is_empty() && !model.rules.is_fixed[layout.component] {
                    sum = sum.wrapping_add(hash(event.atom));
                }
            }
            self.sums.push(sum);
        }
        let constraint_atoms =
            model.rules.constraint_predicates.iter().flat_map(|&at| model.atoms(at));
        self.fingerprints.insert(constraint_atoms.map(hash).fold(sum, u128::wrapping_add))
    }

    pub fn bytes(&self) -> usize {
        size_of::<u128>() * (self.fingerprints.capacity() + self.sums.len())
    }

    pub fn len(&self) -> usize {
        self.fingerprints.len()
    }

    pub fn is_empty(&self) -> bool {
        self.fingerprints.is_empty()
    }
}
