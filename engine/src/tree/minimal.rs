//! Whether a finished candidate is a stable model that has not been given before.
//!
//! Every step but a split is forced in any model of the reduct that lies inside the candidate, and
//! so is a split whose other disjuncts are false. Only otherwise can there be a smaller model.

use super::atoms::{AtomId, Position};
use super::candidate::Truth;
use super::search::{Break, Ending, Flow, Search};
use super::split::Choice;
use crate::budget::Halt;
use crate::submodel::Submodels;

impl Search<'_> {
    /// Ends the branch unless the candidate, or a part of it that is left as the model, is wanted.
    pub(super) fn accept(&mut self) -> Flow {
        if self.options.classical || self.policy.is_some() {
            return Ok(());
        }
        if let Some(first_doubt) = self.first_doubt()? {
            let may_shrink = !self.options.enumerate && self.rules.await_only_fixed();
            let spare = self.find_spare(first_doubt, may_shrink)?;
            if !spare.is_empty() && !may_shrink {
                return Err(Break::Ended(Ending::Unstable(spare)));
            }
            self.spare = spare;
        }
        if self.options.enumerate && self.repeats_model() {
            return Err(Break::Ended(Ending::Model));
        }
        Ok(())
    }

    /// The first decision of a split that has another true disjunct.
    fn first_doubt(&self) -> Flow<Option<Position>> {
        let mut first = None;
        for frame in self.doubts.iter().map(|&at| &self.frames[at]) {
            let Choice::Disjunction(instance) = frame.choice else { continue };
            let holds =
                |at| at != frame.child && self.waiting.truth(at, &self.candidate) == Truth::Holds;
            match self.waiting.live(instance).find(|&at| holds(at)) {
                Some(other) if other < frame.child && self.options.enumerate => {
                    return Err(Break::Ended(Ending::Model));
                }
                Some(_) => first = first.or(Some(frame.mark.trail as Position)),
                None => {}
            }
        }
        Ok(first)
    }

    /// Atoms that a model of the reduct can do without, in order. With `all`, as many as can go.
    fn find_spare(&mut self, first_doubt: Position, all: bool) -> Result<Vec<AtomId>, Halt> {
        let rules = self.rules.clone();
        let reduct = self.reduct(|rule| rule.component.is_some_and(|own| !rules.is_fixed[own]))?;
        let is_doubted =
            |atom: &AtomId| self.candidate.atoms.status(*atom).position() >= first_doubt;
        let mut submodels =
            Submodels::new(reduct.atoms.iter().copied().filter(is_doubted).collect());
        for instance in &reduct.instances {
            self.join.budget.tick_holding(|| self.bytes() + submodels.bytes())?;
            let disjuncts = reduct.disjuncts(instance).map(|atoms| atoms.iter().copied());
            submodels.add(reduct.body(instance).iter().copied(), disjuncts);
        }
        Ok(submodels.spare(all, &self.join.budget)?)
    }
}
