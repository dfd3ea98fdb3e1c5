//! Remembers what a new atom gives by a rule whose other atoms are all fixed.
//!
//! Below the first split those are complete, so the rule gives the same atoms in every branch, and
//! the join is done once.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::atoms::State;
use super::branch::{Branch, Evidence};
use super::candidate::Cause;
use super::ending::{Break, Ending, Flow};
use super::ids::{AtomId, TrailIndex, span};
use super::join::{Pass, Solution};
use super::plan::Plan;
use super::rule::{AtomPattern, Rule};
use super::rules::Trigger;

/// Beyond this many consequences, joins are simply run.
const MOST_REMEMBERED: usize = 1 << 21;

#[derive(Debug, Default)]
pub(super) struct Memo {
    /// By the atom and the rule. None where a join meets a fault, and so must be run.
    known: FxHashMap<(AtomId, u32), Option<Range<u32>>>,
    /// Each with where its fixed premises start, which only a core asks for.
    consequences: Vec<(AtomId, u32)>,
    premises: Vec<TrailIndex>,
}

impl Memo {
    /// None where a proof needs the bindings, or fixed predicates may still grow below a split.
    pub fn new(branch: &Branch) -> Option<Self> {
        (branch.evidence < Evidence::Proof && !branch.model.rules.may_grow()).then(Self::default)
    }

    pub fn bytes(&self) -> usize {
        32 * self.known.len()
            + size_of_val(&self.consequences[..])
            + size_of_val(&self.premises[..])
    }

    /// Fires the rule on the atom from memory, and says whether it could.
    #[inline]
    pub fn recall(
        &mut self,
        branch: &mut Branch,
        trigger: &Trigger,
        rule: &Rule,
        atom: AtomId,
    ) -> Flow<bool> {
        if branch.depth == 0 {
            return Ok(false);
        }
        let keeps_core = branch.evidence >= Evidence::Core;
        let key = (atom, trigger.rule as u32);
        let known = match (self.known.get(&key), rule.plain_head()) {
            (Some(known), _) => known.clone(),
            (None, Some(head)) if self.consequences.len() < MOST_REMEMBERED => {
                let plan = branch.plans.for_trigger(trigger, rule, &mut branch.model)?;
                let known = self.learn(branch, rule, head, &plan, atom)?;
                self.known.insert(key, known.clone());
                known
            }
            (None, _) => None,
        };
        let Some(known) = known else { return Ok(false) };
        branch.join.steps += known.len() as u64 / 4;
        let position = branch.model.candidate.atoms.status(atom).position();
        for at in span(&known) {
            let (head, premises) = self.consequences[at];
            let status = branch.model.candidate.atoms.status(head);
            let refuter = match status.state() {
                State::Derived => continue,
                State::Absent => Some(status.position()),
                State::Unknown | State::Required => None,
            };
            let cause = if keeps_core || refuter.is_some() {
                let count = if keeps_core { rule.slots.len() - 1 } else { 0 };
                let fixed = self.premises[premises as usize..][..count].iter().copied();
                Cause::Record(
                    branch.records.add(trigger.rule, fixed.chain([position]).chain(refuter)),
                )
            } else {
                Cause::Event(position)
            };
            if refuter.is_some() {
                return Err(Break::Ended(Ending::Violated(cause)));
            }
            branch.derive(head, cause)?;
        }
        Ok(true)
    }

    fn learn(
        &mut self,
        branch: &mut Branch,
        rule: &Rule,
        head: &AtomPattern,
        plan: &Plan,
        atom: AtomId,
    ) -> Flow<Option<Range<u32>>> {
        let (start, mut pass) = (self.consequences.len() as u32, Pass::new(plan));
        let fits = plan.accepts_trigger(atom, &mut branch.join.bindings, &branch.model.candidate);
        while fits
            && let solution @ (Solution::Found | Solution::Fault(..)) =
                branch.join.next(&mut pass, &mut branch.model.candidate)?
        {
            branch.tick(|| 0)?;
            let consequence = (solution == Solution::Found)
                .then(|| head.intern(&branch.join.bindings, &mut branch.model.candidate));
            let Some(Ok(consequence)) = consequence else { return Ok(None) };
            self.consequences.push((consequence, self.premises.len() as u32));
            let matched = rule.slots.iter().map(|&slot| AtomId(branch.join.bindings[slot].0));
            if branch.evidence >= Evidence::Core {
                let fixed = matched.filter(|&premise| premise != atom);
                let atoms = &branch.model.candidate.atoms;
                self.premises.extend(fixed.map(|premise| atoms.status(premise).position()));
            }
        }
        Ok(Some(start..self.consequences.len() as u32))
    }
}
