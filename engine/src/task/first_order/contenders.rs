//! The tree search and the first-order methods, in one shape for the schedule.

use std::cell::Cell;

use crate::budget::{Budget, Fuel, Halt, Stop};
use crate::first_order::clauses::{FirstOrderMethod, FirstOrderVerdict, Problem, Steps};
use crate::program::{Clause, Program};
use crate::proof::{Derivation, Preparation, StepBasis};
use crate::task::generation::ModelGeneration;
use crate::task::prepared::{Prepared, core};
use crate::task::{Failure, ModelKind, ProveOptions, ProveReport, Status, Strategy};
use crate::tree::{Counts, WORK_PER_STEP};
use crate::work::{Effort, Pause, Turn};

/// By how many steps the tree search may overrun a slice, beyond all that it has had.
const TREE_OVERRUN: u64 = 1 << 15;

/// Takes one turn, going on from where it last paused.
pub(super) type Contender<'a> = Box<dyn FnMut(&mut Effort) -> Result<Turn<ProveReport>, Halt> + 'a>;

const NO_STEPS: &str = "its refutation is no list of steps";

/// The clauses that a method runs on, as written and in its own form.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub problem: &'a Problem,
    pub clauses: &'a [Clause],
    pub preparation: Preparation,
}

impl Input<'_> {
    pub fn derivation(self, Steps { mut list, inputs }: Steps) -> Derivation {
        for (step, number) in inputs {
            list[step].basis = StepBasis::Input(self.clauses[number].source());
        }
        Derivation { preparation: self.preparation, steps: list }
    }
}

fn give_up(reason: &str) -> Result<Turn<ProveReport>, Halt> {
    Ok(Turn::GaveUp(Halt::Undecided(reason.into())))
}

/// The tree search cannot pause inside a join, and with the axioms of equality one join can
/// outlast any limit. So it runs on fuel, and is given up if it overruns a slice too far.
pub(super) fn tree<'a>(
    prepared: &'a Prepared<'a>,
    options: &ProveOptions,
    budget: &Budget,
    counts: &'a Cell<Counts>,
) -> Result<Contender<'a>, Failure> {
    let fuel = Fuel::default();
    let mut search = ModelGeneration::new(prepared, options, &budget.clone().with_fuel(&fuel))?;
    let needs_steps = options.derivation && !options.tree;
    Ok(Box::new(move |effort| {
        let before = effort.spent();
        let most = (before + effort.left()) / WORK_PER_STEP + TREE_OVERRUN;
        fuel.set(most);
        let turn = search.run(effort);
        // Compiling burns fuel too, though it takes no steps.
        let burnt = (most - fuel.left()) * WORK_PER_STEP;
        effort.spend(burnt.saturating_sub(effort.spent() - before) as usize);
        counts.set(search.counts());
        fuel.set(u64::MAX);
        match turn.and_then(|turn| turn.try_map(|verdict| search.report(verdict))) {
            Err(Halt::Stopped(Stop::Time)) => {
                effort.budget().check()?;
                give_up("one join took too long")
            }
            Err(halt) => Ok(effort.budget().check().map(|()| Turn::GaveUp(halt))?),
            Ok(Turn::Found(report, _)) if needs_steps && report.core.is_some() => give_up(NO_STEPS),
            turn => turn,
        }
    }))
}

/// A method that is set up only when its first turn comes. `start` gives it, if it applies.
pub(super) fn deferred<'a, M: FirstOrderMethod + 'a>(
    program: &'a Program,
    strategy: Strategy,
    wants_derivation: bool,
    start: impl Fn() -> Option<(M, Input<'a>)> + 'a,
) -> Contender<'a> {
    let mut started = None;
    Box::new(move |effort| {
        if started.is_none() {
            started = start();
            started.iter_mut().filter(|_| wants_derivation).for_each(|(method, _)| method.record());
        }
        let Some((method, input)) = &mut started else { return give_up("it does not apply") };
        let mut report = ProveReport::new(Status::Satisfiable);
        report.strategy = Some(strategy);
        let outcome = method.run(effort);
        effort.bytes = method.bytes();
        match outcome {
            Err(Pause::Slice) => return Ok(Turn::Paused),
            Err(Pause::Stopped(stop)) => return Turn::after(stop.into()),
            Ok(FirstOrderVerdict::GaveUp) => return give_up("it cannot decide this problem"),
            Ok(FirstOrderVerdict::Satisfiable) => {}
            Ok(FirstOrderVerdict::Model { mut atoms, is_complete }) => {
                atoms.sort_unstable();
                report.model = Some(atoms);
                report.model_kind =
                    Some(if is_complete { ModelKind::Complete } else { ModelKind::Partial });
            }
            Ok(FirstOrderVerdict::Refuted(used)) => {
                if wants_derivation {
                    match method.derivation(input.problem, effort.budget()) {
                        Ok(Some(steps)) => report.derivation = Some(input.derivation(steps)),
                        Ok(None) => return give_up(NO_STEPS),
                        Err(stop) => return Turn::after(stop.into()),
                    }
                }
                report.status = Status::Unsatisfiable;
                report.core = Some(core(program, used.into_iter().map(|at| &input.clauses[at])));
            }
        }
        Ok(report.into_turn())
    })
}
