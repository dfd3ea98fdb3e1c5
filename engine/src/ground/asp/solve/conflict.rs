//! Which rules of a ground program with no stable model are to blame.

use super::Search;
use super::encoding::{Encoding, Purpose};
use crate::budget::{Budget, Stop};
use crate::ground::program::{GroundProgram, Origin};
use crate::sat::Lit;

/// Origins that leave no model even if all other rules are free not to fire. It gives more than are
/// needed if it runs out of `effort`.
pub(crate) fn conflict(ground: &GroundProgram, effort: u64, budget: &Budget) -> Vec<Origin> {
    let mut origins = Vec::from_iter(ground.rules.list.iter().map(|rule| rule.origin));
    origins.dedup();
    origins.sort_unstable();
    origins.dedup();
    // Whatever stops it, the origins that are left still conflict.
    let _ = narrow(ground, &mut origins, effort, budget);
    origins
}

fn narrow(
    ground: &GroundProgram,
    origins: &mut Vec<Origin>,
    effort: u64,
    budget: &Budget,
) -> Result<(), Stop> {
    let mut search = Search::of(Encoding::new(ground, Purpose::Core, budget)?, budget)?;
    search.allow(effort);
    let selectors = search.encoding.selectors.take().unwrap_or_default();
    origins.retain(|origin| selectors.contains_key(origin));
    let mut untried = origins.clone();
    let mut left_out = None;
    loop {
        let tried = origins.iter().filter(|&&origin| Some(origin) != left_out);
        let assumptions: Vec<Lit> = tried.map(|origin| selectors[origin]).collect();
        if !search.solve(&assumptions)? {
            let solver = &search.encoding.circuit.solver;
            origins.retain(|own| Some(*own) != left_out && solver.was_needed(selectors[own]));
            untried.retain(|origin| origins.binary_search(origin).is_ok());
        }
        left_out = untried.pop();
        if left_out.is_none() {
            return Ok(());
        }
    }
}
