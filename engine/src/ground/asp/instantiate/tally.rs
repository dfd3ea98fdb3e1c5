//! Counts what each statement costs: roughly in every run, to name the costliest, and in full for a profile.

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::Grounder;
use super::join::Join;
use crate::budget::{Phase, Stop};
use crate::ground::asp::rule::{Head, Rule};
use crate::ground::program::{Origin, Rules};
use crate::source::Span;

#[derive(Default)]
pub(super) struct Tallies {
    pub by_origin: FxHashMap<Origin, Tally>,
    /// A profile times each rule, and keeps no ground rules.
    pub is_profile: bool,
    discarded_rules: usize,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    /// The matches of the statement's body.
    matches: u64,
    /// The matches of the elements of its choice.
    choices: u64,
    pub ground_rules: usize,
    /// What it has added to the ground program: rules, atoms and the parts of aggregates.
    size: usize,
    steps: u64,
    pub time: Duration,
    pub blocker: Option<Span>,
}

impl Tally {
    /// A choice has one for each atom that may be chosen, unless its bounds have more.
    pub fn instances(&self) -> u64 {
        self.matches.max(self.choices)
    }
}

/// The grounder's counts before a rule is joined.
pub(super) struct Reading {
    ground_rules: usize,
    size: usize,
    steps: u64,
    time: Option<Instant>,
}

impl Grounder<'_> {
    #[inline]
    pub(super) fn reading(&self) -> Reading {
        let ground_rules = self.rules.list.len()
            + self.tallies.discarded_rules
            + self.costs.len()
            + self.shown.len();
        Reading {
            ground_rules,
            size: ground_rules + self.atoms.count() + self.formulas.size(),
            steps: self.budget.steps(),
            time: self.tallies.is_profile.then(Instant::now),
        }
    }

    /// Charges the rule's statement with all that has happened since `before`.
    pub(super) fn tally(&mut self, rule: &Rule, before: Reading, matches: u64, join: &Join) {
        // A large ground program would need a tally for each of its rules.
        if rule.slots == 0 && !self.tallies.is_profile {
            return;
        }
        let (now, is_counted) =
            (self.reading(), !self.formulas.is_dry_run && !self.is_helper(rule));
        let tally = self.tallies.by_origin.entry(rule.origin).or_default();
        tally.ground_rules += now.ground_rules - before.ground_rules;
        tally.size += now.size - before.size;
        tally.steps += now.steps - before.steps;
        tally.time += now.time.zip(before.time).map_or(Duration::ZERO, |(end, start)| end - start);
        if is_counted {
            let is_choice = matches!(rule.head, Head::Choice(_));
            *(if is_choice { &mut tally.choices } else { &mut tally.matches }) += matches;
            if matches == 0 && tally.blocker.is_none() {
                tally.blocker = join.blocker().and_then(|part| rule.spans.get(part)).copied();
            }
        }
        self.discard_rules_if_profiling();
    }

    /// Whether the compiler made the rule up, to project an atom with `_`.
    pub(super) fn is_helper(&self, rule: &Rule) -> bool {
        matches!(&rule.head, Head::Atom(atom) if self.atoms.relations[atom.predicate].is_hidden)
    }

    /// So a profile can count the instances of a rule that would never fit in memory.
    pub(super) fn discard_rules_if_profiling(&mut self) {
        if self.tallies.is_profile {
            self.tallies.discarded_rules +=
                self.rules.list.len() + self.costs.len() + self.shown.len();
            (self.rules, self.costs, self.shown) = (Rules::default(), Vec::new(), Vec::new());
            self.cost_origins.clear();
        }
    }

    /// Tells the run's handle how the instantiation has ended. `spans` are those of the statements.
    pub(super) fn note_end(&self, spans: &[Option<Span>], stop: Option<Stop>) {
        let cost = |tally: &Tally| match stop {
            Some(Stop::Time | Stop::Cancelled) => (tally.steps, tally.size),
            Some(Stop::Memory) | None => (0, tally.size),
        };
        let statements = self.tallies.by_origin.iter().filter_map(|(origin, tally)| match origin {
            Origin::Statement(number) => Some((cost(tally), spans[*number as usize]?)),
            _ => None,
        });
        let handle = self.budget.handle();
        handle.note_costliest(statements.max().map(|(_, span)| span));
        handle.note_ground_size(self.atoms.count(), self.reading().ground_rules);
        // A trial that has only used up its own fuel does not end the run.
        if stop.is_none() || !handle.has_stopped() {
            handle.enter(Some(Phase::Solving));
        }
    }
}
