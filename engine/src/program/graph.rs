//! Which predicates depend on which.

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::{Atom, Clause, Control, Literal, LiteralKind, Predicate};

/// An edge from a head predicate to a predicate that one of its clauses needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dependency {
    pub on: usize,
    /// Through `not`, or through a condition: the predicate must be complete first.
    pub is_negative: bool,
    /// An index into the clauses that the graph was made from.
    pub clause: usize,
}

/// Predicates that depend on each other. The heads of one disjunction do.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Component {
    pub predicates: Vec<usize>,
    pub is_recursive: bool,
    /// Whether no loop inside it goes through `not`.
    pub is_stratified: bool,
    /// Whether its atoms follow with no split, and so are the same in every model.
    pub is_fixed: bool,
}

/// Predicates are numbered in order of first occurrence. A component comes after all that it needs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Graph {
    pub predicates: Vec<Predicate>,
    /// For each predicate, the clauses that have it in their consequent.
    pub definitions: Vec<Vec<usize>>,
    pub dependencies: Vec<Vec<Dependency>>,
    pub component_of: Vec<usize>,
    pub components: Vec<Component>,
    numbers: FxHashMap<Predicate, usize>,
}

impl Graph {
    pub fn new(clauses: &[Clause]) -> Self {
        Self::of(clauses)
    }

    pub(crate) fn of<'a>(clauses: impl IntoIterator<Item = &'a Clause>) -> Self {
        let mut graph = Graph::default();
        let mut siblings = Vec::new();
        let mut chosen = Vec::new();
        let mut heads = Vec::new();
        for (index, clause) in clauses.into_iter().enumerate() {
            heads.clear();
            heads.extend(clause.head_atoms().map(|atom| graph.add(atom)));
            heads.sort_unstable();
            heads.dedup();
            heads.iter().for_each(|&head| graph.definitions[head].push(index));
            if clause.head.len() > 1 || clause.conditions().next().is_some() {
                chosen.extend_from_slice(&heads);
                siblings
                    .extend(heads.windows(2).flat_map(|two| [(two[0], two[1]), (two[1], two[0])]));
            }
            clause.body.iter().for_each(|literal| graph.depend(&heads, literal, false, index));
            clause.conditions().for_each(|literal| graph.depend(&heads, literal, true, index));
        }
        graph.find_components(&siblings);
        graph.classify(&chosen);
        graph
    }

    /// None if no clause mentions the predicate.
    pub fn number(&self, predicate: &Predicate) -> Option<usize> {
        self.numbers.get(predicate).copied()
    }

    pub fn component(&self, predicate: usize) -> &Component {
        &self.components[self.component_of[predicate]]
    }

    /// For each predicate, whether it is one of `roots`, or they depend on it.
    pub fn cone(&self, roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut reached = vec![false; self.predicates.len()];
        let mut open: Vec<usize> = roots.into_iter().collect();
        while let Some(next) = open.pop() {
            if !reached[next] {
                for &member in &self.component(next).predicates {
                    reached[member] = true;
                    open.extend(self.dependencies[member].iter().map(|dependency| dependency.on));
                }
            }
        }
        reached
    }

    fn add(&mut self, atom: &Atom) -> usize {
        *self.numbers.entry(atom.predicate()).or_insert_with_key(|predicate| {
            self.predicates.push(predicate.clone());
            self.definitions.push(Vec::new());
            self.dependencies.push(Vec::new());
            self.predicates.len() - 1
        })
    }

    fn depend(&mut self, heads: &[usize], literal: &Literal, is_negative: bool, clause: usize) {
        match &literal.kind {
            LiteralKind::Atom(atom) | LiteralKind::Not(atom) => {
                let is_negative = is_negative || literal.negated().is_some();
                let dependency = Dependency { on: self.add(atom), is_negative, clause };
                heads.iter().for_each(|&head| self.dependencies[head].push(dependency));
            }
            LiteralKind::Control(control, parts) => {
                for inner in parts.iter().flatten() {
                    self.depend(heads, inner, is_negative || *control == Control::Not, clause);
                }
            }
            LiteralKind::Compare(..) | LiteralKind::Successor(_) => {}
        }
    }

    fn find_components(&mut self, siblings: &[(usize, usize)]) {
        let mut edges = DiGraph::<(), ()>::with_capacity(self.predicates.len(), 0);
        self.predicates.iter().for_each(|_| _ = edges.add_node(()));
        let needs = self.dependencies.iter().enumerate().flat_map(|(head, dependencies)| {
            dependencies.iter().map(move |dependency| (head, dependency.on))
        });
        for (from, to) in needs.chain(siblings.iter().copied()) {
            edges.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
        }
        self.component_of = vec![0; self.predicates.len()];
        // Unlike petgraph's Tarjan, its Kosaraju does not recurse.
        for members in petgraph::algo::kosaraju_scc(&edges) {
            let mut predicates: Vec<usize> = members.iter().map(|node| node.index()).collect();
            predicates.sort_unstable();
            predicates.iter().for_each(|&member| self.component_of[member] = self.components.len());
            let (is_stratified, is_fixed) = (true, true);
            self.components.push(Component {
                predicates,
                is_recursive: false,
                is_stratified,
                is_fixed,
            });
        }
    }

    fn classify(&mut self, chosen: &[usize]) {
        chosen.iter().for_each(|&head| self.components[self.component_of[head]].is_fixed = false);
        for number in 0..self.components.len() {
            let mut component = std::mem::take(&mut self.components[number]);
            for dependency in component.predicates.iter().flat_map(|&head| &self.dependencies[head])
            {
                let needed = self.component_of[dependency.on];
                if needed == number {
                    component.is_recursive = true;
                    component.is_stratified &= !dependency.is_negative;
                } else {
                    component.is_fixed &= self.components[needed].is_fixed;
                }
            }
            component.is_fixed &= component.is_stratified;
            self.components[number] = component;
        }
    }
}
