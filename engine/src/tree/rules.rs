//! A whole program, compiled: its facts, its rules, what wakes them, and what must be closed.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::atoms::{Atoms, Layout};
use super::candidate::{Candidate, argument_bit};
use super::ids::AtomId;
use super::pattern::Pattern;
use super::rule::{AtomPattern, Goal, Rule};
use super::subset::Domain;
use crate::budget::Halt;
use crate::diagnostic::{Code, Diagnostic};
use crate::program::{Graph, Position, Program};
use crate::term::{TermId, Terms};

/// Finds the places of one predicate that an atom may match, by a constant that they ask for.
#[derive(Debug)]
pub(super) struct Dispatch<T> {
    pub general: Vec<T>,
    /// The arguments that keys are taken from. None stands for the whole atom.
    keyed_on: Vec<Option<usize>>,
    keyed: FxHashMap<(Option<usize>, u32), Vec<T>>,
}

impl<T> Default for Dispatch<T> {
    fn default() -> Self {
        Self { general: Vec::new(), keyed_on: Vec::new(), keyed: FxHashMap::default() }
    }
}

impl<T> Dispatch<T> {
    fn key(atom: &AtomPattern) -> Option<(Option<usize>, u32)> {
        let constant =
            atom.arguments.iter().enumerate().find_map(|(at, pattern)| match pattern {
                Pattern::Ground(term) => Some((Some(at), term.0)),
                _ => None,
            })?;
        Some(atom.ground.map_or(constant, |whole| (None, whole.0)))
    }

    fn insert(&mut self, atom: &AtomPattern, place: T) {
        let Some(key @ (argument, _)) = Self::key(atom) else { return self.general.push(place) };
        if !self.keyed_on.contains(&argument) {
            self.keyed_on.push(argument);
        }
        self.keyed.entry(key).or_default().push(place);
    }

    #[inline]
    pub fn has_special(&self) -> bool {
        !self.keyed_on.is_empty()
    }

    /// The places that fit the atom, beside the general ones.
    #[inline]
    pub fn special(&self, atom: AtomId, atoms: &Atoms) -> SmallVec<[&[T]; 2]> {
        let mut found = SmallVec::new();
        for &on in &self.keyed_on {
            let value = on.map_or(TermId(atom.0), |argument| atoms.argument(atom, argument));
            found.extend(self.keyed.get(&(on, value.0)).map(Vec::as_slice));
        }
        found
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Trigger {
    pub rule: usize,
    pub goal: usize,
    /// The constraint arguments whose narrowing can make a difference to the rule.
    pub interest: u8,
    /// Whether the rule is set aside while the predicate has no atom.
    pub blocks: bool,
    /// Whether the rule derives one ordinary atom, and this is its one atom that is not fixed.
    pub is_memoised: bool,
}

/// An atom of a consequent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct HeadPlace {
    pub rule: usize,
    pub disjunct: usize,
    pub atom: usize,
}

#[derive(Debug, Default)]
pub(super) struct Stratum {
    /// The other components that it depends on directly.
    pub needs: Vec<usize>,
    /// The rules that wait for it to be closed.
    pub gated: Vec<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Rules {
    pub graph: Graph,
    pub facts: Vec<(u32, AtomId)>,
    /// In the order of their clauses.
    pub all: Vec<Rule>,
    pub triggers: Vec<Dispatch<Trigger>>,
    /// Only for predicates that an instance can wait for under `not`.
    pub heads: FxHashMap<usize, Dispatch<HeadPlace>>,
    /// One for each component.
    pub strata: Vec<Stratum>,
    /// The components that something waits to see closed, and all that they need, lowest first.
    pub to_close: Vec<usize>,
    pub constraint_predicates: Vec<usize>,
    /// For each component, whether neither a split nor the value of a constraint atom affects it.
    pub is_fixed: Vec<bool>,
    /// For each predicate, whether it is fixed and has no opposite to clash with.
    pub is_certain: Vec<bool>,
    pub instantiates: bool,
}

impl Rules {
    /// With no rule yet, and the empty candidate that goes with them.
    pub fn new(
        program: &Program,
        terms: Terms,
        instantiates: bool,
    ) -> Result<(Self, Candidate), Halt> {
        let graph = Graph::new(&program.clauses);
        let mut candidate =
            Candidate::new(terms, layouts(program, &graph)?, graph.components.len());
        let mut rules = Rules { graph, instantiates, ..Rules::default() };
        rules.classify(&mut candidate.atoms.layouts);
        Ok((rules, candidate))
    }

    /// Call it once, when all rules are there.
    pub fn build_indexes(&mut self) {
        self.find_triggers();
        if !self.instantiates {
            self.find_heads();
        }
        self.find_strata();
    }

    /// Whether some rule can build ever larger terms.
    pub fn may_grow(&self) -> bool {
        self.all.iter().any(|rule| rule.grows)
    }

    /// The predicate of the atoms that stand for an arithmetic fault. It comes after the graph's.
    pub fn fault_predicate(&self) -> usize {
        self.graph.predicates.len()
    }

    pub fn must_close(&self, component: usize) -> bool {
        self.to_close.binary_search(&component).is_ok()
    }

    /// Whether no choice can make a `not` or a condition true or false.
    pub fn await_only_fixed(&self) -> bool {
        self.to_close.iter().all(|&component| self.graph.components[component].is_fixed)
    }

