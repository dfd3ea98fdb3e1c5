//! The parts of a program that can leave it without a model.

use rustc_hash::FxHashSet;

use super::negation::has_odd_loop;
use crate::program::{Clause, Graph};
use crate::term::Name;

/// Whether an instance of the clause can have the consequent `false`, as one whose conditions have
/// no instance does.
pub(crate) fn is_goal(clause: &Clause) -> bool {
    clause.head.iter().all(|disjunct| !disjunct.condition.is_empty())
}

/// The predicates that can refute the clauses with no goal clause: those with both signs, those
/// with constraint arguments, and those on a loop through `not` that may be odd.
///
/// If the part of a program that these and the goal clauses depend on has a stable model, the
/// whole program has one that extends it.
pub(crate) fn contentious<'a>(
    graph: &Graph,
    clause: impl Fn(usize) -> &'a Clause,
    declared: &FxHashSet<&Name>,
) -> Vec<usize> {
    let is_defined = |number: usize| !graph.definitions[number].is_empty();
    let can_clash = |&number: &usize| {
        let predicate = &graph.predicates[number];
        let has_opposite = || graph.number(&predicate.opposite()).is_some_and(is_defined);
        is_defined(number) && (declared.contains(&predicate.name) || has_opposite())
    };
    let mut found: Vec<usize> = (0..graph.predicates.len()).filter(can_clash).collect();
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
