//! Keeps a long antecedent from being joined anew for each of its atoms.
//!
//! Such a rule watches one of its ground atoms that has yet to be matched. Until that is, the rule
//! has no instance, and needs no plan. The watch moves on in a circle, so going back undoes nothing.

use rustc_hash::FxHashMap;

use super::atoms::State;
use super::branch::Branch;
use super::ending::Flow;
use super::rule::{AtomPattern, Goal, Rule};

/// A shorter antecedent is joined about as quickly as it is watched.
pub(super) const LONG_ANTECEDENT: usize = 32;

#[derive(Default)]
pub(super) struct Watches {
    /// By rule, the goal that it last lacked.
    goals: FxHashMap<usize, usize>,
}

impl Watches {
    /// Whether the rule lacks a ground atom, which will wake it when it is matched.
    pub fn lacks_atom(&mut self, branch: &mut Branch, number: usize, rule: &Rule) -> Flow<bool> {
        let start = self.goals.get(&number).copied().unwrap_or(0);
        for at in (start..rule.goals.len()).chain(0..start) {
            branch.tick(|| 0)?;
            let Goal::Atom { atom: AtomPattern { ground: Some(atom), .. }, .. } = rule.goals[at]
            else {
                continue;
            };
            let status = branch.model.candidate.atoms.status(atom);
            // The position of a constraint atom moves on when it is narrowed.
            let is_ahead = status.position() >= branch.join.visible
                && branch.model.candidate.atoms.layout(atom).domains.is_empty();
            if status.state() != State::Derived || is_ahead {
                self.goals.insert(number, at);
                return Ok(true);
            }
        }
        Ok(false)
    }
}
