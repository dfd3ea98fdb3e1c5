//! Hashes that cover a procedure and all that it calls, and nothing of where they stand in the text.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::row::RowToken;
use super::{Logic, ProcedureId};

pub fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Logic {
    /// `names` holds a hash of each symbol. The components that this one calls are done.
    pub(super) fn fingerprint(&mut self, members: &[ProcedureId], names: &[u64]) {
        // A member's hash depends on the whole component's, so calls within the component are
        // hashed by the callee's index in it.
        for (at, &procedure) in members.iter().enumerate() {
            self.procedures[procedure].fingerprint = at as u64;
        }
        let mut words = vec![
            self.language as u64,
            self.has_fractions.into(),
            self.has_floats.into(),
            self.has_infinity.into(),
            self.has_chance.into(),
        ];
        for &id in members {
            let it = &self.procedures[id];
            words.push(hash((&it.predicate, it.role, it.rules.len(), it.is_tabled, it.is_ranked)));
            for rule in self.rules_of(id) {
                words.push((rule.body.len() as u64) << 1 | u64::from(rule.only_matches));
                self.add_row(&rule.head, names, &mut words);
                for goal in &rule.body {
                    let callee = goal.callee().map(|callee| self.procedures[callee].fingerprint);
                    words.push(callee.unwrap_or_else(|| hash(goal.kind)));
                    self.add_row(&goal.arguments, names, &mut words);
                }
            }
        }
        let whole = hash(words);
        for (at, &procedure) in members.iter().enumerate() {
            self.procedures[procedure].fingerprint = whole.wrapping_add(at as u64);
        }
    }

    fn add_row(&self, row: &[RowToken], names: &[u64], words: &mut Vec<u64>) {
        words.push(row.len() as u64);
        for &token in row {
            match token {
                RowToken::Variable(number) | RowToken::Opaque(number) => {
                    words.push(2 * u64::from(number))
                }
                RowToken::Integer(value) => words.extend([1, value as u64]),
                RowToken::Functor(functor) => {
                    let skeleton = self.skeleton.get(&functor).copied().unwrap_or(0);
                    words.extend([
                        3 + 2 * u64::from(functor.arity),
                        names[functor.symbol as usize],
                        skeleton,
                    ]);
                }
            }
        }
    }
}
