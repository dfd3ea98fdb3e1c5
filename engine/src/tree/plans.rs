//! Keeps join plans. Each is made when it is first needed, and again as the relations grow, or
//! when it proves costly.

use std::rc::Rc;

use super::join::Pass;
use super::model::Model;
use super::plan::{Action, Plan};
use super::planner::Planner;
use super::rule::Rule;
use super::rules::Trigger;
use crate::budget::Halt;
use crate::term::TermId;

/// A rule with its number, and the join whose present solution is an instance of it.
#[derive(Clone, Copy)]
pub(super) struct Matched<'a> {
    pub number: usize,
    pub rule: &'a Rule,
    pub pass: &'a Pass<'a>,
}

#[derive(Clone, Copy, Debug)]
enum Purpose {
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

    #[inline(always)]
    pub fn for_trigger(
        &mut self,
        trigger: &Trigger,
        rule: &Rule,
        model: &mut Model,
    ) -> Result<Rc<Plan>, Halt> {
        self.get(trigger.rule, Purpose::Trigger(trigger.goal), || {
            model.budget.check()?;
            let planner =
                Planner::new(&rule.goals, &vec![false; rule.variables], &mut model.candidate);
            let mut plan = planner.triggered_at(trigger.goal).all(&rule.outputs());
            plan.unless_derived =
                rule.plain_head().filter(|_| !rule.is_emitted && !trigger.is_memoised).cloned();
            checked(plan, rule, model)
        })
    }

    pub fn for_whole(
        &mut self,
        number: usize,
        rule: &Rule,
        model: &mut Model,
    ) -> Result<Rc<Plan>, Halt> {
        self.get(number, Purpose::Whole, || {
            let planner =
                Planner::new(&rule.goals, &vec![false; rule.variables], &mut model.candidate);
            checked(planner.all(&rule.outputs()), rule, model)
        })
    }

    pub fn for_exhaustive(
        &mut self,
        number: usize,
        rule: &Rule,
        model: &mut Model,
    ) -> Result<Rc<Plan>, Halt> {
        self.get(number, Purpose::Exhaustive, || {
            let planner =
                Planner::new(&rule.goals, &vec![false; rule.variables], &mut model.candidate);
            Ok(planner.all(&Vec::from_iter(0..rule.variables)))
        })
    }

    pub fn for_offer(
        &mut self,
        number: usize,
        rule: &Rule,
        bindings: &[TermId],
        model: &mut Model,
    ) -> Result<Rc<Plan>, Halt> {
        self.get(number, Purpose::Offer, || {
            let mut bound = Vec::from_iter(bindings.iter().map(|&term| term != TermId::NONE));
            bound.resize(rule.variables, false);
            let planner = Planner::new(&rule.goals, &bound, &mut model.candidate);
            checked(planner.all(&rule.outputs()), rule, model)
        })
    }

    pub fn for_condition(
        &mut self,
        matched: Matched,
        at: usize,
        model: &mut Model,
    ) -> Result<Rc<Plan>, Halt> {
        self.get(matched.number, Purpose::Condition(at), || {
            let (disjunct, mut outputs) = (&matched.rule.head[at], Vec::new());
            disjunct.visit_head_variables(&mut |variable| outputs.push(variable));
            let bound = matched.pass.plan.bound_before(usize::MAX);
            let plan =
                Planner::new(&disjunct.condition, &bound, &mut model.candidate).all(&outputs);
            let is_complete = plan.is_complete && outputs.iter().all(|&output| plan.binds(output));
            if is_complete { Ok(plan) } else { Err(unbound(matched.rule, model)) }
        })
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
    pub fn charge(&mut self, trigger: &Trigger, steps: u64) {
        let place = self.place(trigger.rule, Purpose::Trigger(trigger.goal));
        let entry = &mut self.entries[place];
        let revisions = |steps: u64| (steps / FIRST_REVISION).checked_ilog2();
        let is_due = revisions(entry.steps + steps) > revisions(entry.steps);
        entry.steps += steps;
        if let Some(plan) = entry.plan.take_if(|_| is_due && !self.is_frozen) {
            self.bytes -= plan.bytes();
        }
    }

    #[inline]
    fn get(
        &mut self,
        rule: usize,
        purpose: Purpose,
        make: impl FnOnce() -> Result<Plan, Halt>,
    ) -> Result<Rc<Plan>, Halt> {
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

    /// Forgets every plan, and from now on makes each just once, by the sizes of this moment.
    pub fn freeze(&mut self, model: &mut Model) {
        if self.is_frozen {
            return;
        }
        let sizes =
            (0..model.graph().predicates.len()).map(|at| model.candidate.atoms.grid(at).count);
        model.candidate.frozen_rows = Some(sizes.collect());
        self.entries.fill(Entry::default());
        (self.is_frozen, self.bytes) = (true, 0);
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}

/// The reason why a clause cannot be run bottom-up.
fn unbound(rule: &Rule, model: &Model) -> Halt {
    let program = &model.program;
    let place = program.clauses[rule.clause].source().map(|span| program.sources.location(span));
    let place = place.map(|place| format!(" at {}:{}", place.file, place.line));
    Halt::Undecided(format!("a variable of the clause{} has no value", place.unwrap_or_default()))
}

/// The plan, if it solves every goal and gives a value to all that an instance needs.
fn checked(plan: Plan, rule: &Rule, model: &Model) -> Result<Plan, Halt> {
    let mut is_complete = plan.is_complete;
    let mut check = |variable| is_complete &= plan.binds(variable);
    rule.nots.iter().for_each(|atom| atom.visit_variables(&mut check));
    let plain = rule.head.iter().filter(|disjunct| disjunct.condition.is_empty());
    plain.for_each(|disjunct| disjunct.visit_head_variables(&mut check));
    if is_complete { Ok(plan) } else { Err(unbound(rule, model)) }
}
