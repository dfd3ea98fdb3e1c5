//! Why the atoms of a model are in it.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::derived::Derived;
use super::ids::AtomId;
use super::join::Join;
use super::model::Model;
use super::plans::Plans;
use super::reduct::Reduct;
use super::retrace::retraced_derivation;
use crate::budget::Halt;
use crate::proof::Instance;

/// A derivation of these distinct atoms that is not circular. They come first in it.
///
/// It is found afresh from the model, so it is short, and uses no atom that the model omits.
pub(crate) fn derivation(model: &mut Model, targets: &[AtomId]) -> Result<Vec<Derived>, Halt> {
    let rules = model.rules.clone();
    let cone = rules.graph.cone(targets.iter().map(|&atom| model.predicate(atom)));
    if !model.is_partial && rules.constraint_predicates.iter().any(|&at| cone[at]) {
        return retraced_derivation(model, targets);
    }
    let (mut join, mut plans) =
        (Join::new(&rules.all, model.budget.clone()), Plans::new(&rules.all));
    let reduct = Reduct::new(model, &mut join, &mut plans, |rule| {
        rule.head.iter().flat_map(|disjunct| &disjunct.atoms).any(|head| cone[head.atom.predicate])
    })?;
    let facts: FxHashMap<AtomId, u32> =
        rules.facts.iter().rev().map(|&(clause, atom)| (atom, clause)).collect();
    let is_given = |atom: &AtomId| {
        facts.contains_key(atom) || rules.graph.definitions[model.predicate(*atom)].is_empty()
    };
    let mut users = FxHashMap::<AtomId, Vec<usize>>::default();
    let mut missing = vec![0; reduct.instances.len()];
    for (number, instance) in reduct.instances.iter().enumerate() {
        for atom in reduct.body(instance).iter().filter(|atom| !is_given(atom)) {
            users.entry(*atom).or_default().push(number);
            missing[number] += 1;
        }
    }
    let mut ready = VecDeque::from_iter((0..missing.len()).filter(|&number| missing[number] == 0));
    let mut makers = FxHashMap::default();
    while let Some(number) = ready.pop_front() {
        model.budget.tick()?;
        let disjuncts = reduct.disjuncts(&reduct.instances[number]);
        for &atom in
            disjuncts.filter(|atoms| atoms.iter().all(|&atom| !model.is_omitted(atom))).flatten()
        {
            makers.entry(atom).or_insert(number);
            for user in users.remove(&atom).unwrap_or_default() {
                missing[user] -= 1;
                if missing[user] == 0 {
                    ready.push_back(user);
                }
            }
        }
    }

    let mut atoms = targets.to_vec();
    let mut numbers: FxHashMap<AtomId, usize> = atoms.iter().copied().zip(0..).collect();
    let mut derivation = Vec::new();
    while let Some(&atom) = atoms.get(derivation.len()) {
        let mut derived = Derived { atom, subsets: None, instance: None, premises: Vec::new() };
        if let Some(&clause) = facts.get(&atom) {
            derived.instance = Some(Instance { clause: clause as usize, bindings: Box::default() });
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
