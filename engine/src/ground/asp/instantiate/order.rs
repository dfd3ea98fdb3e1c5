//! The order in which rules are instantiated.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::ground::asp::rule::Rule;

/// A strongly connected component of the dependency graph. A rule on no cycle is alone in one.
#[derive(Default)]
pub(super) struct Component<'r> {
    pub rules: Vec<&'r Rule>,
    /// The predicates that the rules both use and define.
    pub predicates: Vec<usize>,
}

/// Each comes after all the rules that define the other predicates that it uses.
pub(super) fn components(rules: &[Rule], predicates: usize) -> Vec<Component<'_>> {
    let mut needs = DiGraph::<(), ()>::new();
    (0..predicates + rules.len()).for_each(|_| _ = needs.add_node(()));
    for (number, rule) in rules.iter().enumerate() {
        let node = NodeIndex::new(predicates + number);
        rule.visit_uses(&mut |used, _| _ = needs.add_edge(node, NodeIndex::new(used), ()));
        for defined in rule.defined() {
            needs.add_edge(NodeIndex::new(defined), node, ());
        }
    }
    let component = |mut members: Vec<NodeIndex>| {
        members.sort_unstable();
        let mut component = Component::default();
        for member in members.into_iter().map(NodeIndex::index) {
            match member.checked_sub(predicates) {
                Some(rule) => component.rules.push(&rules[rule]),
                None => component.predicates.push(member),
            }
        }
        component
    };
    kosaraju_scc(&needs)
        .into_iter()
        .map(component)
        .filter(|component| !component.rules.is_empty())
        .collect()
}
