//! Which rules of a ground program with no stable model are to blame.
//!
//! Assumptions would slow every search down, so they are used only in a second one, after a refutation.

use super::completion::{Selectors, WORK_PER_LITERAL};
use super::search::Search;
use super::tuning::Tuning;
use crate::ground::{GroundProgram, Origin};
use crate::sat::Backend;
use crate::work::{Effort, Pause, logged};

/// The second search gets this much work, and as much as the refutation took.
const LEAST_WORK: u64 = 20_000_000;
/// After a longer search than this there is no second: it would more than double the wait.
const LONGEST_SEARCH: u64 = 60_000_000;

/// Origins that leave no model even if all other rules are free not to fire. It gives more than are
/// needed if finding fewer would cost too much. `refutation` is the account of the search.
pub(crate) fn conflict(ground: &GroundProgram, search: Search, refutation: &Effort) -> Vec<Origin> {
    let mut origins = search.involved_origins(ground);
    drop(search);
    if refutation.spent() > LONGEST_SEARCH + WORK_PER_LITERAL * ground.rules.size() as u64 {
        return origins;
    }
    let mut effort = Effort::new(refutation.budget(), LEAST_WORK + refutation.spent());
    effort.bytes_elsewhere = refutation.bytes_elsewhere;
    // Whatever stops it, the origins that are left still conflict.
    let _ = logged("core", || narrow(ground, &mut origins, &mut effort).map_err(Pause::into_stop));
    origins
}

fn narrow(
    ground: &GroundProgram,
    origins: &mut Vec<Origin>,
    effort: &mut Effort,
) -> Result<(), Pause> {
    let mut selectors = Selectors::new();
    let mut search = Search::tuned(ground, Tuning::default(), Some(&mut selectors), effort)?;
    origins.retain(|origin| selectors.contains_key(origin));
    let (mut untried, mut left_out) = (origins.clone(), None);
    loop {
        let tried = origins.iter().filter(|&&origin| Some(origin) != left_out);
        let assumptions = Vec::from_iter(tried.map(|origin| selectors[origin]));
        if !search.decide(ground, &assumptions, 1, effort)? {
            let solver = &search.solver.circuit.solver;
            origins
                .retain(|origin| Some(*origin) != left_out && solver.was_needed(selectors[origin]));
            untried.retain(|origin| origins.binary_search(origin).is_ok());
        } else {
            debug_assert!(left_out.is_some(), "the origins that were involved have a model");
        }
        left_out = untried.pop();
        if left_out.is_none() {
            return Ok(());
        }
    }
}
