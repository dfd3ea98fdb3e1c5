//! Whether a finished candidate is a minimal model of its reduct, and so stable.
//!
//! Every step but a split is forced in any model of the reduct that lies inside the candidate, and
//! so is a split whose other disjuncts are false. Only otherwise can there be a smaller model.

use super::branch::Branch;
use super::candidate::Truth;
use super::choice::Choice;
use super::ending::{Break, Ending, Flow};
use super::ids::{AtomId, TrailIndex};
use super::reduct::Reduct;
use super::rule::Rule;
use super::split::Splits;
use crate::budget::Halt;
use crate::submodel::Submodels;

/// The first decision of a split that has another true disjunct. When `enumerating`, the branch
/// ends if that is an earlier one, since the model belongs to that sibling.
pub(super) fn first_overlap(
    branch: &Branch,
    splits: &Splits,
    enumerating: bool,
) -> Flow<Option<TrailIndex>> {
    let mut first = None;
    for split in splits.overlapping.iter().map(|&at| &splits.stack[at]) {
        let Choice::Disjunction(instance) = split.choice else { continue };
        let holds = |at| branch.waiting.truth(at, &branch.model.candidate) == Truth::Holds;
        match branch.waiting.live(instance).find(|&at| at != split.child && holds(at)) {
            Some(other) if other < split.child && enumerating => {
                return Err(Break::Ended(Ending::Model));
            }
            Some(_) => first = first.or(Some(split.checkpoint.trail as TrailIndex)),
            None => {}
        }
    }
    Ok(first)
}

/// Atoms from the event `first` on that a model of the reduct can do without, in order. With `all`,
/// as many as can go.
pub(super) fn unfounded_atoms(
    branch: &mut Branch,
    first: TrailIndex,
    all: bool,
) -> Result<Vec<AtomId>, Halt> {
    let (rules, held) = (branch.model.rules.clone(), branch.bytes());
    let is_open = |rule: &Rule| rule.component.is_some_and(|component| !rules.is_fixed[component]);
    let reduct = Reduct::new(&mut branch.model, &mut branch.join, &mut branch.plans, is_open)?;
    let is_late = |atom: &AtomId| branch.model.candidate.atoms.status(*atom).position() >= first;
    let mut submodels = Submodels::new(reduct.atoms.iter().copied().filter(is_late).collect());
    for instance in &reduct.instances {
        branch.join.budget.tick_holding(|| held + submodels.bytes())?;
        let disjuncts = reduct.disjuncts(instance).map(|atoms| atoms.iter().copied());
        submodels.add(reduct.body(instance).iter().copied(), disjuncts);
    }
    Ok(submodels.spare(all, &branch.join.budget)?)
}
