//! Whether a `not` is stratified, and if not, the loop that it is on.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::program::{Atom, Clause, Component, Graph, Predicate, Program};
use crate::source::Span;

/// A loop of dependencies from a clause's consequent, through one of its `not`s, and back.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NegationLoop {
    /// The first step is the `not` itself. No loop through it is shorter.
    pub steps: Vec<LoopStep>,
    /// Whether an odd number of the steps go through `not`. Such a loop can leave no model.
    pub is_odd: bool,
    /// Whether any loop among the predicates that depend on each other here is odd.
    pub meets_odd_loop: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LoopStep {
    pub from: Predicate,
    pub link: Link,
    pub to: Predicate,
    pub clause: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Link {
    Needs,
    NeedsAbsent,
    /// The two are alternatives in one consequent.
    Alternative,
}

/// The loop through the `not` of `clause` that negates `negated`, or None if it is stratified.
pub fn negation_loop(program: &Program, clause: &Clause, negated: &Atom) -> Option<NegationLoop> {
    let graph = Graph::new(&program.clauses);
    let start = graph.number(&negated.predicate())?;
    let is_within = |number: usize| graph.component_of[number] == graph.component_of[start];
    let heads = |clause: &Clause| -> Vec<usize> {
        clause.head_atoms().filter_map(|atom| graph.number(&atom.predicate())).collect()
    };
    let targets = heads(clause);
    let mut reached_by = FxHashMap::from_iter([(start, None)]);
    let mut open = VecDeque::from([start]);
    let end = loop {
        let from = open.pop_front()?;
        if targets.contains(&from) {
            break from;
        }
        let needs = graph.dependencies[from].iter().map(|it| {
            (it.on, if it.is_negative { Link::NeedsAbsent } else { Link::Needs }, it.clause)
        });
        let splits =
            graph.definitions[from].iter().filter(|&&it| program.clauses[it].head.len() > 1);
        let alternatives = splits.flat_map(|&number| {
            heads(&program.clauses[number])
                .into_iter()
                .map(move |to| (to, Link::Alternative, number))
        });
        for (to, link, number) in needs.chain(alternatives).filter(|&(to, ..)| is_within(to)) {
            reached_by.entry(to).or_insert_with(|| {
                open.push_back(to);
                Some((from, link, program.clauses[number].span))
            });
        }
    };
    let step = |from: usize, link, to: usize, clause| {
        let (from, to) = (graph.predicates[from].clone(), graph.predicates[to].clone());
        LoopStep { from, link, to, clause }
    };
    let (mut steps, mut to) = (Vec::new(), end);
    while let Some((from, link, span)) = reached_by[&to] {
        steps.push(step(from, link, to, span));
        to = from;
    }
    steps.push(step(end, Link::NeedsAbsent, start, clause.span));
    steps.reverse();
    let is_odd = steps.iter().filter(|step| step.link == Link::NeedsAbsent).count() % 2 == 1;
    let meets_odd_loop = is_odd || has_odd_loop(&graph, graph.component(start));
    Some(NegationLoop { steps, is_odd, meets_odd_loop })
}

/// Tries to two-colour the predicates so that exactly the dependencies through `not` change the
/// colour. That fails if and only if some loop has an odd number of them.
pub(super) fn has_odd_loop(graph: &Graph, component: &Component) -> bool {
    let first = component.predicates[0];
    let mut sides = FxHashMap::from_iter([(first, false)]);
    let mut open = vec![first];
    while let Some(from) = open.pop() {
        let needs = graph.dependencies[from].iter();
        for need in needs.filter(|need| graph.component_of[need.on] == graph.component_of[first]) {
            let side = sides[&from] != need.is_negative;
            match sides.insert(need.on, side) {
                None => open.push(need.on),
                Some(known) if known != side => return true,
                Some(_) => {}
            }
        }
    }
    false
}
