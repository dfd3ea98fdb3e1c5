//! What lies on a cycle of dependencies.

use std::hash::Hash;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Stop};
use crate::ground::formula::{Literal, Subject};
use crate::ground::program::{GroundProgram, Origin};
use crate::program::asp::Sign;

/// For each vertex on a cycle, the number of its strongly connected component.
type Components<V> = FxHashMap<V, usize>;

struct Dependencies<'b, V> {
    budget: &'b Budget,
    held: usize,
    graph: DiGraph<V, ()>,
    vertices: FxHashMap<V, NodeIndex>,
    edges: FxHashSet<[NodeIndex; 2]>,
}

impl<'b, V: Copy + Eq + Hash> Dependencies<'b, V> {
    fn new(ground: &GroundProgram, budget: &'b Budget) -> Self {
        let (graph, vertices, edges) = Default::default();
        Self { budget, held: ground.bytes(), graph, vertices, edges }
    }

    fn add(&mut self, from: V, to: V) -> Result<(), Stop> {
        let ends = [from, to]
            .map(|end| *self.vertices.entry(end).or_insert_with(|| self.graph.add_node(end)));
        if self.edges.insert(ends) {
            self.graph.add_edge(ends[0], ends[1], ());
        }
        self.budget.tick_holding(|| self.held + 100 * self.edges.len())
    }

    fn cycles(&self) -> Components<V> {
        let mut components = Components::default();
        for (number, members) in kosaraju_scc(&self.graph).into_iter().enumerate() {
            if members.len() > 1 {
                components.extend(members.into_iter().map(|member| (self.graph[member], number)));
            }
        }
        components
    }
}

/// The positive cycles among atoms and formulas.
pub(super) struct Cycles(Components<Literal>);

impl Cycles {
    pub fn new(ground: &GroundProgram, budget: &Budget) -> Result<Self, Stop> {
        let may_recur = |literal: &Literal| {
            literal.sign() == Sign::Plain
                && literal.as_atom().is_none_or(|atom| ground.atoms.relation(atom).is_recursive)
        };
        let mut needs = Dependencies::new(ground, budget);
        for rule in &ground.rules.list {
            for head in ground.rules.head(rule).iter().copied().filter(may_recur) {
                for needed in ground.rules.body(rule).iter().copied().filter(may_recur) {
                    needs.add(head, needed)?;
                }
            }
        }
        for node in 0..ground.formulas.nodes.len() {
            for operand in ground.formulas.operands(node).into_iter().filter(may_recur) {
                needs.add(Literal::node(node), operand)?;
            }
        }
        Ok(Self(needs.cycles()))
    }

    pub fn joins(&self, one: Literal, other: Literal) -> bool {
        self.0.get(&one).is_some_and(|number| self.0.get(&other) == Some(number))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Vertex {
    Statement(Origin),
    Predicate(usize),
    Node(usize),
}

/// The statements that depend on a predicate that they derive, with `not` or without.
pub(super) fn recursive_statements(
    ground: &GroundProgram,
    budget: &Budget,
) -> Result<FxHashSet<Origin>, Stop> {
    let vertex = |literal: Literal| match literal.subject() {
        Subject::Atom(atom) => Vertex::Predicate(ground.atoms.predicate_of(atom)),
        Subject::Node(node) => Vertex::Node(node),
    };
    let mut needs = Dependencies::new(ground, budget);
    for rule in ground.rules.list.iter().filter(|rule| !ground.rules.head(rule).is_empty()) {
        let statement = Vertex::Statement(rule.origin());
        ground.rules.head(rule).iter().try_for_each(|&head| needs.add(vertex(head), statement))?;
        ground.rules.body(rule).iter().try_for_each(|&used| needs.add(statement, vertex(used)))?;
    }
    for node in 0..ground.formulas.nodes.len() {
        for operand in ground.formulas.operands(node) {
            needs.add(Vertex::Node(node), vertex(operand))?;
        }
    }
    let origin = |vertex| if let Vertex::Statement(origin) = vertex { Some(origin) } else { None };
    Ok(needs.cycles().into_keys().filter_map(origin).collect())
}
