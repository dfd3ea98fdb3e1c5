//! Lists or counts the stable models.

use std::ops::ControlFlow;
use std::time::Instant;

use rustc_hash::FxHashSet;

use super::first_order::list_finite_models;
use super::pin::pinned;
use super::prepared::{Prepared, admit_for, for_generation, reason, statistics};
use super::solver::{Backend, Solver};
use super::{Failure, Model, ModelsOptions, ModelsReport, Strategy, Task, asp, threads};
use crate::budget::{Budget, Halt};
use crate::program::Program;
use crate::tree::{Counts, Found, Options, WORK_PER_STEP};
use crate::work::Effort;

/// Takes each model as it is found, and may end the search.
pub type ModelSink<'a> = &'a mut dyn FnMut(Model) -> ControlFlow<()>;

/// After the last model that was asked for, the work spent on seeing whether it was the last of all.
const LAST_LOOK: u64 = WORK_PER_STEP << 16;

const MOST_THREADS: usize = 256;

/// Finds each stable model once. With no `sink` it only counts them.
pub fn models(
    program: &Program,
    options: &ModelsOptions,
    budget: &Budget,
    mut sink: Option<ModelSink>,
) -> Result<ModelsReport, Failure> {
    admit_for(program, Task::Models)?;
    let program = &*asp::with_parts(program, budget);
    let program = &*pinned(program, &options.pins)?;
    if program.dialect().is_answer_set {
        return asp::models(program, options, budget, sink);
    }
    let program = &*for_generation(program);
    let (start, prepared) = (Instant::now(), Prepared::new(program));
    let mut report = ModelsReport::default();
    let mut counts = Counts::default();
    let search_options =
        Options { enumerate: true, definite: options.definite, ..Options::default() };
    let backend = Backend::of(options.strategy)?;
    let is_divisible = || {
        prepared.solver(search_options, backend, budget).is_ok_and(Solver::proves_worth_dividing)
    };
    let is_listed = if program.dialect().is_classical && options.strategy == Strategy::Auto
        || program.has_types()
    {
        list_finite_models(
            &prepared,
            (search_options, options.limit),
            budget,
            &mut sink,
            &mut report,
        )
    } else {
        Ok(false)
    };
    let outcome;
    if is_listed != Ok(false) {
        outcome = is_listed.map(drop);
    } else if options.threads > 1
        && options.limit.is_none()
        && !options.project
        && prepared.trust_models().is_ok()
        && is_divisible()
    {
        let threads = options.threads.min(MOST_THREADS);
        (outcome, counts) =
            threads::list(&prepared, search_options, (threads, budget), sink, &mut report);
    } else {
        outcome = prepared.solver(search_options, backend, budget).and_then(|mut solver| {
            let outcome = list(&prepared, &mut solver, options, budget, sink, &mut report);
            counts = solver.counts();
            outcome
        });
    }
    report.reason = outcome.err().map(reason).transpose()?;
    Ok(ModelsReport { statistics: statistics(counts, start), ..report })
}

fn list(
    prepared: &Prepared,
    solver: &mut Solver,
    options: &ModelsOptions,
    budget: &Budget,
    mut sink: Option<ModelSink>,
    report: &mut ModelsReport,
) -> Result<(), Halt> {
    let (mut shown, may_be_extended) = (None, !prepared.program.declarations.is_empty());
    let mut effort = Effort::unlimited(budget);
    let (mut projections, mut held) = (FxHashSet::default(), 0);
    while options.limit.is_none_or(|limit| report.count < limit) {
        if solver.run(&mut effort)? == Found::Exhausted {
            report.exhausted = true;
            return Ok(());
        }
        prepared.trust_models()?;
        if sink.is_none() && !options.project {
            report.count += 1;
            report.extended = report.extended || (may_be_extended && solver.model().is_extended());
            continue;
        }
        let model = solver.model();
        let atoms =
            model.texts(&model.sorted_atoms(shown.get_or_insert_with(|| prepared.shown(model))))?;
        if options.project {
            let text = atoms.join("\n");
            let bytes = text.len() + 2 * size_of::<String>();
            if !projections.insert(text) {
                continue;
            }
            held += bytes;
            budget.check_memory(held)?;
        }
        let is_extended = model.is_extended();
        report.count += 1;
        report.extended |= is_extended;
        let model = Model { atoms, is_extended, cost: Vec::new(), step: None };
        if sink.as_mut().is_some_and(|sink| sink(model).is_break()) {
            return Ok(());
        }
    }
    report.exhausted = solver.run(&mut effort.part(LAST_LOOK)) == Ok(Found::Exhausted);
    Ok(())
}
