//! Which events and clauses the end of a subtree depends on.
//!
//! On the way up, the events of the level that is being left are replaced by their causes. What
//! remains lies above that level. If no decision was among them, the split played no part.

use super::atoms::{NONE, Position, State};
use super::candidate::{Cause, Change};
use super::search::{Ending, Search};
use super::split::Choice;
use super::waiting::span;

/// Where one subtree's share of the two stacks starts. The subtree that is being left is on top.
#[derive(Clone, Copy, Debug)]
pub(super) struct Starts {
    events: usize,
    clauses: usize,
}

#[derive(Debug, Default)]
pub(super) struct Blame {
    events: Vec<Position>,
    clauses: Vec<u32>,
    unvisited: Vec<Position>,
    visited: Vec<Position>,
    is_visited: Vec<bool>,
    is_listed: Vec<bool>,
}

impl Blame {
    pub fn starts(&self) -> Starts {
        Starts { events: self.events.len(), clauses: self.clauses.len() }
    }

    pub fn forget_between(&mut self, from: Starts, to: Starts) {
        self.events.drain(from.events..to.events);
        self.clauses.drain(from.clauses..to.clauses);
    }

    fn drop_repeated_clauses(&mut self, start: usize, count: usize) {
        self.is_listed.resize(count, false);
        let mut kept = start;
        for at in start..self.clauses.len() {
            let clause = self.clauses[at];
            self.clauses[kept] = clause;
            kept += usize::from(!std::mem::replace(&mut self.is_listed[clause as usize], true));
        }
        self.clauses.truncate(kept);
        self.clauses[start..].iter().for_each(|&clause| self.is_listed[clause as usize] = false);
    }
}

impl Search<'_> {
    /// Says whether the ending has a reason that can be passed up.
    pub(super) fn blame_ending(&mut self, ending: &Ending) -> bool {
        let end = self.candidate.end();
        match ending {
            Ending::Violated(cause) => self.blame_cause(*cause),
            Ending::Clash(_, events) => self.blame.unvisited.extend(events),
            Ending::Unsupported(_, events) => self.blame.unvisited.extend(events),
            Ending::Unstable(_) if self.options.core => self.blame.unvisited.extend(0..end),
            Ending::Cut(event) => self.blame.unvisited.push(*event),
            Ending::Unstable(_) | Ending::Model => return false,
        }
        self.blame.events.append(&mut self.blame.unvisited);
        true
    }

    /// Adds what the split itself rests on to the blame of its children.
    pub(super) fn blame_split(&mut self, starts: Starts, choice: Choice) {
        match choice {
            Choice::Disjunction(instance) => self.blame_cause(Cause::Waiting(instance)),
            Choice::Label { atom, .. } => {
                self.blame.unvisited.push(self.candidate.atoms.status(atom).position())
            }
            Choice::Assume(_) => {}
        }
        self.blame.events.append(&mut self.blame.unvisited);
        if self.options.core {
            self.blame.drop_repeated_clauses(starts.clauses, self.program.clauses.len());
        }
    }

    #[inline]
    fn blame_cause(&mut self, cause: Cause) {
        let blame = &mut self.blame;
        let record = match cause {
            Cause::Record(record) => record,
            Cause::Waiting(instance) => {
                let instance = &self.waiting.instances[instance as usize];
                let alternatives = self.waiting.alternatives[span(&instance.alternatives)].iter();
                blame
                    .unvisited
                    .extend(alternatives.filter_map(|own| own.refuter).filter(|&at| at != NONE));
                instance.record
            }
            Cause::Fact(clause) => {
                return blame.clauses.extend(self.options.core.then_some(clause));
            }
            Cause::Event(position) => return blame.unvisited.push(position),
            Cause::Given | Cause::Decision => return,
        };
        let rule = &self.rules.all[self.records.rule(record)];
        blame.unvisited.extend_from_slice(self.records.premises(record));
        blame.unvisited.extend(rule.gates.iter().map(|&gate| self.candidate.closed_at[gate]));
        blame.clauses.extend(self.options.core.then_some(rule.clause as u32));
    }

    /// A component is closed because of its atoms in the model, and the closing of all that it needs.
    fn blame_closing(&mut self, component: usize) {
        let (rules, candidate) = (&self.rules, &self.candidate);
        let lower = rules.strata[component].needs.iter().map(|&lower| candidate.closed_at[lower]);
        let predicates = rules.graph.components[component].predicates.iter();
        let atoms = predicates.flat_map(|&predicate| &candidate.relations.of[predicate].rows);
        let watched = self.waiting.watched[component].iter();
        let required = watched.filter(|&&atom| candidate.atoms.state(atom) == State::Required);
        let events = atoms.chain(required).map(|&atom| candidate.atoms.status(atom).position());
        self.blame.unvisited.extend(lower.chain(events));
    }

    /// Replaces the blamed events from `level` on by their causes, and says whether one was a decision.
    pub(super) fn resolve(&mut self, starts: Starts, level: usize) -> bool {
        // Only a core needs to know what came before the first split.
        let floor = if self.options.core {
            0
        } else {
            self.frames.first().map_or(level, |first| first.mark.trail)
        };
        let blame = &mut self.blame;
        blame.unvisited.extend(blame.events.drain(starts.events..));
        if blame.is_visited.len() < self.candidate.trail.len() {
            blame.is_visited.resize(self.candidate.trail.len(), false);
        }
        let mut is_decisive = false;
        while let Some(position) = self.blame.unvisited.pop() {
            let at = position as usize;
            if at < floor || std::mem::replace(&mut self.blame.is_visited[at], true) {
                continue;
            }
            self.blame.visited.push(position);
            if at < level {
                self.blame.events.push(position);
                continue;
            }
            let event = self.candidate.trail[at];
            is_decisive |= event.cause == Cause::Decision;
            self.blame_cause(event.cause);
            match event.change {
                Change::Narrowed(_) => self.blame.unvisited.push(event.previous.position()),
                Change::Closed => self.blame_closing(event.atom.0 as usize),
                Change::Derived | Change::Absent | Change::Required => {}
            }
        }
        let mut visited = std::mem::take(&mut self.blame.visited);
        if self.options.tree {
            visited.sort_unstable();
            self.trace_steps(visited.iter().copied().filter(|&at| at as usize >= level));
        }
        visited.drain(..).for_each(|at| self.blame.is_visited[at as usize] = false);
        self.blame.visited = visited;
        is_decisive
    }

    /// Once a search with no model is exhausted: the clauses that its refutation uses, in order.
    pub fn core(&self) -> Vec<usize> {
        let mut clauses = Vec::from_iter(self.blame.clauses.iter().map(|&clause| clause as usize));
        clauses.sort_unstable();
        clauses.dedup();
        clauses
    }
}
