//! Lists the models of clauses by backtracking, with clause learning.
//!
//! CaDiCaL starts afresh for each model and needs a clause to block it, which costs far more than
//! the few steps from one model to the next. Here the decisions that lead to finished parts of the
//! space stay on the trail, below a floor that no backjump passes (Gebser, Kaufmann, Neumann and
//! Schaub, *Conflict-Driven Answer Set Enumeration*).

mod clauses;
mod disjunctions;
mod learn;
mod queue;
mod sources;
mod trail;

use clauses::Clauses;
use disjunctions::Disjunctions;
use learn::Learner;
use queue::Queue;
use sources::Sources;
use trail::{Reason, Trail};

use super::Lit;
use crate::work::{Effort, Pause};

const CONFLICTS_PER_RESTART: u64 = 100;

#[derive(Default)]
pub(super) struct Lister {
    trail: Trail,
    clauses: Clauses,
    learner: Learner,
    /// The variables that tell models apart. They are decided before all others.
    queue: Queue,
    /// No variable before this one is free.
    first_free: usize,
    /// The decisions up to this level have siblings that are finished.
    floor: usize,
    is_exhausted: bool,
    models: u64,
    conflicts: u64,
    restarts: u64,
    next_restart: u64,
    /// Only for [splitting](super::splitting).
    disjunctions: Option<Disjunctions>,
    pub sources: Sources,
}

impl Lister {
    /// Models that agree on the first `distinct` variables count as one.
    pub fn new(distinct: usize) -> Self {
        let mut lister = Self { queue: Queue::new(distinct), ..Self::default() };
        lister.reserve(distinct);
        lister
    }

    /// One that splits on disjunctions, never restarts, and keeps track of its sources.
    pub fn splitting(variables: usize) -> Self {
        Self { disjunctions: Some(Disjunctions::default()), ..Self::new(variables) }
    }

    pub fn reserve(&mut self, variables: usize) {
        self.trail.reserve(variables);
        self.clauses.reserve(variables);
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.trail.is_true(lit)
    }

    /// At any time. The models already passed do not come again.
    pub fn add(&mut self, clause: Vec<Lit>) {
        self.add_from(None, clause);
    }

    pub fn add_from(&mut self, source: Option<Lit>, mut clause: Vec<Lit>) {
        self.undo_to(self.floor);
        let trail = &self.trail;
        clause.sort_unstable();
        clause.dedup();
        let is_settled = |lit: Lit| trail.is_true(lit) && trail.level(lit) == 0;
        if clause.windows(2).any(|pair| pair[0] == !pair[1])
            || clause.iter().any(|&lit| is_settled(lit))
        {
            return;
        }
        let settled = Vec::from_iter(clause.extract_if(.., |lit| is_settled(!*lit)));
        if let Some(disjunctions) = &mut self.disjunctions {
            disjunctions.add(&clause);
            source.into_iter().for_each(|source| self.sources.register(&clause, source));
            if clause.is_empty() || !settled.is_empty() {
                self.sources.used.extend(source);
                self.sources.blame(&settled, &mut self.trail, &self.clauses);
            }
        }
        let trail = &self.trail;
        let falls_at = |lit: Lit| if trail.is_true(!lit) { trail.level(lit) } else { usize::MAX };
        clause.sort_by_key(|&lit| std::cmp::Reverse(falls_at(lit)));
        let Some(&first) = clause.first() else { return self.leave(0) };
        let [last_fall, fall_before] =
            [0, 1].map(|at| clause.get(at).map_or(0, |&lit| falls_at(lit)));
        let reason = self.clauses.add(&clause, None);
        if last_fall != usize::MAX {
            self.leave(last_fall);
        }
        if clause.len() == 1 && self.trail.is_true(first) {
            self.trail.settle(first);
        } else if fall_before < last_fall && self.trail.is_free(first) {
            self.trail.assign(first, fall_before, reason);
        }
    }

    /// Says whether it stands on a model. It stays there until that is passed or a clause is added.
    pub fn solve(&mut self, effort: &mut Effort) -> Result<bool, Pause> {
        while !self.is_exhausted {
            effort.check(|| self.bytes())?;
            if self.clauses.propagate(&mut self.trail, effort, &mut self.learner.conflict) {
                self.resolve_conflict(effort);
            } else if self.trail.is_total() {
                return Ok(true);
            } else {
                let decision = self.choose(effort);
                self.trail.decide(decision);
            }
        }
        Ok(false)
    }

    /// Goes past the model that it stands on.
    pub fn pass(&mut self) {
        self.models += 1;
        let is_distinct = |&level: &usize| self.queue.has(self.trail.decision(level).variable());
        self.leave((1..=self.trail.depth()).rfind(is_distinct).unwrap_or(0));
    }

    fn choose(&mut self, effort: &mut Effort) -> Lit {
        let disjunct =
            self.disjunctions.as_mut().and_then(|all| all.choose(&self.trail, &self.queue, effort));
        disjunct.unwrap_or_else(|| {
            let variable = self.queue.next(&self.trail).unwrap_or_else(|| self.free_helper());
            self.trail.as_before(variable)
        })
    }

    fn free_helper(&mut self) -> usize {
        self.first_free = self.first_free.max(self.queue.len());
        while !self.trail.is_free(Lit::of(self.first_free)) {
            self.first_free += 1;
        }
        self.first_free
    }

    /// Nothing is left below the decisions up to this level, so the last takes its other value.
    fn leave(&mut self, level: usize) {
        for level in (1..=level).rev() {
            let decision = self.trail.decision(level);
            self.floor = level - 1;
            self.undo_to(self.floor);
            // A decision that has been settled since has no other value.
            if self.trail.is_free(decision) {
                return self.trail.assign(!decision, self.floor, Reason::None);
            }
        }
        self.is_exhausted = true;
    }

    fn undo_to(&mut self, level: usize) {
        self.trail.undo_to(level, |variable| self.queue.free(variable));
        self.first_free = 0;
    }

    fn resolve_conflict(&mut self, effort: &mut Effort) {
        if self.disjunctions.is_some() {
            self.sources.blame(&self.learner.conflict, &mut self.trail, &self.clauses);
        }
        let levels = self.learner.conflict.iter().map(|&lit| self.trail.level(lit));
        let level = levels.max().unwrap_or(0);
        if level <= self.floor {
            return self.leave(level);
        }
        self.undo_to(level);
        let glue = self.learner.learn(&self.trail, &self.clauses, &mut self.queue);
        effort.spend(200 + 16 * self.learner.clause.len());
        let asserted = self.learner.clause[0];
        let level = self.learner.clause.get(1).map_or(0, |&lit| self.trail.level(lit));
        self.undo_to(level.max(self.floor));
        let reason = self.clauses.add(&self.learner.clause, Some(glue));
        self.trail.assign(asserted, level, reason);
        self.conflicts += 1;
        if self.conflicts >= self.next_restart && self.disjunctions.is_none() {
            self.restarts += 1;
            self.next_restart =
                self.conflicts + (CONFLICTS_PER_RESTART << self.restarts.trailing_zeros());
            self.undo_to(self.floor);
        }
        self.clauses.forget_some(&self.trail, self.models > self.conflicts);
    }

    pub fn bytes(&self) -> usize {
        self.clauses.bytes() + self.sources.bytes() + 128 * self.trail.variables()
    }
}
