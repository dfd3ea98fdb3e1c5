//! Keeps join plans. Each is made when it is first needed, and again as the relations grow, or
//! when it proves costly.

use std::rc::Rc;

use super::plan::{Action, Plan};
use super::rule::Rule;

#[derive(Clone, Copy, Debug)]
pub(super) enum Purpose {
    /// A new atom has matched this goal.
    Trigger(usize),
    /// The condition of this disjunct.
    Condition(usize),
    /// The whole antecedent.
    Whole,
    /// The whole antecedent, with every atom that it matches.
    Exhaustive,
    /// An instance that a policy offers.
    Offer,
}

#[derive(Clone, Debug, Default)]
struct Entry {
    plan: Option<Rc<Plan>>,
    uses: u32,
    /// The steps of its costly joins.
    steps: u64,
    /// For a plan that solves equations, the epoch in which that was safe.
    epoch: Option<u32>,
}

/// A plan is made afresh each time that its uses have grown by this factor.
const REPLAN_FACTOR: u32 = 16;

/// A join of more steps than this is costly.
pub(super) const COSTLY_JOIN: u64 = 256;

/// A plan is made afresh when its costly joins have taken this many steps, and each time they double.
const FIRST_REVISION: u64 = 1 << 14;

#[derive(Debug, Default)]
pub(super) struct Plans {
    entries: Vec<Entry>,
    /// For each rule, its first entry and its number of goals.
    starts: Vec<(usize, usize)>,
    /// Goes up when an argument stops being numeric.
    pub epoch: u32,
    is_frozen: bool,
    bytes: usize,
}

impl Plans {
    pub fn new(rules: &[Rule]) -> Self {
        let mut plans = Self::default();
        for rule in rules {
            plans.starts.push((plans.entries.len(), rule.goals.len()));
            let count = plans.entries.len() + 3 + rule.goals.len() + rule.head.len();
            plans.entries.resize(count, Entry::default());
        }
        plans
    }

    #[inline]
    fn place(&self, rule: usize, purpose: Purpose) -> usize {
        let (start, goals) = self.starts[rule];
        start
            + match purpose {
                Purpose::Whole => 0,
                Purpose::Exhaustive => 1,
                Purpose::Offer => 2,
                Purpose::Trigger(goal) => 3 + goal,
                Purpose::Condition(disjunct) => 3 + goals + disjunct,
            }
    }

    /// Counts a costly join. The sizes that its plan went by may have changed.
    #[cold]
    pub fn charge(&mut self, rule: usize, purpose: Purpose, steps: u64) {
        let place = self.place(rule, purpose);
        let entry = &mut self.entries[place];
        let revisions = |steps: u64| (steps / FIRST_REVISION).checked_ilog2();
        let is_due = revisions(entry.steps + steps) > revisions(entry.steps);
        entry.steps += steps;
        if let Some(plan) = entry.plan.take_if(|_| is_due && !self.is_frozen) {
            self.bytes -= plan.bytes();
        }
    }

    #[inline]
    pub fn get<E>(
        &mut self,
        rule: usize,
        purpose: Purpose,
        make: impl FnOnce() -> Result<Plan, E>,
    ) -> Result<Rc<Plan>, E> {
        let place = self.place(rule, purpose);
        let entry = &mut self.entries[place];
        entry.uses = entry.uses.saturating_add(1);
        let is_due = entry.uses.is_power_of_two()
            && entry.uses.ilog2().is_multiple_of(REPLAN_FACTOR.ilog2());
        if let Some(plan) = &entry.plan {
            if self.is_frozen || (!is_due && entry.epoch.is_none_or(|epoch| epoch == self.epoch)) {
                return Ok(plan.clone());
            }
            self.bytes -= plan.bytes();
        }
        entry.plan = None;
        let plan = Rc::new(make()?);
        let solves = plan.steps.iter().any(|step| matches!(step.action, Action::Solve(..)));
        (entry.plan, entry.epoch) = (Some(plan.clone()), solves.then_some(self.epoch));
        self.bytes += plan.bytes();
        Ok(plan)
    }

    /// Forgets every plan, and from now on makes each just once.
    pub fn freeze(&mut self) {
        self.entries.fill(Entry::default());
        (self.is_frozen, self.bytes) = (true, 0);
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
