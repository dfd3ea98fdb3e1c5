//! Falsifies unfounded sets during the search, with source pointers (Simons, Niemelä and Soininen).
//!
//! Each vertex of a [loop](super::loops) that is not false has a *source*: a support that is not
//! false, and whose premises had sources before it. So sources never form a cycle, and they stay
//! valid on backtracking. Vertices that lose their sources and find no others are unfounded.

use std::sync::Arc;

use super::adjacency::Adjacency;
use crate::sat::{Context, Interruption, Lit, Propagator, Trail};

const NO_SOURCE: u32 = u32::MAX;
/// The source of a formula that needs the weight of several supports.
const SEVERAL: u32 = u32::MAX - 1;

/// A rule for an atom, or an operand of a formula.
#[derive(Clone, Copy)]
pub(super) struct Support {
    pub head: u32,
    /// The support cannot be used while this is false.
    pub literal: Lit,
    pub weight: i64,
}

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub literal: Lit,
    /// The weight of supports that it takes.
    pub need: i64,
}

#[derive(Default)]
pub(super) struct SupportGraph {
    pub vertices: Vec<Vertex>,
    supports: Vec<Support>,
    /// By support, the vertices of its head's component that it needs.
    premises: Adjacency<u32>,
    /// By vertex: its supports, and those that have it as a premise.
    supports_of: Adjacency<u32>,
    users: Adjacency<u32>,
    /// By literal, the supports that it makes false.
    blocked_by: Adjacency<u32>,
}

impl SupportGraph {
    pub fn add(&mut self, support: Support, premises: impl IntoIterator<Item = u32>) {
        self.supports.push(support);
        self.premises.push(premises);
    }

    pub fn bytes(&self) -> usize {
        let lists = [&self.premises, &self.supports_of, &self.users, &self.blocked_by];
        lists.map(Adjacency::bytes).iter().sum::<usize>()
            + 20 * self.supports.len()
            + 32 * self.vertices.len()
    }
}

#[derive(Clone, Default)]
pub(super) struct UnfoundedSets {
    graph: Arc<SupportGraph>,
    /// By vertex.
    sources: Vec<u32>,
    /// By support, how many of its premises have no source.
    missing: Vec<u32>,
    /// A vertex with no source is in one of three lists. It is to be looked at, or is known to be
    /// unfounded, or is false from some level on.
    is_listed: Vec<bool>,
    pending: Vec<u32>,
    unfounded: Vec<u32>,
    false_by_level: Vec<Vec<u32>>,
    cursor: usize,
    has_backtracked: bool,
    /// For each set that was falsified: the trail's length then, and where its reason starts.
    sets: Vec<(u32, u32)>,
    reasons: Vec<Lit>,
    is_member: Vec<bool>,
    stack: Vec<u32>,
    steps: usize,
}

impl UnfoundedSets {
    /// Tells its tokens from those of other propagators.
    pub const TOKEN_MARK: u32 = 1 << 31;

    pub fn new(mut graph: SupportGraph, variables: usize) -> Self {
        let (count, supports) = (graph.vertices.len(), graph.supports.iter().zip(0..));
        if count == 0 {
            return Self::default();
        }
        graph.supports_of =
            Adjacency::of(count, supports.clone().map(|(it, at)| (it.head as usize, at)));
        graph.blocked_by =
            Adjacency::of(2 * variables, supports.map(|(it, at)| ((!it.literal).index(), at)));
        let uses =
            graph.premises.pairs().map(|(support, vertex)| (vertex as usize, support as u32));
        graph.users = Adjacency::of(count, uses);
        Self {
            sources: vec![NO_SOURCE; count],
            missing: (0..graph.supports.len())
                .map(|at| graph.premises.get(at).len() as u32)
                .collect(),
            is_listed: vec![true; count],
            pending: (0..count as u32).collect(),
            is_member: vec![false; count],
            graph: Arc::new(graph),
            ..Self::default()
        }
    }

