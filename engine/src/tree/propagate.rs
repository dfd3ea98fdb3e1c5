//! Draws all the consequences that need no split.
//!
//! Each event is first *settled*, which updates the waiting instances that name its atom. Then it
//! is *matched*: its atom joins its relation and is joined with the atoms matched before it, so no
//! combination is met twice. This always ends, since the instances of growing rules wait.

use std::rc::Rc;

use super::atoms::{AtomId, NONE, State};
use super::candidate::{Cause, Change, Truth};
use super::fire::Origin;
use super::join::{Pass, Solution};
use super::plan::Plan;
use super::planner::Planner;
use super::plans::{COSTLY_JOIN, Purpose};
use super::policy::Supply;
use super::rule::Rule;
use super::rules::{Rules, Trigger};
use super::search::{Break, Ending, Flow, Search};
use super::waiting::Item;
use super::watch::LONG_ANTECEDENT;
use crate::budget::Halt;
use crate::program::Program;
use crate::proof::Instance;
use crate::term::TermId;

/// The reason why a clause cannot be run bottom-up.
pub(super) fn unbound(program: &Program, rule: &Rule) -> Halt {
    let place = program.clauses[rule.clause].source().map(|span| program.sources.location(span));
    let place = place.map(|place| format!(" at {}:{}", place.file, place.line));
    Halt::Undecided(format!("a variable of the clause{} has no value", place.unwrap_or_default()))
}

/// The plan, if it solves every goal and gives a value to all that an instance needs.
fn checked(plan: Plan, program: &Program, rule: &Rule) -> Result<Plan, Halt> {
    let mut is_complete = plan.is_complete;
    let mut check = |variable| is_complete &= plan.binds(variable);
    rule.nots.iter().for_each(|atom| atom.visit_variables(&mut check));
    let plain = rule.head.iter().filter(|disjunct| disjunct.condition.is_empty());
    plain.for_each(|disjunct| disjunct.visit_head_variables(&mut check));
    if is_complete { Ok(plan) } else { Err(unbound(program, rule)) }
}

