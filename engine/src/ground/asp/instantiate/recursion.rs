//! Instantiates one component.
//!
//! A rule is joined semi-naively: each instance is met once. One that recurs through an aggregate or
//! a condition is run afresh, only to find the possible atoms, until there are no new ones. Its
//! instances are written after that, when the elements are all known.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Grounder;
use super::join::Join;
use super::order::Component;
use super::plan::RulePlan;
use crate::budget::Stop;
use crate::ground::asp::rule::{Part, Rule, Use};
use crate::program::asp::Sign;
use crate::term::TermId;

/// An atom of a body whose predicate is in the component.
struct RecursiveAtom<'r> {
    part: usize,
    predicate: usize,
    /// How many of its rows the rule has met.
    seen: u32,
    /// The plan that starts from this atom.
    plan: Option<RulePlan<'r>>,
}

struct Progress<'r> {
    rule: &'r Rule,
    is_nested: bool,
    is_queued: bool,
    atoms: Vec<RecursiveAtom<'r>>,
}

impl Grounder<'_> {
    pub(super) fn instantiate_component(&mut self, component: &Component) -> Result<(), Stop> {
        if component.predicates.is_empty() {
            return component.rules.iter().try_for_each(|rule| self.run_whole(rule));
        }
        for &predicate in &component.predicates {
            let relation = &mut self.atoms.relations[predicate];
            (relation.is_open, relation.is_recursive) = (true, true);
        }
        let mut users = FxHashMap::<usize, Vec<usize>>::default();
        let mut all = Vec::new();
        for &rule in &component.rules {
            let mut is_nested = false;
            rule.visit_uses(&mut |predicate, how| {
                let relation = &mut self.atoms.relations[predicate];
                if relation.is_open {
                    relation.is_guessed |= how != Use::Matched;
                    is_nested |= how == Use::Nested;
                    if how != Use::Negated {
                        users.entry(predicate).or_default().push(all.len());
                    }
                }
            });
            all.push(Progress { rule, is_nested, is_queued: true, atoms: self.recursive(rule) });
        }
        let mut queue = VecDeque::from_iter(0..all.len());
        while let Some(next) = queue.pop_front() {
            let (progress, defined) = (&mut all[next], component.rules[next].defined());
            let before = Vec::from_iter(defined.iter().map(|&predicate| self.row_count(predicate)));
            progress.is_queued = false;
            self.advance(progress)?;
            let grown = defined
                .iter()
                .zip(before)
                .filter(|&(&predicate, rows)| self.row_count(predicate) > rows);
            for &user in grown.filter_map(|(predicate, _)| users.get(predicate)).flatten() {
                self.tick()?;
                if !std::mem::replace(&mut all[user].is_queued, true) {
                    queue.push_back(user);
                }
            }
        }
        component
            .predicates
            .iter()
            .for_each(|&predicate| self.atoms.relations[predicate].is_open = false);
        all.iter()
            .filter(|progress| progress.is_nested)
            .try_for_each(|progress| self.run_whole(progress.rule))
    }

    fn row_count(&self, predicate: usize) -> u32 {
        self.atoms.relations[predicate].rows.len() as u32
    }

    fn recursive<'r>(&self, rule: &Rule) -> Vec<RecursiveAtom<'r>> {
        let atoms = rule.body.iter().enumerate().filter_map(|(part, member)| match member {
            Part::Atom(Sign::Plain, atom) if self.atoms.relations[atom.predicate].is_open => {
                Some(RecursiveAtom { part, predicate: atom.predicate, seen: 0, plan: None })
            }
            _ => None,
        });
        atoms.collect()
    }

    fn advance(&mut self, progress: &mut Progress) -> Result<(), Stop> {
        let Progress { rule, atoms, .. } = progress;
        if progress.is_nested || atoms.is_empty() {
            self.formulas.is_dry_run = progress.is_nested;
            self.run_whole(rule)?;
            self.formulas.is_dry_run = false;
            return Ok(());
        }
        let counts = Vec::from_iter(atoms.iter().map(|atom| self.row_count(atom.predicate)));
        if counts.contains(&0) {
            return Ok(());
        }
        let mut windows = vec![0..u32::MAX; rule.body.len()];
        atoms.iter().zip(&counts).for_each(|(atom, &count)| windows[atom.part] = 0..count);
        let mut has_empty_window = false;
        for (atom, count) in atoms.iter_mut().zip(counts) {
            let seen = std::mem::replace(&mut atom.seen, count);
            if seen < count && !has_empty_window {
                windows[atom.part] = seen..count;
                let plan = match &mut atom.plan {
                    Some(plan) => plan,
                    none => {
                        self.compiled_bytes += 256 * rule.body.len();
                        none.insert(self.plan_rule(rule, Some(atom.part))?)
                    }
                };
                self.run(rule, plan, &windows)?;
            }
            windows[atom.part] = 0..seen;
            has_empty_window |= seen == 0;
        }
        Ok(())
    }

    pub(super) fn run_whole(&mut self, rule: &Rule) -> Result<(), Stop> {
        let plan = self.plan_rule(rule, None)?;
        self.run(rule, &plan, &[])
    }

    fn run(&mut self, rule: &Rule, plan: &RulePlan, windows: &[Range<u32>]) -> Result<(), Stop> {
        self.bindings.slots.clear();
        self.bindings.slots.resize(rule.slots, TermId::NONE);
        let (mut join, before, mut matches) = (Join::new(&plan.body, windows), self.reading(), 0);
        let outcome = self.conclude_all(rule, plan, &mut join, &mut matches);
        self.tally(rule, before, matches, &join);
        self.forget_gathered();
        outcome
    }

    #[inline]
    fn conclude_all(
        &mut self,
        rule: &Rule,
        plan: &RulePlan,
        join: &mut Join,
        matches: &mut u64,
    ) -> Result<(), Stop> {
        while join.next(self)? {
            self.conclude(rule, plan, join)?;
            *matches += 1;
            if matches.is_multiple_of(1 << 16) {
                self.discard_rules_if_profiling();
            }
        }
        Ok(())
    }
}