    fn is_source(&self, support: u32) -> bool {
        let source = self.sources[self.graph.supports[support as usize].head as usize];
        source == support || source == SEVERAL
    }

    /// Takes the source from the vertex, and from all that rest on it.
    fn unsource(&mut self, vertex: u32) {
        self.sources[vertex as usize] = NO_SOURCE;
        self.stack.push(vertex);
        while let Some(vertex) = self.stack.pop() {
            if !std::mem::replace(&mut self.is_listed[vertex as usize], true) {
                self.pending.push(vertex);
            }
            let users = self.graph.users.get(vertex as usize);
            self.steps += 4 + 2 * users.len();
            for &user in users {
                self.missing[user as usize] += 1;
                if self.missing[user as usize] == 1 && self.is_source(user) {
                    let head = self.graph.supports[user as usize].head;
                    self.sources[head as usize] = NO_SOURCE;
                    self.stack.push(head);
                }
            }
        }
    }

    fn find_source(&mut self, vertex: u32, trail: &Trail) -> u32 {
        let need = self.graph.vertices[vertex as usize].need;
        let mut weight = 0;
        for &number in self.graph.supports_of.get(vertex as usize) {
            self.steps += 1;
            let support = &self.graph.supports[number as usize];
            if self.missing[number as usize] == 0 && !trail.is_false(support.literal) {
                weight += support.weight;
                if weight >= need {
                    return if support.weight >= need { number } else { SEVERAL };
                }
            }
        }
        if need <= 0 { SEVERAL } else { NO_SOURCE }
    }

    /// Gives the vertex this source, and a source to each vertex that can now have one.
    fn source(&mut self, vertex: u32, source: u32, trail: &Trail, retries: &mut Vec<u32>) {
        self.sources[vertex as usize] = source;
        self.stack.push(vertex);
        while let Some(vertex) = self.stack.pop() {
            let users = self.graph.users.get(vertex as usize);
            self.steps += 4 + 2 * users.len();
            for &user in users {
                self.missing[user as usize] -= 1;
                let Support { head, literal, weight } = self.graph.supports[user as usize];
                let head = head as usize;
                if self.missing[user as usize] > 0
                    || self.sources[head] != NO_SOURCE
                    || trail.is_false(literal)
                {
                    continue;
                } else if weight >= self.graph.vertices[head].need {
                    self.sources[head] = user;
                    self.stack.push(head as u32);
                } else if !std::mem::replace(&mut self.is_member[head], true) {
                    retries.push(head as u32);
                }
            }
        }
    }

    /// Finds sources for as many pending vertices as it can. The rest are false or unfounded.
    fn settle_pending(&mut self, trail: &Trail) {
        let (pending, mut retries) = (std::mem::take(&mut self.pending), Vec::new());
        let mut next = pending.iter().copied();
        while let Some(vertex) = next.next().or_else(|| retries.pop()) {
            self.is_member[vertex as usize] = false;
            let literal = self.graph.vertices[vertex as usize].literal;
            if self.sources[vertex as usize] == NO_SOURCE && !trail.is_false(literal) {
                match self.find_source(vertex, trail) {
                    NO_SOURCE => {}
                    source => self.source(vertex, source, trail, &mut retries),
                }
            }
        }
        self.pending = pending;
        for vertex in self.pending.drain(..) {
            match self.sources[vertex as usize] {
                NO_SOURCE => self.unfounded.push(vertex),
                _ => self.is_listed[vertex as usize] = false,
            }
        }
    }

