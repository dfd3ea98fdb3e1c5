//! Models of a TPTP problem for people: one to read, or a list of the finite ones.

use crate::budget::{Budget, Halt, Stop};
use crate::explain::counter_model;
use crate::first_order::ModelListing;
use crate::first_order::clauses::{Equality, Problem, Sorts};
use crate::program::Program;
use crate::task::prepared::Prepared;
use crate::task::solver::Backend;
use crate::task::{
    Model, ModelKind, ModelSink, ModelsReport, ProveOptions, ProveReport, Status, prove,
};
use crate::transform::{clausify, distinctness, guard_all_sorts};
use crate::tree::{Options, WORK_PER_STEP};
use crate::work::{Effort, Pause};

/// The verdict is known by now, and a model that takes longer to find is too large to read.
const READABLE_WORK: u64 = 15_000_000;
/// The steps of the tree search before finite models get a turn.
const HEAD_START: u64 = 1 << 17;
/// After the last model that was asked for, the work spent on seeing whether it was the last of all.
const LAST_LOOK: u64 = 1 << 22;

/// The problem must be satisfiable. Without a conjecture, atoms over its own terms are clear enough.
pub(in crate::task) fn add_counter_model(
    program: &Program,
    report: &mut ProveReport,
    budget: &Budget,
) {
    let is_over_terms = report.model.as_ref().is_some_and(|atoms| !is_finite_model(atoms));
    if is_over_terms && report.szs != Some("CounterSatisfiable") {
        return;
    }
    let Some((found, atoms)) = counter_model(program, &mut Effort::new(budget, READABLE_WORK))
    else {
        return;
    };
    report.counter_model = Some(found);
    if let Some(mut atoms) = atoms.filter(|_| !is_over_terms) {
        atoms.sort_unstable();
        (report.model, report.model_kind) = (Some(atoms), Some(ModelKind::Complete));
    }
}

fn is_finite_model(atoms: &[String]) -> bool {
    atoms.iter().any(|atom| atom.starts_with("$element("))
}

/// Lists finite models, unless the tree search is the first to find one over the problem's own terms.
/// Then it returns false, and has listed nothing.
pub(in crate::task) fn list_finite_models(
    prepared: &Prepared,
    (options, limit): (Options, Option<u64>),
    budget: &Budget,
    sink: &mut Option<ModelSink>,
    report: &mut ModelsReport,
) -> Result<bool, Halt> {
    let program = prepared.original;
    let (untyped, guards) = guard_all_sorts(program);
    let mut clauses = clausify(&untyped);
    clauses.extend(distinctness(&clauses));
    let mut problem = Problem::new(program, &clauses, Equality::BuiltIn);
    // The tree search knows no sorts.
    let may_use_tree = guards.is_empty();
    if may_use_tree && problem.is_function_free() && !problem.derives_equality() {
        return Ok(false);
    }
    problem.find_guards(guards);
    let sorts = if may_use_tree { Sorts::single(&problem) } else { problem.sorts_for_guards() };
    let (mut listing, mut effort, mut steps) =
        (ModelListing::new(&problem, sorts), Effort::new(budget, 0), HEAD_START);
    let mut next = loop {
        if may_use_tree && tree_decides(prepared, options, steps, budget)? {
            return Ok(false);
        }
        effort.grant(steps * WORK_PER_STEP);
        match listing.next(&mut effort) {
            Ok(first) => break first,
            Err(Pause::Stopped(stop)) => return Err(stop.into()),
            Err(Pause::Slice) if is_refuted(program, steps, budget) => break None,
            Err(Pause::Slice) => steps = steps.saturating_mul(2),
        }
    };
    while let Some(mut atoms) = next {
        atoms.sort_unstable();
        report.count += 1;
        let model = Model { atoms, is_extended: false, cost: Vec::new(), step: None };
        if sink.as_mut().is_some_and(|sink| sink(model).is_break()) {
            return Ok(true);
        } else if limit == Some(report.count) {
            report.exhausted = listing.next(&mut Effort::new(budget, LAST_LOOK)) == Ok(None);
            return Ok(true);
        }
        next = listing.next(&mut Effort::unlimited(budget)).map_err(Pause::into_stop)?;
    }
    report.exhausted = true;
    Ok(true)
}

/// It cannot pause inside a join, so it runs on fuel, and from the start each time.
fn tree_decides(
    prepared: &Prepared,
    options: Options,
    steps: u64,
    budget: &Budget,
) -> Result<bool, Stop> {
    let fuelled = budget.for_ticks(steps);
    let found = prepared.solver(options, Backend::Either, &fuelled).and_then(|mut solver| {
        solver.run(&mut Effort::unlimited(&fuelled))?;
        prepared.trust_models()
    });
    budget.check().map(|()| found.is_ok())
}

fn is_refuted(program: &Program, steps: u64, budget: &Budget) -> bool {
    let report = prove(program, &ProveOptions::default(), &budget.for_ticks(steps));
    report.is_ok_and(|report| report.status == Status::Unsatisfiable)
}
