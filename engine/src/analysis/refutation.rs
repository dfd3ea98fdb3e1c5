//! The parts of a program that can leave it without a model.
//!
//! If the clauses that these parts depend on have a stable model, the whole program has one that
//! extends it.

use rustc_hash::FxHashSet;

use super::negation::has_odd_loop;
use crate::program::{Clause, Graph, Program};

/// Whether an instance of the clause can have the consequent `false`, as one whose conditions have
/// no instance does.
pub(crate) fn is_goal(clause: &Clause) -> bool {
    clause.head.iter().all(|disjunct| !disjunct.condition.is_empty())
}

/// Each `-p` with its `p`, where clauses derive both.
pub(crate) fn clashing(graph: &Graph) -> impl Iterator<Item = [usize; 2]> {
    let negative = graph.predicates.iter().enumerate().filter(|(_, predicate)| predicate.negative);
    let pairs = negative.filter_map(|(number, it)| Some([number, graph.number(&it.opposite())?]));
    pairs.filter(|pair| pair.iter().all(|&number| !graph.definitions[number].is_empty()))
}

/// The predicates with constraint arguments, and those on a loop through `not` that may be odd.
pub(crate) fn self_refuting<'a>(
    program: &Program,
    graph: &Graph,
    clause: impl Fn(usize) -> &'a Clause,
) -> Vec<usize> {
    let declared: FxHashSet<_> = program.declarations.iter().map(|it| &it.name).collect();
    let is_declared = |&number: &usize| declared.contains(&graph.predicates[number].name);
    let mut found: Vec<usize> = (0..graph.predicates.len()).filter(is_declared).collect();
    for component in graph.components.iter().filter(|component| !component.is_stratified) {
        let mut clauses = component.predicates.iter().flat_map(|&it| &graph.definitions[it]);
        let is_disjunctive = |&number: &usize| {
            clause(number).head.len() > 1 || clause(number).conditions().next().is_some()
        };
        if clauses.any(is_disjunctive) || has_odd_loop(graph, component) {
            found.extend(&component.predicates);
        }
    }
    found
}
