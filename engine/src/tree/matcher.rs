//! Conjunctive matching: finds the instances whose antecedents hold, and fires them.
//!
//! It is semi-naive. A new atom joins its relation and is joined with the atoms matched before it,
//! so no combination is met twice.

use super::branch::Branch;
use super::candidate::{Cause, Change, Event};
use super::emit::emit;
use super::ending::Flow;
use super::fire::fire;
use super::ground::GroundClauses;
use super::ids::{AtomId, NONE};
use super::join::{Pass, Solution};
use super::memo::Memo;
use super::plan::Plan;
use super::plans::{COSTLY_JOIN, Matched};
use super::policy::{Load, Policy, Supply};
use super::rules::{Rules, Trigger};
use super::tally::Tallies;
use super::watch::{LONG_ANTECEDENT, Watches};
use crate::proof::Instance;

pub(super) struct RuleMatcher<'a> {
    /// The events before this have been matched.
    pub matched: usize,
    /// For each rule, how many empty predicates, open components and policies keep it from matching.
    blockers: Vec<u32>,
    watches: Watches,
    memo: Option<Memo>,
    /// It chooses the instances of the clauses that it governs.
    pub policy: Option<Box<dyn Policy + 'a>>,
    /// The instances of the rules that are emitted rather than fired.
    pub emitted: GroundClauses,
    pub tallies: Tallies,
}

impl<'a> RuleMatcher<'a> {
    pub fn new(branch: &Branch) -> Self {
        let rules = &branch.model.rules;
        let mut blockers = Vec::from_iter(rules.all.iter().map(|rule| rule.gates.len() as u32));
        for trigger in rules.triggers.iter().flat_map(|triggers| &triggers.general) {
            blockers[trigger.rule] += u32::from(trigger.blocks);
        }
        Self {
            matched: 0,
            blockers,
            watches: Watches::default(),
            memo: Memo::new(branch),
            policy: None,
            emitted: GroundClauses::default(),
            tallies: Tallies::new(rules.all.len()),
        }
    }

    pub fn set_policy(&mut self, rules: &Rules, policy: Box<dyn Policy + 'a>) {
        for (rule, blockers) in rules.all.iter().zip(&mut self.blockers) {
            *blockers += u32::from(policy.governs(rule.clause));
        }
        (self.policy, self.memo) = (Some(policy), None);
    }

    /// Adds the facts, and fires the rules that need no atom, in the order of the clauses.
    pub fn start(&mut self, branch: &mut Branch) -> Flow {
        let rules = branch.model.rules.clone();
        let mut facts = rules.facts.iter().peekable();
        for number in 0..=rules.all.len() {
            let rule = rules.all.get(number);
            while let Some(&(clause, atom)) = facts.next_if(|&&(clause, _)| {
                let program = &branch.model.program;
                rule.is_none_or(|rule| program.stands_before(clause as usize, rule.clause))
            }) {
                if !self.policy.as_ref().is_some_and(|policy| policy.governs(clause as usize)) {
                    branch.tick(|| self.bytes())?;
                    branch.derive(atom, Cause::Fact(clause))?;
                }
            }
            if rule.is_some_and(|rule| rule.slots.is_empty()) && self.blockers[number] == 0 {
                self.match_whole(branch, &rules, number)?;
            }
        }
        Ok(())
    }