    fn classify(&mut self, layouts: &mut [Layout]) {
        let graph = &self.graph;
        for (number, component) in graph.components.iter().enumerate() {
            let is_free = |&predicate: &usize| {
                let mut needed =
                    graph.dependencies[predicate].iter().map(|edge| graph.component_of[edge.on]);
                !layouts[predicate].domains.is_empty()
                    || needed.any(|on| on != number && !self.is_fixed[on])
            };
            self.is_fixed.push(component.is_fixed && !component.predicates.iter().any(is_free));
        }
        for (predicate, layout) in layouts.iter_mut().enumerate().take(graph.predicates.len()) {
            if !layout.domains.is_empty() {
                self.constraint_predicates.push(predicate);
            }
            self.is_certain.push(self.is_fixed[layout.component] && layout.opposite.is_none());
            layout.opposite.take_if(|_| self.instantiates);
        }
    }

    fn find_triggers(&mut self) {
        self.triggers.resize_with(self.graph.predicates.len(), Dispatch::default);
        for (number, rule) in self.all.iter().enumerate() {
            let mut interests = FxHashMap::<usize, u8>::default();
            for goal in &rule.goals {
                if let Goal::Inside(stored, _) | Goal::Member(stored, ..) = goal {
                    *interests.entry(stored.slot).or_default() |= argument_bit(stored.argument);
                }
            }
            for disjunct in &rule.head {
                disjunct.visit_head_variables(&mut |slot| _ = interests.insert(slot, u8::MAX));
            }
            let is_open = |predicate: usize| !self.is_fixed[self.graph.component_of[predicate]];
            let open = rule
                .goals
                .iter()
                .filter_map(Goal::predicate)
                .filter(|&predicate| is_open(predicate))
                .count();
            let is_simple = rule.plain_head().is_some()
                && open == 1
                && interests.keys().all(|&at| at < rule.named);
            for (goal, literal) in rule.goals.iter().enumerate() {
                let Goal::Atom { atom, slot, computed } = literal else { continue };
                let interest = interests.get(slot).copied().unwrap_or(0);
                let blocks = computed.is_empty() && Dispatch::<Trigger>::key(atom).is_none();
                let is_memoised = is_simple && is_open(atom.predicate) && rule.goals.len() > 1;
                let trigger = Trigger { rule: number, goal, interest, blocks, is_memoised };
                self.triggers[atom.predicate].insert(atom, trigger);
            }
        }
    }

    fn find_heads(&mut self) {
        for atom in self.all.iter().flat_map(|rule| &rule.nots) {
            self.heads.entry(atom.predicate).or_default();
        }
        for (number, rule) in self.all.iter().enumerate() {
            for (disjunct, alternative) in rule.head.iter().enumerate() {
                for (at, head) in alternative.atoms.iter().enumerate() {
                    if let Some(places) = self.heads.get_mut(&head.atom.predicate) {
                        places.insert(&head.atom, HeadPlace { rule: number, disjunct, atom: at });
                    }
                }
            }
        }
    }

    fn find_strata(&mut self) {
        let graph = &self.graph;
        self.strata.resize_with(graph.components.len(), Stratum::default);
        let mut awaited = Vec::from_iter(self.heads.keys().copied());
        for (number, rule) in self.all.iter().enumerate() {
            for &gate in &rule.gates {
                self.strata[gate].gated.push(number);
                awaited.push(graph.components[gate].predicates[0]);
            }
        }
        let cone = graph.cone(awaited);
        for (number, component) in graph.components.iter().enumerate() {
            if cone[component.predicates[0]] {
                let edges =
                    component.predicates.iter().flat_map(|&member| &graph.dependencies[member]);
                let needs = &mut self.strata[number].needs;
                needs.extend(
                    edges.map(|edge| graph.component_of[edge.on]).filter(|&on| on != number),
                );
                needs.sort_unstable();
                needs.dedup();
                self.to_close.push(number);
            }
        }
    }
}

fn layouts(program: &Program, graph: &Graph) -> Result<Vec<Layout>, Halt> {
    let mut layouts = Vec::new();
    for (predicate, &component) in graph.predicates.iter().zip(&graph.component_of) {
        let mut domains = Vec::new();
        let declaration = program.declaration_of(&predicate.name, predicate.arity);
        for (declaration, position) in declaration
            .iter()
            .flat_map(|declared| declared.positions.iter().map(move |at| (declared, at)))
        {
            let Position::Domain(values) = position else { continue };
            let size = i128::from(*values.end()) - i128::from(*values.start()) + 1;
            if !(1..=Position::MAX_DOMAIN as i128).contains(&size) {
                let message =
                    format!("a domain must have from 1 to {} values", Position::MAX_DOMAIN);
                return Err(Diagnostic::new(Code::Limit, declaration.span, message).into());
            }
            let offset = domains.iter().map(|before: &Domain| before.words() as u32).sum();
            domains.push(Domain { first: *values.start(), size: size as u32, offset });
        }
        let (arity, opposite) =
            (predicate.arity - domains.len(), graph.number(&predicate.opposite()));
        layouts.push(Layout { arity, domains: domains.into(), opposite, component });
    }
    layouts.push(Layout { arity: 2, ..Layout::default() });
    Ok(layouts)
}
