//! For which modes a predicate ends: what a hover shows.

use super::cache::Cache;
use super::decide::{Decider, EffortLevel, TerminationFinding};
use super::fuel::Fuel;
use super::logic::{EntryPoint, Logic};
use super::{Answer, wording};
use crate::budget::Budget;
use crate::program::{Predicate, Program};

const STEPS: u64 = 1_500_000;
/// With more arguments than this, only single inputs and all inputs together are tried.
const MOST_PAIRED: usize = 6;
const MOST_ENDING: usize = 4;
const MOST_LOOPING: usize = 2;

/// The modes with the fewest inputs for which the predicate ends, then those with the most for
/// which it loops. If there is neither, why not. Nothing for a predicate that reaches no recursion.
pub fn summary(program: &Program, predicate: &Predicate, budget: &Budget) -> Vec<Answer> {
    if !program.dialect().has_sld_trees || predicate.arity > 32 {
        return Vec::new();
    }
    let (logic, fuel, mut cache) = (Logic::new(program, &[]), Fuel::new(budget), Cache::default());
    let Some(procedure) =
        logic.find(predicate).filter(|&found| logic.component(found).reaches_recursion)
    else {
        return Vec::new();
    };
    let entry = |inputs: u64| {
        let inputs: Vec<_> = (0..predicate.arity).map(|at| inputs >> at & 1 == 1).collect();
        EntryPoint::of_mode(procedure, &inputs, None)
    };
    let modes: Vec<_> =
        input_sets(predicate.arity).into_iter().map(|inputs| (inputs, entry(inputs))).collect();
    let mut decider = Decider::new(
        &logic,
        &fuel,
        &mut cache,
        &modes.iter().map(|(_, entry)| entry).collect::<Vec<_>>(),
    );
    decider.allow(STEPS);
    let mut findings: Vec<(u64, &EntryPoint, TerminationFinding)> = Vec::new();
    let ends = |finding: &TerminationFinding| {
        matches!(finding, TerminationFinding::Finite | TerminationFinding::Exhausted)
    };
    for (inputs, entry) in &modes {
        if !findings.iter().any(|(fewer, _, finding)| ends(finding) && fewer & inputs == *fewer) {
            let effort = if decider.is_spent() { EffortLevel::Quick } else { EffortLevel::Usual };
            if effort == EffortLevel::Quick {
                decider.allow(1);
            }
            findings.push((*inputs, entry, decider.decide(entry, effort)));
        }
    }
    let looping =
        findings.iter().filter(|(.., finding)| matches!(finding, TerminationFinding::Infinite(_)));
    let widest = looping.clone().filter(|(inputs, ..)| {
        !looping.clone().any(|(more, ..)| more != inputs && more & inputs == *inputs)
    });
    let mut shown: Vec<_> = findings
        .iter()
        .filter(|(.., finding)| ends(finding))
        .take(MOST_ENDING)
        .chain(widest.take(MOST_LOOPING))
        .collect();
    if shown.is_empty() {
        shown.extend(findings.last());
    }
    shown
        .into_iter()
        .map(|(_, entry, finding)| wording::answer(program, &decider, entry, finding))
        .collect()
}

/// Sets of arguments, as bits, the smaller first.
fn input_sets(arity: usize) -> Vec<u64> {
    let all = (1 << arity) - 1;
    let mut sets = vec![0, all >> 1, all];
    for first in 0..arity {
        let seconds = if arity <= MOST_PAIRED { first..arity } else { first..first + 1 };
        sets.extend(seconds.map(|second| 1 << first | 1 << second));
    }
    sets.sort_unstable_by_key(|&set: &u64| (set.count_ones(), set));
    sets.dedup();
    sets
}
