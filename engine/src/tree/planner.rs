//! Orders goals greedily: tests as soon as they can be made, then the scan with the fewest rows.

use std::collections::VecDeque;

use super::candidate::Candidate;
use super::pattern::Pattern;
use super::plan::{Action, JoinStep, Plan, Scan, Unpack};
use super::relation::Path;
use super::rule::{AtomPattern, Goal};
use crate::term::{Comparison, Symbol};

/// How many goals that can run are compared for each step, so that long bodies plan quickly.
const WINDOW: usize = 32;

/// The rows that an open relation is taken to have at least, since it may yet grow.
const LEAST_ROWS: usize = 16;

/// From this size on, a guess at the rows for a key can be far out.
const MANY_ROWS: usize = 4096;

/// The cost of an atom whose arithmetic has no value yet. It is scanned only as a last resort.
const LAST_RESORT: f64 = 1e30;

pub(super) struct Planner<'a> {
    goals: &'a [Goal],
    candidate: &'a mut Candidate,
    plan: Plan,
    /// Leave out atoms whose arithmetic has no value, rather than scan them.
    is_partial: bool,
}

impl<'a> Planner<'a> {
    pub fn new(goals: &'a [Goal], bound: &[bool], candidate: &'a mut Candidate) -> Self {
        let bound_after = bound.iter().map(|&is_bound| is_bound.then_some(0)).collect();
        Self { goals, candidate, plan: Plan { bound_after, ..Plan::default() }, is_partial: false }
    }

    pub fn triggered_at(mut self, goal: usize) -> Self {
        if let Goal::Atom { atom, slot, .. } = &self.goals[goal] {
            self.plan.trigger = Some((goal, self.unpack(atom, *slot, false)));
            self.goals[goal].visit_variables(&mut |at| self.plan.bound_after[at] = Some(0));
        }
        self
    }

    /// Solutions that agree on `outputs` are as good as each other.
    pub fn all(self, outputs: &[usize]) -> Plan {
        let trigger = self.plan.trigger.as_ref().map(|(goal, _)| *goal);
        let wanted = (0..self.goals.len()).filter(|&goal| Some(goal) != trigger).collect();
        self.order(wanted, outputs)
    }

    /// Plans as many of the wanted goals as can be solved.
    pub fn part(mut self, wanted: impl Iterator<Item = usize>, outputs: &[usize]) -> Plan {
        self.is_partial = true;
        self.order(wanted.collect(), outputs)
    }

    fn order(mut self, mut open: VecDeque<usize>, outputs: &[usize]) -> Plan {
        let mut last_choice = 0;
        loop {
            let costs =
                open.iter().enumerate().filter_map(|(at, &goal)| Some((self.cost(goal)?, at)));
            let cheapest = costs.take(WINDOW).min_by(|(one, _), (other, _)| one.total_cmp(other));
            let Some((_, at)) = cheapest else { break };
            let goal = open[at];
            let Some(action) = self.action(goal) else { break };
            let count = self.plan.steps.len() + 1;
            let mut keep_on_failure = 0;
            self.goals[goal].visit_variables(&mut |variable| {
                let after = &mut self.plan.bound_after[variable];
                keep_on_failure =
                    keep_on_failure.max(after.filter(|&bound_at| bound_at < count).unwrap_or(0));
                after.get_or_insert(count);
            });
            // A solved equation stays, to be checked as it was written.
            if !matches!(action, Action::Solve(..)) {
                open.remove(at);
            }
            let skips_trigger =
                self.plan.trigger.as_ref().is_some_and(|(trigger, _)| goal < *trigger);
            let keep_when_done = last_choice;
            if matches!(action, Action::Scan(_) | Action::Count(..)) {
                last_choice = count;
            }
            let keep_on_failure = self.last_choice_within(keep_on_failure);
            self.plan.steps.push(JoinStep {
                action,
                goal,
                skips_trigger,
                keep_on_failure,
                keep_when_done,
            });
        }
        let needed = outputs.iter().filter_map(|&variable| self.plan.bound_after[variable]).max();
        // Every instance must meet the arithmetic, so that whether it faults is no matter of order.
        let computing = self.plan.steps.iter().rposition(|step| computes(&self.goals[step.goal]));
        let kept = needed.unwrap_or(0).max(computing.unwrap_or(0));
        self.plan.keep_on_success = self.last_choice_within(kept);
        self.plan.is_complete = open.is_empty();
        self.plan
    }

    /// How many of the first steps there are up to the last that can have several solutions.
    fn last_choice_within(&self, steps: usize) -> usize {
        match steps.checked_sub(1).map(|last| &self.plan.steps[last]) {
            Some(JoinStep { action: Action::Scan(_) | Action::Count(..), .. }) => steps,
            Some(step) => step.keep_when_done,
            None => 0,
        }
    }