impl Search<'_> {
    /// Adds the facts, and fires the rules that need no atom.
    pub(super) fn start(&mut self) -> Flow {
        let rules = self.rules.clone();
        let mut facts = rules.facts.iter().peekable();
        for number in 0..=rules.all.len() {
            let rule = rules.all.get(number);
            let is_earlier = |clause: u32| rule.is_none_or(|rule| (clause as usize) < rule.clause);
            while let Some(&(clause, atom)) = facts.next_if(|fact| is_earlier(fact.0)) {
                if !self.policy.as_ref().is_some_and(|policy| policy.governs(clause as usize)) {
                    self.add_fact(clause, atom)?;
                }
            }
            if rule.is_some_and(|rule| rule.slots.is_empty()) && self.blockers[number] == 0 {
                self.match_whole(&rules, number)?;
            }
        }
        Ok(())
    }

    fn add_fact(&mut self, clause: u32, atom: AtomId) -> Flow {
        self.tick()?;
        let derived = self.candidate.derive(atom, Cause::Fact(clause));
        self.or_clash(derived)
    }

    /// Says whether it finished before the search had taken `until` steps.
    pub(super) fn propagate(&mut self, until: u64) -> Flow<bool> {
        let rules = self.rules.clone();
        while self.matched < self.candidate.trail.len() {
            while let Some(&event) = self.candidate.trail.get(self.settled) {
                self.settled += 1;
                if event.change != Change::Closed {
                    self.settle(event.atom)?;
                }
            }
            if self.join.steps >= until {
                return Ok(false);
            }
            let event = self.candidate.trail[self.matched];
            self.matched += 1;
            match event.change {
                Change::Derived => self.match_atom(&rules, event.atom, None)?,
                Change::Narrowed(arguments) => {
                    self.match_atom(&rules, event.atom, Some(arguments))?
                }
                Change::Required => self.supports.doubt(event.atom),
                Change::Absent | Change::Closed => {}
            }
        }
        Ok(true)
    }

    #[inline]
    fn settle(&mut self, atom: AtomId) -> Flow {
        let mut next = self.candidate.atoms.occurrence(atom);
        while next != NONE {
            let Item { alternative, older, .. } = self.waiting.items[next as usize];
            next = older;
            let own = &self.waiting.alternatives[alternative as usize];
            if own.refuter.is_none() && !self.waiting.instances[own.instance as usize].is_done {
                self.reconsider(own.instance, alternative as usize)?;
            }
        }
        Ok(())
    }

    /// Brings one live alternative up to date, and fires the instance if only one is left.
    fn reconsider(&mut self, number: u32, mut alternative: usize) -> Flow {
        loop {
            let truth = self.waiting.truth(alternative, &self.candidate);
            match truth {
                Truth::Holds => {
                    self.waiting.finish(number);
                    self.doubt_heads(number);
                    return Ok(());
                }
                Truth::Refuted(refuter) => self.waiting.refute(alternative, refuter),
                Truth::Open => {}
            }
            let instance = &self.waiting.instances[number as usize];
            if instance.live > 1 {
                return Ok(());
            }
            let Some(last) = self.waiting.live(number).next() else {
                return Err(Break::Ended(Ending::Violated(Cause::Waiting(number))));
            };
            if truth != Truth::Open {
                alternative = last;
            } else if instance.weight.is_some() && self.is_disjunct(last) {
                return Ok(());
            } else {
                self.waiting.finish(number);
                return self.apply(last, Cause::Waiting(number));
            }
        }
    }

    #[inline]
    fn match_atom(&mut self, rules: &Rules, atom: AtomId, narrowed: Option<u8>) -> Flow {
        let predicate = self.candidate.atoms.predicate(atom);
        let triggers = &rules.triggers[predicate];
        if narrowed.is_none() {
            let arguments = self.candidate.atoms.arguments(atom);
            self.plans.epoch +=
                u32::from(self.candidate.relations.push(predicate, atom, arguments));
            if let Some(policy) = &mut self.policy {
                policy.add(predicate, arguments, &self.candidate.terms);
            }
            if self.candidate.relations.of[predicate].rows.len() == 1 {
                self.block(&triggers.general, -1);
            }
        }
        // A narrowing wakes only some goals, so none can leave the atom to another.
        self.join.trigger = if narrowed.is_none() { atom } else { AtomId(NONE) };
        self.join.visible = self.matched as u32;
        self.wake(rules, &triggers.general, atom, narrowed)?;
        if triggers.has_special() {
            let special = triggers.special(atom, &self.candidate.atoms);
            special.into_iter().try_for_each(|places| self.wake(rules, places, atom, narrowed))?;
        }
        Ok(())
    }

    #[inline]
    fn wake(
        &mut self,
        rules: &Rules,
        triggers: &[Trigger],
        atom: AtomId,
        narrowed: Option<u8>,
    ) -> Flow {
        for trigger in triggers {
            let is_woken = narrowed.is_none_or(|arguments| arguments & trigger.interest != 0);
            if is_woken && self.blockers[trigger.rule] == 0 {
                self.match_trigger(rules, trigger, atom)?;
            }
        }
        Ok(())
    }

    pub(super) fn block(&mut self, triggers: &[Trigger], change: i32) {
        for trigger in triggers.iter().filter(|trigger| trigger.blocks) {
            self.blockers[trigger.rule] = self.blockers[trigger.rule].wrapping_add_signed(change);
        }
    }

    #[inline(always)]
    pub(super) fn trigger_plan(
        &mut self,
        trigger: &Trigger,
        rule: &Rule,
    ) -> Result<Rc<Plan>, Halt> {
        self.plans.get(trigger.rule, Purpose::Trigger(trigger.goal), || {
            self.join.budget.check()?;
            let planner =
                Planner::new(&rule.goals, &vec![false; rule.variables], &mut self.candidate);
            let mut plan = planner.triggered_at(trigger.goal).all(&rule.outputs());
            plan.unless_derived =
                rule.plain_head().filter(|_| !rule.is_emitted && !trigger.is_memoised).cloned();
            checked(plan, &self.program, rule)
        })
    }

    #[inline]
    fn match_trigger(&mut self, rules: &Rules, trigger: &Trigger, atom: AtomId) -> Flow {
        self.tick()?;
        let rule = &rules.all[trigger.rule];
        if rule.goals.len() >= LONG_ANTECEDENT && self.awaits_ground_atom(trigger.rule, rule)? {
            return Ok(());
        }
        if trigger.is_memoised && self.recall(trigger, rule, atom)? {
            return Ok(());
        }
        let plan = self.trigger_plan(trigger, rule)?;
        let bindings = &mut self.join.bindings;
        if plan
            .trigger
            .as_ref()
            .is_some_and(|(_, unpack)| unpack.run(atom, bindings, &self.candidate))
        {
            let before = self.join.steps;
            self.fire_all(trigger.rule, rule, &plan)?;
            let steps = self.join.steps - before;
            if steps > COSTLY_JOIN {
                self.plans.charge(trigger.rule, Purpose::Trigger(trigger.goal), steps);
            }
        }
        Ok(())
    }

    fn match_whole(&mut self, rules: &Rules, number: usize) -> Flow {
        let rule = &rules.all[number];
        let plan = self.plans.get(number, Purpose::Whole, || {
            let planner =
                Planner::new(&rule.goals, &vec![false; rule.variables], &mut self.candidate);
            checked(planner.all(&rule.outputs()), &self.program, rule)
        })?;
        (self.join.trigger, self.join.visible) = (AtomId(NONE), self.matched as u32);
        self.fire_all(number, rule, &plan)
    }

    #[inline]
    fn fire_all(&mut self, number: usize, rule: &Rule, plan: &Plan) -> Flow {
        let mut pass = Pass::new(plan);
        loop {
            let fault = match self.join.next(&mut pass, &mut self.candidate)? {
                Solution::NoMore => return Ok(()),
                Solution::Found => None,
                Solution::Fault(step, fault) => {
                    if !self.join.rest_holds(&rule.goals, (&pass, step), 0, &mut self.candidate)? {
                        continue;
                    }
                    Some(fault)
                }
            };
            self.tick()?;
            self.fire(Origin { number, rule, pass: &pass }, fault)?;
        }
    }

    /// Closes every awaited component that can gain no more atoms, and says whether there was one.
    pub(super) fn close_components(&mut self) -> Flow<bool> {
        if self.first_open == self.rules.to_close.len() {
            return Ok(false);
        }
        let (rules, before) = (self.rules.clone(), self.candidate.end());
        for (at, &component) in rules.to_close.iter().enumerate().skip(self.first_open) {
            if self.can_close(component) {
                self.close(&rules, component)?;
                self.propagate(u64::MAX)?;
            }
            self.first_open +=
                usize::from(at == self.first_open && self.candidate.is_closed(component));
        }
        Ok(self.candidate.end() > before)
    }

    fn can_close(&self, component: usize) -> bool {
        let candidate = &self.candidate;
        let is_definite = |&predicate: &usize| {
            let mut atoms = candidate.relations.of[predicate].rows.iter();
            candidate.atoms.layouts[predicate].domains.is_empty()
                || atoms.all(|&atom| candidate.wide_arguments(atom).next().is_none())
        };
        self.waiting.open[component] == 0
            && !candidate.is_closed(component)
            && self.rules.strata[component].needs.iter().all(|&lower| candidate.is_closed(lower))
            && self.rules.graph.components[component].predicates.iter().all(is_definite)
    }

    fn close(&mut self, rules: &Rules, component: usize) -> Flow {
        let (closing, gated) = (self.candidate.end(), &rules.strata[component].gated);
        self.candidate.close(component);
        gated.iter().for_each(|&rule| self.blockers[rule] -= 1);
        for at in 0..self.waiting.watched[component].len() {
            let atom = self.waiting.watched[component][at];
            if self.candidate.atoms.state(atom) != State::Derived {
                let excluded = self.candidate.exclude(atom, Cause::Event(closing));
                self.or_clash(excluded)?;
            }
        }
        for &rule in gated {
            if self.blockers[rule] == 0 {
                self.match_whole(rules, rule)?;
            }
        }
        Ok(())
    }

    /// Asks the policy, if there is one, and says whether its offers added anything.
    pub(super) fn take_offers(&mut self) -> Flow<(bool, Supply)> {
        let Some(policy) = &mut self.policy else { return Ok((false, Supply::Exhausted)) };
        // An offer may have a condition, which cannot be expanded before it is closed.
        if self.first_open < self.rules.to_close.len() {
            return Ok((false, Supply::More));
        }
        let (rules, before, mut offers) = (self.rules.clone(), self.candidate.end(), Vec::new());
        let steps = policy.load().steps;
        let supply = policy.propose(&mut self.candidate.terms, &self.join.budget, &mut offers)?;
        self.join.steps += policy.load().steps - steps;
        self.join.forget_trigger();
        offers.iter().try_for_each(|offer| self.take_offer(&rules, offer))?;
        Ok((self.candidate.end() > before, supply))
    }

    fn take_offer(&mut self, rules: &Rules, offer: &Instance) -> Flow {
        if let Ok(at) = rules.facts.binary_search_by_key(&offer.clause, |fact| fact.0 as usize) {
            return self.add_fact(offer.clause as u32, rules.facts[at].1);
        }
        let number = rules.all.partition_point(|rule| rule.clause < offer.clause);
        let rule = &rules.all[number];
        let plan = self.plans.get(number, Purpose::Offer, || {
            let mut bound = Vec::from_iter(offer.bindings.iter().map(|&term| term != TermId::NONE));
            bound.resize(rule.variables, false);
            let planner = Planner::new(&rule.goals, &bound, &mut self.candidate);
            checked(planner.all(&rule.outputs()), &self.program, rule)
        })?;
        self.join.bindings[..offer.bindings.len()].copy_from_slice(&offer.bindings);
        self.fire_all(number, rule, &plan)
    }
}
