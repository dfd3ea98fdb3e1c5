//! Lets the instances of a statement that have the same long disjunction share it.
//!
//! A solver needs "the body holds, and no other head does" for each head of each rule. With the bodies
//! gathered in one hidden atom, it needs that only once for each head.

use rustc_hash::FxHashMap;

use super::atoms::{AtomId, State};
use super::formula::Literal;
use super::program::{GroundProgram, Rules};
use crate::budget::{Budget, Stop};

/// A hidden atom hampers symmetry detection, so it must save at least this many head atoms.
const LEAST_SAVING: usize = 16;

impl GroundProgram {
    /// The models stay the same, but for hidden atoms. It is no longer fit for printing.
    pub(super) fn factor_disjunctions(&mut self, budget: &Budget) -> Result<(), Stop> {
        let mut counts = FxHashMap::<_, usize>::default();
        for rule in self.rules.list.iter().filter(|rule| self.rules.head(rule).len() > 2) {
            budget.tick_holding(|| self.bytes() + 40 * counts.capacity())?;
            *counts.entry((rule.origin(), self.rules.head(rule))).or_default() += 1;
        }
        counts.retain(|(_, head), count| (*count - 1) * (head.len() - 1) >= LEAST_SAVING);
        if counts.is_empty() {
            return Ok(());
        }
        let predicate = self.atoms.hidden_predicate(1);
        self.atoms.relations[predicate].is_recursive = true;
        let (mut factored, mut gatherers) = (Rules::default(), FxHashMap::<_, AtomId>::default());
        for rule in &self.rules.list {
            budget.tick_holding(|| self.bytes() + factored.bytes())?;
            let (origin, head) = (rule.origin(), self.rules.head(rule));
            let mut atoms = Vec::from_iter(head.iter().filter_map(|head| head.as_atom()));
            if counts.contains_key(&(origin, head)) {
                let number = self.values.integer(gatherers.len() as i32);
                let gatherer = *gatherers.entry((origin, head)).or_insert_with(|| {
                    let gatherer = self.atoms.intern(predicate, &[number]);
                    self.atoms.derive(gatherer, State::Possible);
                    factored.add(origin, false, &atoms, [Literal::atom(gatherer)]);
                    gatherer
                });
                atoms = vec![gatherer];
            }
            factored.add(origin, rule.is_choice(), &atoms, self.rules.body(rule).iter().copied());
        }
        self.rules = factored;
        Ok(())
    }
}