    fn is_known(&self, pattern: &Pattern) -> bool {
        pattern.all_variables(&|variable| self.plan.binds(variable))
    }

    /// None if the goal cannot run yet. Above 1, about the number of its solutions.
    fn cost(&self, goal: usize) -> Option<f64> {
        let known = |pattern| self.is_known(pattern);
        let mut is_test = true;
        match &self.goals[goal] {
            Goal::Atom { atom, computed, .. } => {
                if computed.iter().all(|&variable| self.plan.binds(variable)) {
                    Some(self.rows(atom))
                } else {
                    (!self.is_partial).then_some(LAST_RESORT)
                }
            }
            Goal::Never { inputs, .. } => {
                inputs.iter().all(|&at| self.plan.binds(at)).then_some(0.4)
            }
            Goal::Compare(_, pair) if pair.iter().all(known) => Some(0.0),
            Goal::Compare(Comparison::Equal, pair) => {
                let (value, other) = self.known_first(pair)?;
                if other.is_arithmetic() {
                    self.solution(value, other).map(|_| 0.5)
                } else {
                    Some(0.2)
                }
            }
            Goal::Compare(..) => None,
            Goal::Range(value, ends) if ends.iter().all(known) => match value {
                _ if known(value) => Some(0.0),
                Pattern::Variable(_) => Some(1.0 + self.length(ends)),
                _ => None,
            },
            Goal::Range(..) => None,
            Goal::Successor(pair) => pair.iter().any(known).then_some(0.2),
            Goal::Member(stored, ..) => self.plan.binds(stored.slot).then_some(0.1),
            inside @ Goal::Inside(..) => {
                inside.visit_variables(&mut |variable| is_test &= self.plan.binds(variable));
                is_test.then_some(0.1)
            }
        }
    }

    fn length(&self, ends: &[Pattern; 2]) -> f64 {
        let value = |end: &Pattern| match end {
            Pattern::Ground(term) => {
                self.candidate.terms.as_integer(*term).map(|value| value as f64)
            }
            _ => None,
        };
        value(&ends[1])
            .zip(value(&ends[0]))
            .map_or(LEAST_ROWS as f64, |(high, low)| (high - low).max(0.0))
    }

    /// Samples a large relation. Of a small one, takes the values to be spread evenly.
    fn rows(&self, atom: &AtomPattern) -> f64 {
        let (mut known, mut unknown) = (0, 0);
        atom.visit_variables(&mut |at| {
            *if self.plan.binds(at) { &mut known } else { &mut unknown } += 1
        });
        if unknown == 0 {
            return 0.3;
        }
        let relation = &self.candidate.relations.of[atom.predicate];
        if self.candidate.frozen_rows.is_none() && relation.rows.len() >= MANY_ROWS {
            let Candidate { atoms, terms, .. } = &*self.candidate;
            return 1.0 + relation.rows_per_key(self.keys(atom).0, atoms, terms);
        }
        known += atom.arguments.iter().filter(|one| matches!(one, Pattern::Ground(_))).count();
        let rows = self.candidate.expected_rows(atom.predicate).max(LEAST_ROWS) as f64;
        1.0 + rows.powf(unknown as f64 / (unknown + known) as f64)
    }

