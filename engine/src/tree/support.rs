//! Ends a branch as soon as a required atom can have no derivation.
//!
//! Closing would find that too, but only after every other split of the component.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::atoms::State;
use super::branch::Branch;
use super::candidate::Truth;
use super::ending::{Break, Ending, Flow};
use super::ids::{AtomId, TrailIndex, span};
use super::join::{Pass, Solution};
use super::plan::Plan;
use super::planner::Planner;
use super::rule::Goal;
use super::rules::{HeadPlace, Rules};
use crate::budget::Stop;
use crate::term::TermId;

#[derive(Debug, Default)]
pub(super) struct Supports {
    /// Required atoms that may have lost a derivation.
    unchecked: Vec<AtomId>,
    /// By the atom of a consequent, and by which of the rule's first goals are on closed predicates.
    plans: FxHashMap<(HeadPlace, u64), Rc<Plan>>,
}

impl Supports {
    pub fn schedule_check(&mut self, atom: AtomId) {
        self.unchecked.push(atom);
    }

    pub fn forget(&mut self) {
        self.unchecked.clear();
    }

    /// The instance has been satisfied, perhaps without deriving what is required of it.
    #[inline]
    pub fn schedule_heads(&mut self, branch: &Branch, instance: u32) {
        if branch.model.rules.heads.is_empty() {
            return;
        }
        let all = span(&branch.waiting.instances[instance as usize].alternatives);
        for alternative in all {
            if branch.waiting.is_disjunct(alternative) {
                let atoms = branch.waiting.items_of(alternative).iter().map(|item| item.atom);
                let required = atoms.filter(|&atom| branch.state(atom) == State::Required);
                self.unchecked.extend(required);
            }
        }
    }

    pub fn check(&mut self, branch: &mut Branch) -> Flow {
        while let Some(atom) = self.unchecked.pop() {
            let status = branch.model.candidate.atoms.status(atom);
            let mut reasons = vec![status.position()];
            if status.state() == State::Required
                && !self.is_derivable(branch, atom, &mut reasons)?
            {
                return Err(Break::Ended(Ending::Unsupported(atom, reasons)));
            }
        }
        Ok(())
    }

    /// If it is not, `reasons` gains the events that show it.
    fn is_derivable(
        &mut self,
        branch: &mut Branch,
        atom: AtomId,
        reasons: &mut Vec<TrailIndex>,
    ) -> Result<bool, Stop> {
        let rules = branch.model.rules.clone();
        let Some(heads) = rules.heads.get(&branch.model.candidate.atoms.predicate(atom)) else {
            return Ok(true);
        };
        branch.join.forget_trigger();
        let special = heads.special(atom, &branch.model.candidate.atoms);
        for &place in heads.general.iter().chain(special.into_iter().flatten()) {
            if self.may_derive(branch, &rules, place, atom, reasons)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Joins what is known for good: built-ins and closed predicates. Open atoms may all yet come.
    fn may_derive(
        &mut self,
        branch: &mut Branch,
        rules: &Rules,
        place: HeadPlace,
        atom: AtomId,
        reasons: &mut Vec<TrailIndex>,
    ) -> Result<bool, Stop> {
        let (rule, candidate) = (&rules.all[place.rule], &mut branch.model.candidate);
        let bindings = &mut branch.join.bindings[..rule.variables];
        bindings.fill(TermId::NONE);
        let head = &rule.head[place.disjunct].atoms[place.atom].atom;
        let mut pairs = head.arguments.iter().zip(candidate.atoms.arguments(atom));
        if !pairs.all(|(pattern, &term)| pattern.matches(term, bindings, &candidate.terms)) {
            return Ok(false);
        }
        let mut usable = 0;
        for (at, goal) in rule.goals.iter().enumerate().take(64) {
            let component = goal.predicate().map(|predicate| rules.graph.component_of[predicate]);
            let is_subset = matches!(goal, Goal::Inside(..) | Goal::Member(..));
            if !is_subset && component.is_none_or(|component| candidate.is_closed(component)) {
                usable |= 1 << at;
                reasons.extend(component.map(|component| candidate.closed_at[component]));
            }
        }
        let plan = self.plans.entry((place, usable)).or_insert_with(|| {
            let bound = Vec::from_iter(bindings.iter().map(|&term| term != TermId::NONE));
            let wanted = (0..64).filter(|at| usable >> at & 1 == 1);
            Rc::new(Planner::new(&rule.goals, &bound, candidate).part(wanted, &rule.outputs()))
        });
        let plan = plan.clone();
        let mut pass = Pass::new(&plan);
        loop {
            match branch.join.next(&mut pass, candidate)? {
                Solution::NoMore => return Ok(false),
                Solution::Fault(..) => return Ok(true),
                Solution::Found => {}
            }
            let mut ground = rule.nots.iter().filter(|not| not.all_variables(&|at| plan.binds(at)));
            let blocker = ground.find_map(|not| {
                let atom = not.find(&branch.join.bindings, candidate).ok()??;
                (candidate.presence(atom) == Truth::Holds)
                    .then(|| candidate.atoms.status(atom).position())
            });
            let Some(blocker) = blocker else { return Ok(true) };
            reasons.push(blocker);
        }
    }
}
