//! Branch and bound: asks for a model that costs less than the best.

use super::optimizer::Objective;
use crate::stable::solver::Solver;
use crate::work::{Effort, Pause};

/// After this many better models in a row, each must gain twice as much as the one before.
const PATIENCE: u32 = 3;

#[derive(Default)]
pub(super) struct Descent {
    successes: u32,
    /// The best cost before the last success.
    earlier_best: i64,
}

impl Descent {
    /// Says whether the solver stands on a model. If not, the lower bound has risen.
    pub fn step(
        &mut self,
        solver: &mut Solver,
        objective: &mut Objective,
        effort: &mut Effort,
    ) -> Result<bool, Pause> {
        let Objective { lower, unit, best, .. } = *objective;
        let gain = if self.successes > PATIENCE { 2 * (self.earlier_best - best) } else { 0 };
        let wanted = best - unit * (gain.min((best - lower) / 2) / unit).max(1);
        let is_within = objective.at_most(solver, wanted)?;
        let answer = solver.solve(&[is_within], effort);
        (self.successes, self.earlier_best) =
            (if answer == Ok(true) { self.successes + 1 } else { 0 }, best);
        if answer == Ok(false) {
            objective.lower = wanted + unit;
        }
        answer
    }
}
