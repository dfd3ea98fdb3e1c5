//! Which statements depend on which, in any language.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::program::Predicate;

/// How a statement can rule out a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::task) enum Role {
    /// It cannot.
    Derives,
    /// It derives, and has bounds, an atom with an opposite, or a place in a loop through `not`.
    MayForbid,
    /// It derives nothing.
    Constraint,
}

/// The predicates of one statement.
#[derive(Debug)]
pub(in crate::task) struct Uses<P = Predicate> {
    /// Loops and opposites need not be marked here.
    pub role: Role,
    pub defines: SmallVec<[P; 2]>,
    /// Those of its plain positive body atoms.
    pub matches: SmallVec<[P; 2]>,
    /// Those whose absence matters: under `not`, in a condition or in an aggregate.
    pub tests: SmallVec<[P; 2]>,
}

impl Uses {
    pub fn new(role: Role) -> Self {
        let (defines, matches, tests) = Default::default();
        Self { role, defines, matches, tests }
    }
}

impl<P> Uses<P> {
    fn all(&self) -> impl Iterator<Item = &P> {
        self.defines.iter().chain(&self.matches).chain(&self.tests)
    }
}

/// Statements are numbered in the order in which they are given.
#[derive(Default)]
pub(in crate::task) struct Dependencies {
    statements: Vec<Uses<usize>>,
    numbers: FxHashMap<Predicate, usize>,
    /// By predicate.
    definers: Vec<Vec<usize>>,
}

impl Dependencies {
    pub fn new(statements: impl IntoIterator<Item = Uses>) -> Self {
        let mut dependencies = Self::default();
        for Uses { role, defines, matches, tests } in statements {
            let [defines, matches, tests] = [defines, matches, tests].map(|predicates| {
                SmallVec::<[usize; 2]>::from_iter(
                    predicates.into_iter().map(|it| dependencies.number(it)),
                )
            });
            for &predicate in &defines {
                dependencies.definers[predicate].push(dependencies.statements.len());
            }
            dependencies.statements.push(Uses { role, defines, matches, tests });
        }
        dependencies.mark_opposites();
        dependencies.mark_loops();
        dependencies
    }

    fn number(&mut self, predicate: Predicate) -> usize {
        *self.numbers.entry(predicate).or_insert_with(|| {
            self.definers.push(Vec::new());
            self.definers.len() - 1
        })
    }

    /// To derive `-p` is to forbid `p`.
    fn mark_opposites(&mut self) {
        for (predicate, &negative) in self.numbers.iter().filter(|(it, _)| it.negative) {
            let Some(&positive) = self.numbers.get(&predicate.opposite()) else { continue };
            for &number in &self.definers[negative] {
                self.statements[number].role = Role::MayForbid;
                self.statements[number].matches.push(positive);
            }
        }
    }

    /// Marks each rule that tests a predicate which depends on that rule.
    fn mark_loops(&mut self) {
        let mut needs = DiGraph::<(), ()>::new();
        self.definers.iter().for_each(|_| _ = needs.add_node(()));
        let mut testers = Vec::new();
        for number in (0..self.len()).filter(|&number| !self.is_fact(number)) {
            let (uses, node) = (&self.statements[number], needs.add_node(()));
            uses.all().for_each(|&used| _ = needs.add_edge(node, NodeIndex::new(used), ()));
            uses.defines
                .iter()
                .for_each(|&head| _ = needs.add_edge(NodeIndex::new(head), node, ()));
            testers.push((number, node));
        }
        let mut component_of = vec![0; needs.node_count()];
        for (component, nodes) in kosaraju_scc(&needs).into_iter().enumerate() {
            nodes.into_iter().for_each(|node| component_of[node.index()] = component);
        }
        for (number, node) in testers {
            let uses = &mut self.statements[number];
            if uses.tests.iter().any(|&it| component_of[it] == component_of[node.index()]) {
                uses.role = Role::MayForbid;
            }
        }
    }

    pub fn len(&self) -> usize {
        self.statements.len()
    }

    pub fn role(&self, statement: usize) -> Role {
        self.statements[statement].role
    }

    /// Whether it names just one predicate, which it defines.
    pub fn is_fact(&self, statement: usize) -> bool {
        let uses = &self.statements[statement];
        uses.defines.len() == 1 && uses.all().count() == 1
    }

    pub fn definers(&self, predicate: &Predicate) -> &[usize] {
        self.numbers.get(predicate).map_or(&[], |&number| &self.definers[number])
    }

    /// The roots, the `members` that define what they name, and so on. All lists are in order.
    ///
    /// No other member can change what these derive, so if they have no model, neither has the whole.
    pub fn cone(&self, roots: &[usize], members: &[usize]) -> Vec<usize> {
        let mut is_unvisited = vec![false; self.len()];
        members.iter().for_each(|&number| is_unvisited[number] = true);
        let mut is_named = vec![false; self.definers.len()];
        let (mut pending, mut cone) = (roots.to_vec(), Vec::new());
        while let Some(number) = pending.pop() {
            if !std::mem::take(&mut is_unvisited[number]) {
                continue;
            }
            cone.push(number);
            for &predicate in self.statements[number].all() {
                if !std::mem::replace(&mut is_named[predicate], true) {
                    pending.extend(&self.definers[predicate]);
                }
            }
        }
        cone.sort_unstable();
        cone
    }

    /// The members that derive only atoms whose absence no member tests, even through other rules.
    /// Without one of them, a program that had a model still has one.
    pub fn only_matched(&self, members: &[usize]) -> Vec<usize> {
        let tested = members.iter().flat_map(|&number| &self.statements[number].tests);
        let mut tested = Vec::from_iter(tested.copied());
        tested.sort_unstable();
        tested.dedup();
        let roots = Vec::from_iter(tested.into_iter().flat_map(|it| &self.definers[it]).copied());
        let mut matched = super::without(members, &self.cone(&roots, members));
        matched.retain(|&number| self.role(number) != Role::Constraint);
        matched
    }
}
