//! Conflict sets, for backjumping: the events and clauses that the end of a subtree depends on.
//!
//! On the way up, the events of the level that is being left are replaced by their causes. What
//! remains lies above that level. If no decision was among them, the split played no part.

use super::atoms::State;
use super::branch::{Branch, Evidence};
use super::candidate::{Cause, Change};
use super::choice::Choice;
use super::ending::Ending;
use super::ids::{NONE, TrailIndex, span};

/// Where one subtree's share of the two stacks starts. The subtree that is being left is on top.
#[derive(Clone, Copy, Debug)]
pub(super) struct Starts {
    events: usize,
    clauses: usize,
}

#[derive(Debug, Default)]
pub(super) struct ConflictSets {
    events: Vec<TrailIndex>,
    clauses: Vec<u32>,
    unvisited: Vec<TrailIndex>,
    /// The events that the last [`resolve`](Self::resolve) met.
    pub visited: Vec<TrailIndex>,
    is_visited: Vec<bool>,
    is_listed: Vec<bool>,
}

impl ConflictSets {
    pub fn starts(&self) -> Starts {
        Starts { events: self.events.len(), clauses: self.clauses.len() }
    }

    pub fn forget_between(&mut self, from: Starts, to: Starts) {
        self.events.drain(from.events..to.events);
        self.clauses.drain(from.clauses..to.clauses);
    }

    /// Starts the conflict set of a leaf, and says whether it has one.
    pub fn add_ending(&mut self, branch: &Branch, ending: &Ending) -> bool {
        match ending {
            Ending::Violated(cause) => self.add_cause(branch, *cause),
            Ending::Clash(_, events) => self.unvisited.extend(events),
            Ending::Unsupported(_, events) => self.unvisited.extend(events),
            Ending::Unstable(_) if branch.evidence >= Evidence::Core => {
                self.unvisited.extend(0..branch.model.candidate.end())
            }
            Ending::Cut(Some(event)) => self.unvisited.push(*event),
            Ending::Unstable(_) | Ending::Cut(None) | Ending::Model => return false,
        }
        self.events.append(&mut self.unvisited);
        true
    }

    /// Adds what the split itself rests on to the conflict set of its children.
    pub fn add_split(&mut self, branch: &Branch, starts: Starts, choice: Choice) {
        match choice {
            Choice::Disjunction(instance) => self.add_cause(branch, Cause::Waiting(instance)),
            Choice::Label { atom, .. } => {
                self.unvisited.push(branch.model.candidate.atoms.status(atom).position())
            }
            Choice::Assume(_) => {}
        }
        self.events.append(&mut self.unvisited);
        if branch.evidence >= Evidence::Core {
            self.drop_repeated_clauses(starts.clauses, branch.model.program.clause_count());
        }
    }

    #[inline]
    fn add_cause(&mut self, branch: &Branch, cause: Cause) {
        let record = match cause {
            Cause::Record(record) => record,
            Cause::Waiting(instance) => {
                let instance = &branch.waiting.instances[instance as usize];
                let alternatives = branch.waiting.alternatives[span(&instance.alternatives)].iter();
                let refuters = alternatives.filter_map(|alternative| alternative.refuter);
                self.unvisited.extend(refuters.filter(|&event| event != NONE));
                instance.record
            }
            Cause::Fact(clause) => return self.add_clause(branch, clause),
            Cause::Event(event) => return self.unvisited.push(event),
            Cause::Given | Cause::Decision => return,
        };
        let rule = &branch.model.rules.all[branch.records.rule(record)];
        self.unvisited.extend_from_slice(branch.records.premises(record));
        self.unvisited
            .extend(rule.gates.iter().map(|&gate| branch.model.candidate.closed_at[gate]));
        self.add_clause(branch, rule.clause as u32);
    }

    #[inline]
    fn add_clause(&mut self, branch: &Branch, clause: u32) {
        if branch.evidence >= Evidence::Core {
            self.clauses.push(clause);
        }
    }

    /// A component is closed because of its atoms in the model, and the closing of all that it needs.
    fn add_closing(&mut self, branch: &Branch, component: usize) {
        let (rules, candidate) = (&branch.model.rules, &branch.model.candidate);
        let lower = rules.strata[component].needs.iter().map(|&lower| candidate.closed_at[lower]);
        let predicates = rules.graph.components[component].predicates.iter();
        let atoms = predicates.flat_map(|&predicate| &candidate.relations.of[predicate].rows);
        let watched = branch.waiting.watched[component].iter();
        let required = watched.filter(|&&atom| candidate.atoms.state(atom) == State::Required);
        let events = atoms.chain(required).map(|&atom| candidate.atoms.status(atom).position());
        self.unvisited.extend(lower.chain(events));
    }

    /// Replaces the events from `level` on by their causes, and says whether one was a decision.
    /// The events before `floor` are dropped.
    pub fn resolve(&mut self, branch: &Branch, starts: Starts, floor: usize, level: usize) -> bool {
        let trail = &branch.model.candidate.trail;
        self.unvisited.extend(self.events.drain(starts.events..));
        self.visited.clear();
        if self.is_visited.len() < trail.len() {
            self.is_visited.resize(trail.len(), false);
        }
        let mut is_decisive = false;
        while let Some(index) = self.unvisited.pop() {
            let at = index as usize;
            if at < floor || std::mem::replace(&mut self.is_visited[at], true) {
                continue;
            }
            self.visited.push(index);
            if at < level {
                self.events.push(index);
                continue;
            }
            let event = trail[at];
            is_decisive |= event.cause == Cause::Decision;
            self.add_cause(branch, event.cause);
            if let Change::Narrowed(_) = event.change {
                self.unvisited.push(event.previous.position());
            } else if let Some(component) = event.closed_component() {
                self.add_closing(branch, component);
            }
        }
        self.visited.iter().for_each(|&at| self.is_visited[at as usize] = false);
        is_decisive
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

    /// Once the root is refuted: the clauses that the refutation uses, in order.
    pub fn core(&self) -> Vec<usize> {
        let mut clauses = Vec::from_iter(self.clauses.iter().map(|&clause| clause as usize));
        clauses.sort_unstable();
        clauses.dedup();
        clauses
    }
}
