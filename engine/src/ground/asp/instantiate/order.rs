//! The order in which rules are instantiated.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::ground::asp::rule::Rule;

/// Rules that depend on each other. One that nothing in it depends on stands alone.
#[derive(Default)]
pub(super) struct Component<'r> {
    pub rules: Vec<&'r Rule>,
    /// Those that the rules both use and define.
    pub predicates: Vec<usize>,
}

/// Each comes after all the rules that define the other predicates that it uses.
pub(super) fn components(rules: &[Rule], predicates: usize) -> Vec<Component<'_>> {
    let mut needs = DiGraph::<(), ()>::new();
    (0..predicates + rules.len()).for_each(|_| _ = needs.add_node(()));
    for (number, rule) in rules.iter().enumerate() {
        let own = NodeIndex::new(predicates + number);
        rule.visit_uses(&mut |used, _| _ = needs.add_edge(own, NodeIndex::new(used), ()));
        rule.defined().into_iter().for_each(|it| _ = needs.add_edge(NodeIndex::new(it), own, ()));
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
    kosaraju_scc(&needs).into_iter().map(component).filter(|own| !own.rules.is_empty()).collect()
}