    /// Matches the first event that has not been matched.
    #[inline]
    pub fn match_next(&mut self, branch: &mut Branch, rules: &Rules, event: Event) -> Flow {
        self.matched += 1;
        let narrowed = match event.change {
            Change::Derived => None,
            Change::Narrowed(arguments) => Some(arguments),
            Change::Required | Change::Absent | Change::Closed => return Ok(()),
        };
        let (atom, candidate) = (event.atom, &mut branch.model.candidate);
        let predicate = candidate.atoms.predicate(atom);
        let triggers = &rules.triggers[predicate];
        if narrowed.is_none() {
            let arguments = candidate.atoms.arguments(atom);
            branch.plans.epoch += u32::from(candidate.relations.push(predicate, atom, arguments));
            if let Some(policy) = &mut self.policy {
                policy.add(predicate, arguments, &candidate.terms);
            }
            if candidate.relations.of[predicate].rows.len() == 1 {
                self.block(&triggers.general, -1);
            }
        }
        // A new atom that fits two goals of a rule is joined from one of them only. A narrowing
        // wakes only some goals, so it is joined from each that it wakes.
        branch.join.trigger = if narrowed.is_none() { atom } else { AtomId(NONE) };
        branch.join.visible = self.matched as u32;
        self.wake(branch, rules, &triggers.general, atom, narrowed)?;
        if triggers.has_special() {
            for special in triggers.special(atom, &branch.model.candidate.atoms) {
                self.wake(branch, rules, special, atom, narrowed)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn wake(
        &mut self,
        branch: &mut Branch,
        rules: &Rules,
        triggers: &[Trigger],
        atom: AtomId,
        narrowed: Option<u8>,
    ) -> Flow {
        for trigger in triggers {
            let is_woken = narrowed.is_none_or(|arguments| arguments & trigger.interest != 0);
            if is_woken && self.blockers[trigger.rule] == 0 {
                self.match_trigger(branch, rules, trigger, atom)?;
            }
        }
        Ok(())
    }

    fn block(&mut self, triggers: &[Trigger], change: i32) {
        for trigger in triggers.iter().filter(|trigger| trigger.blocks) {
            self.blockers[trigger.rule] = self.blockers[trigger.rule].wrapping_add_signed(change);
        }
    }

    #[inline]
    fn match_trigger(
        &mut self,
        branch: &mut Branch,
        rules: &Rules,
        trigger: &Trigger,
        atom: AtomId,
    ) -> Flow {
        branch.tick(|| self.bytes())?;
        let rule = &rules.all[trigger.rule];
        if rule.goals.len() >= LONG_ANTECEDENT
            && self.watches.lacks_atom(branch, trigger.rule, rule)?
        {
            return Ok(());
        }
        if trigger.is_memoised
            && let Some(memo) = &mut self.memo
            && memo.recall(branch, trigger, rule, atom)?
        {
            return Ok(());
        }
        let plan = branch.plans.for_trigger(trigger, rule, &mut branch.model)?;
        if plan.accepts_trigger(atom, &mut branch.join.bindings, &branch.model.candidate) {
            let before = branch.join.steps;
            self.fire_all(branch, rules, trigger.rule, &plan)?;
            let steps = branch.join.steps - before;
            if steps > COSTLY_JOIN {
                branch.plans.charge(trigger, steps);
            }
        }
        Ok(())
    }

    fn match_whole(&mut self, branch: &mut Branch, rules: &Rules, number: usize) -> Flow {
        let plan = branch.plans.for_whole(number, &rules.all[number], &mut branch.model)?;
        (branch.join.trigger, branch.join.visible) = (AtomId(NONE), self.matched as u32);
        self.fire_all(branch, rules, number, &plan)
    }

    #[inline]
    fn fire_all(&mut self, branch: &mut Branch, rules: &Rules, number: usize, plan: &Plan) -> Flow {
        let (before, mut instances) = (branch.join.steps, 0);
        let flow = self.fire_each(branch, rules, number, plan, &mut instances);
        let tally = &mut self.tallies.by_rule[number];
        tally.steps += branch.join.steps - before;
        tally.instances += instances;
        flow
    }

    #[inline(always)]
    fn fire_each(
        &mut self,
        branch: &mut Branch,
        rules: &Rules,
        number: usize,
        plan: &Plan,
        instances: &mut u64,
    ) -> Flow {
        let (rule, mut pass) = (&rules.all[number], Pass::new(plan));
        loop {
            let candidate = &mut branch.model.candidate;
            let before = branch.join.solutions;
            let solution = branch.join.next(&mut pass, candidate);
            *instances += branch.join.solutions - before;
            let fault = match solution? {
                Solution::NoMore => return Ok(()),
                Solution::Found => None,
                Solution::Fault(step, fault) => {
                    if !branch.join.rest_holds(&rule.goals, (&pass, step), 0, candidate)? {
                        continue;
                    }
                    Some(fault)
                }
            };
            branch.tick(|| self.bytes())?;
            let matched = Matched { number, rule, pass: &pass };
            if rule.is_emitted {
                emit(branch, matched, fault, &mut self.emitted)?;
            } else {
                fire(branch, matched, fault)?;
            }
        }
    }

    /// Notes that a component has been closed, so that it no longer blocks these rules.
    pub fn open_gate(&mut self, gated: &[usize]) {
        gated.iter().for_each(|&rule| self.blockers[rule] -= 1);
    }

    /// Matches those of the rules that nothing blocks against all the atoms so far.
    pub fn match_unblocked(&mut self, branch: &mut Branch, rules: &Rules, gated: &[usize]) -> Flow {
        for &rule in gated {
            if self.blockers[rule] == 0 {
                self.match_whole(branch, rules, rule)?;
            }
        }
        Ok(())
    }

    /// Fires the instances that the policy offers, if there is one.
    pub fn take_offers(&mut self, branch: &mut Branch) -> Flow<Supply> {
        let Some(policy) = &mut self.policy else { return Ok(Supply::Exhausted) };
        let (rules, mut offers, steps) =
            (branch.model.rules.clone(), Vec::new(), policy.load().steps);
        let terms = &mut branch.model.candidate.terms;
        let supply = policy.propose(terms, &branch.join.budget, &mut offers)?;
        branch.join.steps += policy.load().steps - steps;
        branch.join.forget_trigger();
        offers.iter().try_for_each(|offer| self.take_offer(branch, &rules, offer))?;
        Ok(supply)
    }

    fn take_offer(&mut self, branch: &mut Branch, rules: &Rules, offer: &Instance) -> Flow {
        if let Ok(at) =
            rules.facts.binary_search_by_key(&offer.clause, |&(clause, _)| clause as usize)
        {
            let (clause, atom) = rules.facts[at];
            branch.tick(|| self.bytes())?;
            return branch.derive(atom, Cause::Fact(clause));
        }
        let number = rules.all.partition_point(|rule| rule.clause < offer.clause);
        let plan = branch.plans.for_offer(
            number,
            &rules.all[number],
            &offer.bindings,
            &mut branch.model,
        )?;
        branch.join.bindings[..offer.bindings.len()].copy_from_slice(&offer.bindings);
        self.fire_all(branch, rules, number, &plan)
    }

    /// Takes back all events but the first `kept`.
    pub fn undo(&mut self, branch: &mut Branch, kept: usize) {
        let (rules, candidate) = (&*branch.model.rules, &mut branch.model.candidate);
        for index in (kept..candidate.trail.len()).rev() {
            let event = candidate.trail[index];
            if let Some(component) = event.closed_component() {
                candidate.reopen(component);
                rules.strata[component].gated.iter().for_each(|&rule| self.blockers[rule] += 1);
                continue;
            }
            candidate.atoms.set_status(event.atom, event.previous);
            if event.change == Change::Derived && index < self.matched {
                let predicate = candidate.atoms.predicate(event.atom);
                candidate.relations.pop(predicate);
                if candidate.relations.of[predicate].rows.is_empty() {
                    self.block(&rules.triggers[predicate].general, 1);
                }
            }
        }
        candidate.trail.truncate(kept);
        self.matched = kept;
    }

    pub fn policy_load(&self) -> Load {
        self.policy.as_ref().map(|policy| policy.load()).unwrap_or_default()
    }

    pub fn bytes(&self) -> usize {
        self.memo.as_ref().map_or(0, Memo::bytes) + self.policy_load().bytes + self.emitted.bytes()
    }
}
