//! Keeps a long antecedent from being joined anew for each of its atoms.
//!
//! Such a rule watches one of its ground atoms that has yet to be matched. Until that is, the rule
//! has no instance, and needs no plan. The watch moves on in a circle, so going back undoes nothing.

use super::atoms::State;
use super::rule::{AtomPattern, Goal, Rule};
use super::search::{Flow, Search};

/// A shorter antecedent is joined about as quickly as it is watched.
pub(super) const LONG_ANTECEDENT: usize = 32;

impl Search<'_> {
    /// Whether the rule lacks a ground atom, which will wake it when it is matched.
    pub(super) fn awaits_ground_atom(&mut self, number: usize, rule: &Rule) -> Flow<bool> {
        let start = self.watches.get(&number).copied().unwrap_or(0);
        for at in (start..rule.goals.len()).chain(0..start) {
            self.tick()?;
            let Goal::Atom { atom: AtomPattern { ground: Some(atom), .. }, .. } = rule.goals[at]
            else {
                continue;
            };
            let status = self.candidate.atoms.status(atom);
            // The position of a constraint atom moves on when it is narrowed.
            let is_ahead = status.position() >= self.join.visible
                && self.candidate.atoms.layout(atom).domains.is_empty();
            if status.state() != State::Derived || is_ahead {
                self.watches.insert(number, at);
                return Ok(true);
            }
        }
        Ok(false)
    }
}