    /// Grows a small unfounded set from the vertex, and notes why nothing outside supports it.
    fn unfounded_set(&mut self, vertex: u32, trail: &Trail) -> Vec<u32> {
        let graph = &*self.graph;
        let (mut set, mut blocked, mut next) = (vec![vertex], Vec::new(), 0);
        self.is_member[vertex as usize] = true;
        self.sets.push((trail.literals().len() as u32, self.reasons.len() as u32));
        while let Some(&member) = set.get(next) {
            next += 1;
            for &number in graph.supports_of.get(member as usize) {
                let premises = graph.premises.get(number as usize);
                self.steps += 2 + premises.len();
                if trail.is_false(graph.supports[number as usize].literal) {
                    blocked.push(number);
                } else if !premises.iter().any(|&premise| self.is_member[premise as usize])
                    && let Some(&premise) =
                        premises.iter().find(|&&it| self.sources[it as usize] == NO_SOURCE)
                {
                    let literal = graph.vertices[premise as usize].literal;
                    if trail.is_false(literal) {
                        self.reasons.push(literal);
                    } else {
                        self.is_member[premise as usize] = true;
                        set.push(premise);
                    }
                }
            }
        }
        for number in blocked {
            let literal = graph.supports[number as usize].literal;
            let premises = graph.premises.get(number as usize);
            if trail.level(literal) > 0 && !premises.iter().any(|&it| self.is_member[it as usize]) {
                self.reasons.push(literal);
            }
        }
        set.iter().for_each(|&member| self.is_member[member as usize] = false);
        set
    }

    fn falsify_one_set(&mut self, context: &mut Context) -> Result<(), Interruption> {
        while let Some(&vertex) = self.unfounded.last() {
            let (trail, literal) = (context.trail(), self.graph.vertices[vertex as usize].literal);
            if trail.is_false(literal) {
                let level = trail.level(literal);
                self.false_by_level.resize_with(self.false_by_level.len().max(level + 1), Vec::new);
                self.false_by_level[level].extend(self.unfounded.pop());
                continue;
            }
            let mut set = self.unfounded_set(vertex, trail);
            let literal = |member: u32| self.graph.vertices[member as usize].literal;
            // A conflict on the earliest true member gives the longest backjump.
            let held = set.iter().filter(|&&member| trail.is_true(literal(member)));
            if let Some(&earliest) = held.min_by_key(|&&member| trail.position(literal(member))) {
                set = vec![earliest];
            }
            let token = (self.sets.len() as u32 - 1) | Self::TOKEN_MARK;
            return set.into_iter().try_for_each(|member| context.imply(!literal(member), token));
        }
        Ok(())
    }
}

impl Propagator for UnfoundedSets {
    fn propagate(&mut self, context: &mut Context) -> Result<(), Interruption> {
        if self.sources.is_empty() {
            return Ok(());
        }
        let trail = context.trail();
        if std::mem::take(&mut self.has_backtracked) {
            self.pending.append(&mut self.unfounded);
            let intact = trail.level(trail.literals()[self.cursor - 1]);
            for freed in self.false_by_level.iter_mut().skip(intact + 1) {
                self.pending.append(freed);
            }
        }
        for &lit in &trail.literals()[self.cursor..] {
            for at in 0..self.graph.blocked_by.get(lit.index()).len() {
                let support = self.graph.blocked_by.get(lit.index())[at];
                self.steps += 2;
                if self.is_source(support) {
                    self.unsource(self.graph.supports[support as usize].head);
                }
            }
        }
        self.cursor = trail.literals().len();
        if !self.pending.is_empty() {
            self.settle_pending(trail);
        }
        let outcome = self.falsify_one_set(context);
        context.effort.spend(std::mem::take(&mut self.steps));
        outcome
    }

    fn backtrack(&mut self, kept: usize) {
        self.has_backtracked |= kept < self.cursor;
        self.cursor = self.cursor.min(kept);
        while let Some((_, start)) = self.sets.pop_if(|set| set.0 as usize >= kept) {
            self.reasons.truncate(start as usize);
        }
    }

    fn explain(&mut self, _: Lit, token: u32, _: &Trail, _: usize, out: &mut Vec<Lit>) {
        let start =
            |set: usize| self.sets.get(set).map_or(self.reasons.len(), |set| set.1 as usize);
        let set = (token ^ Self::TOKEN_MARK) as usize;
        out.extend_from_slice(&self.reasons[start(set)..start(set + 1)]);
    }

    fn bytes(&self) -> usize {
        self.graph.bytes() + size_of_val(&self.reasons[..])
    }
}
