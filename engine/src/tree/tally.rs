//! Counts what each rule costs, to name the costliest, and finds where a rule with no instance fails.

use super::branch::Branch;
use super::join::{Pass, Solution};
use super::planner::Planner;
use super::rule::Rule;
use crate::budget::{Phase, Stop};
use crate::source::Span;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    /// The matches that the joins met. They skip some that would add nothing to one met before.
    pub instances: u64,
    pub steps: u64,
}

pub(super) struct Tallies {
    pub by_rule: Vec<Tally>,
    /// The count of steps at which the costliest rule is next looked for.
    next_note: u64,
}

impl Tallies {
    pub fn new(rules: usize) -> Self {
        Self { by_rule: vec![Tally::default(); rules], next_note: 0 }
    }

    /// Tells the run's handle of the costliest rule: now and then, and when the run `has_halted`.
    pub fn note_costliest(&mut self, branch: &Branch, phase: Phase, has_halted: bool) {
        if branch.join.steps < self.next_note && !has_halted {
            return;
        }
        self.next_note = branch.join.steps + 1024 + 16 * self.by_rule.len() as u64;
        let rules = self.by_rule.iter().zip(&branch.model.rules.all);
        let costs = rules.filter(|(tally, _)| tally.steps > 0).filter_map(|(tally, rule)| {
            Some((tally.steps, branch.model.clauses().get(rule.clause)?.source()?))
        });
        let handle = branch.join.budget.handle();
        handle.note_costliest(costs.max().map(|(_, span)| span));
        handle.enter(Some(phase));
    }
}

/// The first literal, in the order of the rule's join, that no instance gets past.
pub(super) fn blocker(branch: &mut Branch, rule: &Rule) -> Result<Option<Span>, Stop> {
    let (candidate, unbound) = (&mut branch.model.candidate, vec![false; rule.variables]);
    let whole = Planner::new(&rule.goals, &unbound, candidate).all(&[]);
    branch.join.forget_trigger();
    let mut goals = Vec::new();
    for step in &whole.steps {
        if !goals.contains(&step.goal) {
            goals.push(step.goal);
        }
        let plan = Planner::new(&rule.goals, &unbound, candidate).part(goals.iter().copied(), &[]);
        if branch.join.next(&mut Pass::new(&plan), candidate)? == Solution::NoMore {
            return Ok(rule.goal_spans.get(step.goal).copied());
        }
    }
    Ok(None)
}
