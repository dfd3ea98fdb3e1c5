//! Finds better and better models, one priority after another, until none is better.
//!
//! Three methods take turns in one solver: [`descent`] lowers the cost, [`cores`] raise the lower
//! bound, and [`neighbourhoods`] improve a part of the best model at a time.

mod cores;
mod descent;
mod neighbourhoods;
mod optimizer;

use std::sync::{Mutex, PoisonError};

use self::optimizer::{Bounds, Incumbent, Optimizer};
use super::solver::{Model, Solver};
use super::threads;
use crate::budget::Stop;
use crate::ground::GroundProgram;
use crate::sat::{Lit, Value};
use crate::work::Effort;

/// Costs are from the highest priority, and compare as words in a dictionary do.
pub(crate) enum Progress<'a> {
    Better(Model<'a>, &'a [i64]),
    /// No model costs less.
    LowerBound(&'a [i64]),
}

enum Event {
    Better(Incumbent),
    LowerBound(Vec<i64>),
    Optimal(Incumbent),
}

/// The solver must have a model. `report` says whether it wants more. Says whether the last model
/// that was reported is optimal.
pub(crate) fn optimize(
    ground: &GroundProgram,
    solver: Solver,
    threads: usize,
    effort: &mut Effort,
    mut report: impl FnMut(Progress) -> Result<bool, Stop>,
) -> Result<bool, Stop> {
    let literals = solver.literals.clone();
    let (mut best, mut lower_bound, mut is_optimal) = (None, Vec::new(), false);
    let mut receive = |event: Event| {
        is_optimal = matches!(event, Event::Optimal(_));
        match event {
            Event::Better(found) | Event::Optimal(found)
                if best.as_ref().is_none_or(|it| found.cost < *it) =>
            {
                let model = Model { literals: &literals, values: &found.values };
                Ok(report(Progress::Better(model, best.insert(found.cost.clone())))? && !is_optimal)
            }
            Event::LowerBound(bound) if bound > lower_bound => {
                lower_bound = bound;
                report(Progress::LowerBound(&lower_bound))
            }
            _ => Ok(!is_optimal),
        }
    };
    let shared = Mutex::new(Bounds::default());
    if threads <= 1 {
        let mut optimizer = Optimizer::new(ground, solver, 0, effort)?;
        let mut event = Event::Better(optimizer.best().clone());
        while receive(event)? {
            event = optimizer.advance(&shared, effort)?;
        }
        return Ok(is_optimal);
    }
    let members = threads::portfolio(&solver, threads, effort).into_iter().enumerate();
    drop(solver);
    let optimizers =
        members.map(|(number, member)| Optimizer::new(ground, member, number + 1, effort));
    let optimizers = optimizers.collect::<Result<Vec<_>, Stop>>()?;
    let work = |mut optimizer: Optimizer, effort: &mut Effort, send: &dyn Fn(Event)| {
        let mut event = Event::Better(optimizer.best().clone());
        while !matches!(event, Event::Optimal(_)) {
            send(event);
            event = optimizer.advance(&shared, effort)?;
        }
        // Another thread's model may be what left this one with none.
        let best = shared.lock().unwrap_or_else(PoisonError::into_inner).best.clone();
        send(best.map_or(event, Event::Optimal));
        Ok(())
    };
    threads::gather(optimizers, effort, work, receive)?;
    Ok(is_optimal)
}

/// One optimal model, or the best so far.
#[derive(Default)]
pub(crate) struct Optimum {
    pub cost: Vec<i64>,
    literals: Vec<Lit>,
}

impl Optimum {
    pub fn of(model: Model, cost: &[i64]) -> Self {
        let variables = (0..model.literals.variables).map(Lit::of);
        let literals = variables.map(|lit| lit.signed(model.values[lit.index()] == Value::True));
        Self { cost: cost.into(), literals: literals.collect() }
    }
}

/// Leaves the solver only the models that cost no more than the optimum, which it then finds at once.
pub(crate) fn restrict_to_optimal(
    ground: &GroundProgram,
    solver: &mut Solver,
    optimum: Optimum,
) -> Result<(), Stop> {
    let Solver { circuit, propagators, literals, .. } = solver;
    circuit.solver.reset();
    for (costs, least) in ground.costs.iter().zip(optimum.cost) {
        let terms = costs.iter().map(|cost| (cost.weight, literals.of(cost.condition)));
        let counter = propagators.counters.add(circuit, terms.collect())?;
        let is_dearer = propagators.counters.at_least(circuit, counter, least + 1)?;
        circuit.add([!is_dearer]);
    }
    circuit.solver.start_from(optimum.literals);
    Ok(())
}
