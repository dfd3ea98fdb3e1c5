//! The clauses that wait to be given: mostly the lightest goes first, but now and then the oldest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::clause::{ClauseState, DerivedClause, Id, size};
use super::weight::Scale;
use super::{Saturation, SaturationSettings};
use crate::first_order::clauses::{Bank, Literal, Problem};

/// By two keys, and then by id.
type ClauseQueue = BinaryHeap<Reverse<(u64, Id)>>;

#[derive(Debug)]
pub(super) struct Passive {
    by_weight: Vec<(Scale, ClauseQueue)>,
    by_age: ClauseQueue,
    /// Clauses that may close a refutation at once.
    urgent: Vec<Id>,
    given: u32,
    given_for_weight: usize,
    settings: SaturationSettings,
}

impl Passive {
    pub fn new(problem: &Problem, settings: SaturationSettings) -> Self {
        let scales = settings.weighings.iter().map(|&weighing| Scale::new(problem, weighing));
        Self {
            by_weight: scales.map(|scale| (scale, ClauseQueue::new())).collect(),
            by_age: ClauseQueue::new(),
            urgent: Vec::new(),
            given: 0,
            given_for_weight: 0,
            settings,
        }
    }

    fn push(&mut self, bank: &Bank, id: Id, clause: &DerivedClause) {
        let entry = |first: u32, then: u32| Reverse((u64::from(first) << 32 | u64::from(then), id));
        let factor = if clause.is_goal { 1.0 } else { self.settings.axiom_factor };
        for (scale, queue) in &mut self.by_weight {
            let weight = factor * scale.weigh(bank, &clause.literals) as f32;
            queue.push(entry(weight as u32, clause.depth));
        }
        self.by_age.push(entry(clause.depth, size(bank, &clause.literals) as u32));
    }

    fn pop(&mut self, is_waiting: impl Fn(Id) -> bool) -> Option<Id> {
        if let Some(id) = std::iter::from_fn(|| self.urgent.pop()).find(|&id| is_waiting(id)) {
            return Some(id);
        }
        self.given = (self.given + 1) % (self.settings.lightest_per_oldest + 1);
        let queue = if self.given == 0 {
            &mut self.by_age
        } else {
            self.given_for_weight = (self.given_for_weight + 1) % self.by_weight.len();
            &mut self.by_weight[self.given_for_weight].1
        };
        std::iter::from_fn(|| queue.pop()).map(|Reverse((_, id))| id).find(|&id| is_waiting(id))
    }

    pub fn bytes(&self) -> usize {
        let by_weight = self.by_weight.iter().map(|(_, queue)| queue.len());
        16 * (self.by_age.len() + by_weight.sum::<usize>())
    }
}

impl Saturation {
    pub(super) fn queue(&mut self, id: Id) {
        let clause = &self.clauses[id as usize];
        let is_unit = clause.literals.len() == 1;
        self.passive.push(&self.bank, id, clause);
        if is_unit && self.may_conflict(self.clause(id).literals[0]) {
            self.passive.urgent.push(id);
        }
        if is_unit && self.settings.uses_passive_units {
            self.make_simplifier(id);
        }
    }

    /// Whether a unit clause is false by itself or by an active one. However heavy, it should not wait.
    fn may_conflict(&mut self, unit: Literal) -> bool {
        let Self { bank, unifier, .. } = self;
        if let Some([left, right]) = bank.sides(unit.atom()) {
            return !unit.is_positive() && unifier.unify(bank, (left, 0), (right, 0));
        }
        let mut partners = Vec::new();
        self.active.units[usize::from(!unit.is_positive())].unifiable(
            bank,
            unit.atom(),
            &mut partners,
        );
        self.steps += 4 * partners.len();
        partners.into_iter().any(|partner| {
            self.clauses[partner.clause as usize].state == ClauseState::Active
                && unifier.unify(bank, (unit.atom(), 0), (partner.term, 1))
        })
    }

    /// The next passive clause. One whose premise has since been found redundant is not needed.
    pub(super) fn next_given(&mut self) -> Option<Id> {
        let state = |id: Id| self.clauses[id as usize].state;
        self.passive.pop(|id| {
            let mut premises = self.clauses[id as usize].premises.into_iter().flatten();
            matches!(state(id), ClauseState::Passive | ClauseState::Simplifying)
                && premises.all(|premise| state(premise) != ClauseState::Retired)
        })
    }
}
