//! The answers of a goal that hold in some stable model, or in all.

use super::optimization::{Optimum, Progress, optimize, restrict_to_optimal};
use super::search::solver_with_model;
use super::solver::Solver;
use crate::budget::{Budget, Stop};
use crate::ground::{GroundProgram, Literal};
use crate::work::Effort;

pub(crate) struct Consequences<'g> {
    ground: &'g GroundProgram,
    solver: Solver,
    effort: Effort,
    /// The answers that are not settled, by their numbers.
    open: Vec<usize>,
}

impl<'g> Consequences<'g> {
    /// None if there is no stable model.
    pub fn new(ground: &'g GroundProgram, budget: &Budget) -> Result<Option<Self>, Stop> {
        let mut effort = Effort::unlimited(budget);
        effort.bytes_elsewhere = ground.bytes();
        let solver = solver_with_model(ground, 1, &mut effort)?;
        Ok(solver.map(|solver| Self {
            ground,
            solver,
            effort,
            open: (0..ground.answers.len()).collect(),
        }))
    }

    /// From now on only the optimal models count.
    pub fn keep_to_optimal(&mut self) -> Result<(), Stop> {
        let mut best = Optimum::default();
        optimize(self.ground, self.solver.clone(), 1, &mut self.effort, |progress| {
            if let Progress::Better(model, cost) = progress {
                best = Optimum::of(model, cost);
            }
            Ok(true)
        })?;
        restrict_to_optimal(self.ground, &mut self.solver, best)
    }

    /// Some more that hold in a model. None are given once there are no more.
    pub fn more_brave(&mut self) -> Result<Vec<usize>, Stop> {
        self.settle_some(true)
    }

    pub fn cautious(mut self) -> Result<Vec<usize>, Stop> {
        while !self.settle_some(false)?.is_empty() {}
        Ok(self.open)
    }

    /// Looks for a model in which open answers have this value, and settles them.
    fn settle_some(&mut self, value: bool) -> Result<Vec<usize>, Stop> {
        let answers = &self.ground.answers;
        let wanted =
            |answer: usize| if value { answers[answer].1 } else { answers[answer].1.negated() };
        let clause = [Vec::<Literal>::from_iter(self.open.iter().copied().map(wanted))];
        if !self.solver.ask(&clause, &clause[0], &mut self.effort)? {
            return Ok(Vec::new());
        }
        let model = self.solver.model();
        Ok(self.open.extract_if(.., |answer| model.holds(wanted(*answer))).collect())
    }
}
