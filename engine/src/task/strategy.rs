//! The policy that makes the tree search goal-directed.

use super::Strategy;
use crate::budget::{Budget, Stop};
use crate::program::{Graph, Program};
use crate::relevance::{Extended, GoalMethod, Weak};
use crate::term::Terms;
use crate::tree::Policy;

/// The program must have no [`obstacle`](crate::transform::magic::obstacle), and needs no domain
/// guards. `auto` gets the quickest policy, which leaves the choice of splits to the search.
pub(super) fn policy(
    strategy: Strategy,
    program: &Program,
    graph: &Graph,
    terms: &mut Terms,
    budget: &Budget,
) -> Result<Box<dyn Policy>, Stop> {
    let method = match strategy {
        Strategy::Extended => return Ok(Box::new(Extended::new(program, graph, terms, budget)?)),
        Strategy::Relevant => GoalMethod::TopDown,
        Strategy::Magic => GoalMethod::Magic,
        _ => GoalMethod::Quickest,
    };
    Ok(Box::new(Weak::new(program, graph, method, terms, budget)?))
}
