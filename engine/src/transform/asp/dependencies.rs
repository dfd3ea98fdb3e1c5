//! Which predicates of some statements depend on which, and which of them are settled.

use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use super::shapes::{free_choice, is_fact};
use crate::program::Predicate;
use crate::program::asp::{Atom, BodyLiteral, Head, Sign, Statement, StatementKind, TermKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Through {
    Literal(Sign),
    /// An aggregate or a condition, which may count for or against the head.
    Aggregate,
}

#[derive(Default)]
pub(super) struct StatementGraph {
    pub predicates: Vec<Predicate>,
    numbers: FxHashMap<Predicate, usize>,
    /// For each predicate, the statements that can make its atoms true.
    pub definitions: Vec<Vec<usize>>,
    pub needs: Vec<Vec<(usize, Through)>>,
    /// The heads of one disjunction are in one component.
    pub component_of: Vec<usize>,
    /// A component comes after all that it needs.
    components: Vec<Vec<usize>>,
    pub has_only_facts: Vec<bool>,
    /// Whether it may have a head that is chosen, or one that a script computes.
    is_chosen: Vec<bool>,
    is_disjunct: Vec<bool>,
}

/// For each statement, whether it may lie on an odd loop.
pub(crate) fn on_odd_loops(statements: &[Statement]) -> Vec<bool> {
    let graph = StatementGraph::new(statements);
    let odd = FxHashSet::from_iter(graph.odd_components());
    let components = |atom: &Atom| {
        let numbers = atom.predicates().filter_map(|predicate| graph.number(&predicate));
        Vec::from_iter(numbers.map(|number| graph.component_of[number]))
    };
    let is_on_loop = |statement: &Statement| {
        let tested = FxHashSet::from_iter(statement.tested_atoms().flat_map(components));
        let mut defined = statement.head_atoms().flat_map(|(atom, _)| components(atom));
        defined.any(|component| odd.contains(&component) && tested.contains(&component))
    };
    statements.iter().map(is_on_loop).collect()
}

impl StatementGraph {
    pub fn new<'a>(statements: impl IntoIterator<Item = &'a Statement>) -> Self {
        let mut graph = Self::default();
        let mut edges = Vec::new();
        for (index, statement) in statements.into_iter().enumerate() {
            let heads = graph.add_statement(index, statement);
            edges.extend(heads.windows(2).flat_map(|two| [(two[0], two[1]), (two[1], two[0])]));
        }
        for (head, needs) in graph.needs.iter().enumerate() {
            edges.extend(needs.iter().map(|&(needed, _)| (head, needed)));
        }
        let mut digraph = DiGraph::<(), (), usize>::default();
        graph.predicates.iter().for_each(|_| _ = digraph.add_node(()));
        digraph.extend_with_edges(edges);
        graph.component_of = vec![0; graph.predicates.len()];
        for members in petgraph::algo::kosaraju_scc(&digraph) {
            let members: Vec<_> = members.iter().map(|node| node.index()).collect();
            members.iter().for_each(|&member| graph.component_of[member] = graph.components.len());
            graph.components.push(members);
        }
        graph
    }

    pub fn number(&self, predicate: &Predicate) -> Option<usize> {
        self.numbers.get(predicate).copied()
    }

    fn add(&mut self, predicate: Predicate) -> usize {
        *self.numbers.entry(predicate).or_insert_with_key(|predicate| {
            self.predicates.push(predicate.clone());
            self.definitions.push(Vec::new());
            self.needs.push(Vec::new());
            self.has_only_facts.push(true);
            self.is_chosen.push(false);
            self.is_disjunct.push(false);
            self.predicates.len() - 1
        })
    }

    /// Returns the head predicates that decide each other.
    fn add_statement(&mut self, index: usize, statement: &Statement) -> Vec<usize> {
        let atoms = statement.head_atoms().flat_map(|(atom, _)| atom.predicates());
        let mut heads: Vec<_> = atoms.map(|predicate| self.add(predicate)).collect();
        heads.sort_unstable();
        heads.dedup();

        let is_normal = matches!(statement.kind, StatementKind::Rule(Head::Literal(_)));
        let chosen = free_choice(statement).into_iter().flat_map(|choice| &choice.elements);
        let plain = statement.body_literals().chain(chosen.flat_map(|element| &element.condition));
        let plain: FxHashSet<_> = plain.map(std::ptr::from_ref).collect();
        let negated = statement.literals().filter(|literal| literal.sign != Sign::Plain);
        let mut needs = Vec::new();
        for literal in statement.premises().chain(negated) {
            let is_plain = plain.contains(&std::ptr::from_ref(literal));
            let through =
                if is_plain { Through::Literal(literal.sign) } else { Through::Aggregate };
            for predicate in literal.atom().into_iter().flat_map(|atom| atom.predicates()) {
                needs.push((self.add(predicate), through));
            }
        }
        let mut is_computed = statement.body.iter().any(|it| matches!(it, BodyLiteral::Theory(_)));
        statement.visit_terms(&mut |term| {
            is_computed |= term.any(&|inner| matches!(inner.kind, TermKind::External(..)));
        });
        for &head in &heads {
            self.definitions[head].push(index);
            self.needs[head].extend_from_slice(&needs);
            self.has_only_facts[head] &= is_fact(statement);
            self.is_chosen[head] |= !is_normal || is_computed;
            self.is_disjunct[head] |=
                matches!(statement.kind, StatementKind::Rule(Head::Disjunction(_)));
        }
        // The alternatives of a pool are rules of their own.
        heads.retain(|_| !is_normal);
        heads
    }

    /// The dependencies that lie on a loop, and are not plainly positive: each with its head.
    pub fn unstratified(&self) -> impl Iterator<Item = (usize, usize)> {
        self.needs.iter().enumerate().flat_map(move |(head, needs)| {
            let is_unstratified = move |&&(needed, through): &&(usize, Through)| {
                self.component_of[needed] == self.component_of[head]
                    && through != Through::Literal(Sign::Plain)
            };
            needs.iter().filter(is_unstratified).map(move |&(needed, _)| (head, needed))
        })
    }

    /// For each predicate, whether it is the same in every model. With `awaits_input`, one that nothing
    /// defines is not: an instance will define it.
    pub fn settled(&self, awaits_input: bool) -> Vec<bool> {
        let is_open = |predicate: usize| {
            self.is_chosen[predicate] || (awaits_input && self.definitions[predicate].is_empty())
        };
        let mut is_settled: Vec<_> = (0..self.predicates.len()).map(|it| !is_open(it)).collect();
        self.unstratified().for_each(|(head, _)| is_settled[head] = false);
        for members in &self.components {
            let needed =
                members.iter().flat_map(|&member| &self.needs[member]).map(|(needed, _)| needed);
            let are_settled = members.iter().chain(needed).all(|&it| is_settled[it]);
            members.iter().for_each(|&member| is_settled[member] = are_settled);
        }
        is_settled
    }

    /// The predicates that may leave no model by themselves: `p` and `-p`, and those on an odd loop.
    pub fn self_refuting(&self) -> Vec<usize> {
        let is_defined = |number: &usize| !self.definitions[*number].is_empty();
        let clashes = |number: &usize| {
            let opposite = self.number(&self.predicates[*number].opposite());
            is_defined(number) && opposite.as_ref().is_some_and(is_defined)
        };
        let mut found: Vec<_> = (0..self.predicates.len()).filter(clashes).collect();
        found.extend(self.odd_components().flat_map(|component| &self.components[component]));
        found
    }

    fn odd_components(&self) -> impl Iterator<Item = usize> {
        let mut loops: Vec<_> =
            self.unstratified().map(|(head, _)| self.component_of[head]).collect();
        loops.sort_unstable();
        loops.dedup();
        loops.into_iter().filter(|&component| {
            let members = &self.components[component];
            members.iter().any(|&member| self.is_disjunct[member]) || self.may_be_odd(members)
        })
    }

    /// Tries to two-colour the predicates so that exactly the dependencies through `not` change the
    /// colour. That fails if some loop has an odd number of them.
    fn may_be_odd(&self, members: &[usize]) -> bool {
        let mut sides = FxHashMap::from_iter([(members[0], false)]);
        let mut open = vec![members[0]];
        while let Some(head) = open.pop() {
            for &(needed, through) in &self.needs[head] {
                if self.component_of[needed] != self.component_of[head] {
                    continue;
                }
                let Through::Literal(sign) = through else { return true };
                let side = sides[&head] != (sign == Sign::Not);
                match sides.insert(needed, side) {
                    None => open.push(needed),
                    Some(known) if known != side => return true,
                    Some(_) => {}
                }
            }
        }
        sides.len() < members.len()
    }

    /// Marks the predicates, and all that they depend on.
    pub fn mark_cone(&self, roots: impl IntoIterator<Item = usize>, marks: &mut [bool]) {
        let (mut open, mut seen) = (Vec::from_iter(roots), vec![false; self.components.len()]);
        while let Some(predicate) = open.pop() {
            let component = self.component_of[predicate];
            if !std::mem::replace(&mut seen[component], true) {
                for &member in &self.components[component] {
                    marks[member] = true;
                    open.extend(self.needs[member].iter().map(|&(needed, _)| needed));
                }
            }
        }
    }
}
