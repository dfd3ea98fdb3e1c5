//! Remembers what a new atom gives by a rule whose other atoms are all fixed.
//!
//! Below the first split those are complete, so the rule gives the same atoms in every branch, and
//! the join is done once.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::atoms::{AtomId, Position, State};
use super::candidate::Cause;
use super::join::{Pass, Solution};
use super::plan::Plan;
use super::rule::{AtomPattern, Rule};
use super::rules::Trigger;
use super::search::{Break, Ending, Flow, Search};
use super::waiting::span;

/// Beyond this many consequences, joins are simply run.
const MOST_REMEMBERED: usize = 1 << 21;

#[derive(Debug, Default)]
pub(super) struct Memo {
    /// By the atom and the rule. None where a join meets a fault, and so must be run.
    known: FxHashMap<(AtomId, u32), Option<Range<u32>>>,
    /// Each with where its fixed premises start, which only a core asks for.
    consequences: Vec<(AtomId, u32)>,
    premises: Vec<Position>,
}

impl Memo {
    pub fn bytes(&self) -> usize {
        32 * self.known.len()
            + size_of_val(&self.consequences[..])
            + size_of_val(&self.premises[..])
    }
}

impl Search<'_> {
    /// Fires the rule on the atom from memory, and says whether it could.
    #[inline]
    pub(super) fn recall(&mut self, trigger: &Trigger, rule: &Rule, atom: AtomId) -> Flow<bool> {
        if self.frames.is_empty()
            || self.options.tree
            || self.horizon.is_some()
            || self.policy.is_some()
        {
            return Ok(false);
        }
        let key = (atom, trigger.rule as u32);
        let known = match (self.memo.known.get(&key), rule.plain_head()) {
            (Some(known), _) => known.clone(),
            (None, Some(head)) if self.memo.consequences.len() < MOST_REMEMBERED => {
                let plan = self.trigger_plan(trigger, rule)?;
                let known = self.learn(rule, head, &plan, atom)?;
                self.memo.known.insert(key, known.clone());
                known
            }
            (None, _) => None,
        };
        let Some(known) = known else { return Ok(false) };
        self.join.steps += known.len() as u64 / 4;
        let position = self.candidate.atoms.status(atom).position();
        for at in span(&known) {
            let (head, premises) = self.memo.consequences[at];
            let status = self.candidate.atoms.status(head);
            let refuter = match status.state() {
                State::Derived => continue,
                State::Absent => Some(status.position()),
                State::Unknown | State::Required => None,
            };
            let cause = if self.options.core || refuter.is_some() {
                let count = if self.options.core { rule.slots.len() - 1 } else { 0 };
                let fixed = self.memo.premises[premises as usize..][..count].iter().copied();
                Cause::Record(
                    self.records.add(trigger.rule, fixed.chain([position]).chain(refuter)),
                )
            } else {
                Cause::Event(position)
            };
            if refuter.is_some() {
                return Err(Break::Ended(Ending::Violated(cause)));
            }
            let derived = self.candidate.derive(head, cause);
            self.or_clash(derived)?;
        }
        Ok(true)
    }

    fn learn(
        &mut self,
        rule: &Rule,
        head: &AtomPattern,
        plan: &Plan,
        atom: AtomId,
    ) -> Flow<Option<Range<u32>>> {
        let (start, mut pass) = (self.memo.consequences.len() as u32, Pass::new(plan));
        let fits = plan
            .trigger
            .as_ref()
            .is_some_and(|(_, unpack)| unpack.run(atom, &mut self.join.bindings, &self.candidate));
        while fits
            && let solution @ (Solution::Found | Solution::Fault(..)) =
                self.join.next(&mut pass, &mut self.candidate)?
        {
            self.tick()?;
            let consequence = (solution == Solution::Found)
                .then(|| head.intern(&self.join.bindings, &mut self.candidate));
            let Some(Ok(consequence)) = consequence else { return Ok(None) };
            self.memo.consequences.push((consequence, self.memo.premises.len() as u32));
            let matched = rule.slots.iter().map(|&slot| AtomId(self.join.bindings[slot].0));
            let fixed = matched.filter(|&own| self.options.core && own != atom);
            self.memo.premises.extend(fixed.map(|own| self.candidate.atoms.status(own).position()));
        }
        Ok(Some(start..self.memo.consequences.len() as u32))
    }
}
