//! Why the atoms of a model are in it.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::atoms::AtomId;
use super::search::Search;
use super::subset::Runs;
use crate::budget::Halt;
use crate::proof::Instance;

/// An atom, the instance that derives it, and the positive antecedent of that.
#[derive(Clone, Debug)]
pub(crate) struct Derived {
    pub atom: AtomId,
    /// Of a constraint atom: the subsets that this step leaves it.
    pub(super) subsets: Option<Vec<Runs>>,
    /// None for an atom that was inserted, and for a choice among the values of a constraint atom.
    pub instance: Option<Instance>,
    /// Indexes into the derivation.
    pub premises: Vec<usize>,
}

impl Derived {
    /// Whether the search chose among the values of a constraint atom.
    pub fn is_choice(&self) -> bool {
        self.subsets.is_some() && self.instance.is_none()
    }
}

impl Search<'_> {
    /// The atom as the step leaves it.
    pub fn derived_text(&self, step: &Derived) -> String {
        step.subsets
            .as_ref()
            .map_or_else(|| self.text(step.atom), |it| self.text_with(step.atom, it))
    }

    /// At a model: a derivation of these distinct atoms that is not circular. They come first in it.
    ///
    /// It is found afresh from the model, so it is short, and uses no atom that turned out spare.
    pub fn derivation(&mut self, targets: &[AtomId]) -> Result<Vec<Derived>, Halt> {
        let rules = self.rules.clone();
        let cone = rules.graph.cone(targets.iter().map(|&atom| self.predicate(atom)));
        if self.policy.is_none() && rules.constraint_predicates.iter().any(|&it| cone[it]) {
            return self.retraced_derivation(targets);
        }
        let reduct = self.reduct(|rule| {
            rule.head
                .iter()
                .flat_map(|disjunct| &disjunct.atoms)
                .any(|head| cone[head.atom.predicate])
        })?;
        let facts: FxHashMap<AtomId, u32> =
            rules.facts.iter().rev().map(|&(clause, atom)| (atom, clause)).collect();
        let is_given = |atom: &AtomId| {
            facts.contains_key(atom) || rules.graph.definitions[self.predicate(*atom)].is_empty()
        };
        let mut users = FxHashMap::<AtomId, Vec<usize>>::default();
        let mut missing = vec![0; reduct.instances.len()];
        for (number, instance) in reduct.instances.iter().enumerate() {
            for atom in reduct.body(instance).iter().filter(|atom| !is_given(atom)) {
                users.entry(*atom).or_default().push(number);
                missing[number] += 1;
            }
        }
        let mut ready =
            VecDeque::from_iter((0..missing.len()).filter(|&number| missing[number] == 0));
        let mut makers = FxHashMap::default();
        while let Some(number) = ready.pop_front() {
            self.tick()?;
            let disjuncts = reduct.disjuncts(&reduct.instances[number]);
            for &atom in
                disjuncts.filter(|atoms| atoms.iter().all(|&atom| !self.is_spare(atom))).flatten()
            {
                makers.entry(atom).or_insert(number);
                for user in users.remove(&atom).unwrap_or_default() {
                    missing[user] -= 1;
                    ready.extend((missing[user] == 0).then_some(user));
                }
            }
        }

        let mut atoms = targets.to_vec();
        let mut numbers: FxHashMap<AtomId, usize> = atoms.iter().copied().zip(0..).collect();
        let mut derivation = Vec::new();
        while let Some(&atom) = atoms.get(derivation.len()) {
            let mut derived = Derived { atom, subsets: None, instance: None, premises: Vec::new() };
            if let Some(&clause) = facts.get(&atom) {
                derived.instance =
                    Some(Instance { clause: clause as usize, bindings: Box::default() });
            } else if let Some(maker) = makers.get(&atom).map(|&number| &reduct.instances[number]) {
                let bindings = reduct.bindings[maker.bindings.clone()].into();
                derived.instance = Some(Instance { clause: maker.clause, bindings });
                for &premise in reduct.body(maker) {
                    derived.premises.push(*numbers.entry(premise).or_insert_with(|| {
                        atoms.push(premise);
                        atoms.len() - 1
                    }));
                }
            }
            derivation.push(derived);
        }
        Ok(derivation)
    }
}
