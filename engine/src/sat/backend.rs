//! What every SAT solver here can do.

use super::Lit;
use crate::budget::{Budget, Stop};
use crate::work::{Effort, Pause};

const STEPS_PER_MEMORY_CHECK: u64 = 100_000_000;

/// An incremental solver: clauses may be added between searches, and what it has learned stays.
pub(crate) trait Backend: Default {
    /// The first of `count` new variables in a row.
    fn variables(&mut self, count: usize) -> Lit;

    fn variable(&mut self) -> Lit {
        self.variables(1)
    }

    fn add(&mut self, clause: impl IntoIterator<Item = Lit>);

    /// Whether the clauses and the assumptions have a model. After a pause, ask again.
    fn solve_slice(&mut self, assumptions: &[Lit], effort: &mut Effort) -> Result<bool, Pause>;

    /// As [`solve_slice`](Self::solve_slice), without a pause.
    fn solve(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<bool, Stop> {
        let mut effort = Effort::new(budget, 0);
        loop {
            effort.grant(STEPS_PER_MEMORY_CHECK + effort.spent() / 2);
            match self.solve_slice(assumptions, &mut effort) {
                Ok(answer) => return Ok(answer),
                Err(Pause::Stopped(stop)) => return Err(stop),
                Err(Pause::Slice) => {}
            }
        }
    }

    /// After a model was found, and before any clause is added.
    fn is_true(&self, lit: Lit) -> bool;

    /// After a refutation: whether it needed this assumption.
    fn was_needed(&self, assumption: Lit) -> bool;

    fn bytes(&self) -> usize;
}