    fn known_first<'p>(
        &self,
        [left, right]: &'p [Pattern; 2],
    ) -> Option<(&'p Pattern, &'p Pattern)> {
        [(left, right), (right, left)].into_iter().find(|(first, _)| self.is_known(first))
    }

    /// Solving skips the values on which the arithmetic would fault, so there must be none.
    fn solution(&self, total: &Pattern, sum: &Pattern) -> Option<(usize, Pattern)> {
        let (variable, value) = sum.solve(total.clone(), &|variable| self.plan.binds(variable))?;
        let is_safe = self.goals.iter().take(4 * WINDOW).any(|goal| {
            let Goal::Atom { atom, computed, .. } = goal else { return false };
            let relation = &self.candidate.relations.of[atom.predicate];
            let is_steady = self.candidate.frozen_rows.is_none();
            let mut arguments = atom.arguments.iter().enumerate();
            computed.iter().any(|&result| *total == Pattern::Variable(result))
                || arguments.any(|(at, argument)| {
                    *argument == Pattern::Variable(variable) && is_steady && relation.is_numeric(at)
                })
        });
        is_safe.then_some((variable, value))
    }

    fn unbound(&self, pattern: &Pattern) -> Vec<usize> {
        let mut unbound = Vec::new();
        pattern.visit_variables(&mut |at| unbound.push(at));
        unbound.retain(|&variable| !self.plan.binds(variable));
        unbound
    }

    fn action(&mut self, goal: usize) -> Option<Action> {
        let both = |one: &Pattern, other: &Pattern| Box::new([one.clone(), other.clone()]);
        Some(match &self.goals[goal] {
            Goal::Atom { atom, slot, .. } if atom.all_variables(&|at| self.plan.binds(at)) => {
                Action::Lookup { atom: atom.clone(), slot: *slot }
            }
            Goal::Atom { atom, slot, .. } => Action::Scan(Box::new(self.scan(atom, *slot))),
            Goal::Never { goals, .. } => {
                if let [Goal::Atom { atom, .. }] = &goals[..]
                    && atom.all_variables(&|at| self.plan.binds(at))
                {
                    return Some(Action::Missing(atom.clone()));
                }
                let bound = self.plan.bound_before(usize::MAX);
                Action::Never(Box::new(Planner::new(goals, &bound, self.candidate).all(&[])))
            }
            Goal::Compare(comparison, pair) => match self.known_first(pair)? {
                (_, other) if self.is_known(other) => {
                    Action::Compare(*comparison, Box::new(pair.clone()))
                }
                (value, Pattern::Variable(variable)) => Action::Assign(*variable, value.clone()),
                (value, sum) if sum.is_arithmetic() => {
                    let (variable, solved) = self.solution(value, sum)?;
                    Action::Solve(variable, both(value, &solved))
                }
                (value, other) => {
                    Action::Unify { pair: both(value, other), fresh: self.unbound(other) }
                }
            },
            Goal::Range(Pattern::Variable(variable), ends) if !self.plan.binds(*variable) => {
                Action::Count(*variable, Box::new(ends.clone()))
            }
            Goal::Range(value, [low, high]) => {
                Action::Between(Box::new([low, value, high].map(Pattern::clone)))
            }
            Goal::Successor(pair) => {
                let (from, to) = self.known_first(pair)?;
                let by = if self.is_known(&pair[0]) { 1 } else { -1 };
                Action::Step { pair: both(from, to), by, fresh: self.unbound(to) }
            }
            Goal::Inside(stored, written) => Action::Inside(*stored, written.clone()),
            &Goal::Member(stored, member, variable) => {
                Action::Member { stored, member, variable, is_bound: self.plan.binds(variable) }
            }
        })
    }

    fn keys(&self, atom: &AtomPattern) -> (Vec<Path>, Vec<Pattern>) {
        let mut keyed = Vec::new();
        for (argument, pattern) in atom.arguments.iter().enumerate() {
            self.find_keys(pattern, Path { argument, below: Vec::new() }, &mut keyed);
        }
        keyed.into_iter().unzip()
    }

    fn scan(&mut self, atom: &AtomPattern, slot: usize) -> Scan {
        let (paths, key) = self.keys(atom);
        let relation = &mut self.candidate.relations.of[atom.predicate];
        let index = (!paths.is_empty()).then(|| relation.index(paths));
        Scan { predicate: atom.predicate, index, key, unpack: self.unpack(atom, slot, true) }
    }

    /// The known parts of a pattern, however deep they lie. Of a list only the first item counts.
    fn find_keys(&self, pattern: &Pattern, path: Path, keyed: &mut Vec<(Path, Pattern)>) {
        let (symbol, children) = match pattern {
            _ if self.is_known(pattern) => return keyed.push((path, pattern.clone())),
            Pattern::Function(symbol, children) => (*symbol, &children[..]),
            Pattern::List(children) if children.len() == 2 => (Symbol::CONS, &children[..]),
            Pattern::List(children) if children.len() > 2 => (Symbol::CONS, &children[..1]),
            _ => return,
        };
        for (at, child) in children.iter().enumerate() {
            let mut path = path.clone();
            path.below.push((symbol, at));
            self.find_keys(child, path, keyed);
        }
    }

    fn unpack(&self, atom: &AtomPattern, slot: usize, is_keyed: bool) -> Unpack {
        let mut unpack = Unpack { slot, ..Unpack::default() };
        let mut copied = rustc_hash::FxHashSet::default();
        for (argument, pattern) in atom.arguments.iter().enumerate() {
            match pattern {
                _ if is_keyed && self.is_known(pattern) => {}
                Pattern::Variable(variable)
                    if !self.plan.binds(*variable) && copied.insert(*variable) =>
                {
                    unpack.copies.push((argument, *variable));
                }
                _ => {
                    unpack.fresh.extend(self.unbound(pattern));
                    unpack.patterns.push((argument, pattern.clone()));
                }
            }
        }
        unpack.fresh.retain(|variable| !copied.contains(variable));
        unpack
    }
}

fn computes(goal: &Goal) -> bool {
    matches!(goal, Goal::Compare(_, pair) if pair.iter().any(Pattern::has_arithmetic))
}
