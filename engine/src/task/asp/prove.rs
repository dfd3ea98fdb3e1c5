//! Has the program a stable model? Its costs play no part in that.

use std::time::Instant;

use super::core::core;
use super::{check_strategy, effort_for, ground, with_parts};
use crate::budget::{Budget, Halt};
use crate::ground::asp::Output;
use crate::program::Program;
use crate::stable::{Search, conflict};
use crate::task::prepared::reason;
use crate::task::{Failure, ModelKind, ProveOptions, ProveReport, Status, Strategy};
use crate::work::{Pause, logged};

pub(in crate::task) fn prove(
    program: &Program,
    options: &ProveOptions,
    budget: &Budget,
) -> Result<ProveReport, Failure> {
    check_strategy(options.strategy)?;
    if options.tree {
        let why = "answer-set programs are solved by SAT, which leaves no tree to draw or save";
        return Err(Failure::Inapplicable(why.into()));
    }
    let (start, mut report) = (Instant::now(), ProveReport::new(Status::Unknown));
    let program = &*with_parts(program, budget);
    report.step = program.asp.step;
    report.reason = decide(program, options, budget, &mut report).err().map(reason).transpose()?;
    report.statistics.seconds = start.elapsed().as_secs_f64();
    Ok(report)
}

fn decide(
    program: &Program,
    options: &ProveOptions,
    budget: &Budget,
    report: &mut ProveReport,
) -> Result<(), Halt> {
    let mut ground = ground(program, budget)?;
    report.notes = std::mem::take(&mut ground.notes);
    report.statistics.atoms = ground.atom_count() as u64;
    let mut effort = effort_for(&ground, u64::MAX, budget);
    let mut search = Search::new(&ground, &mut effort)?;
    if logged("SAT", || {
        search.find(&ground, options.threads, &mut effort).map_err(Pause::into_stop)
    })? {
        let model = search.model();
        report.model =
            Some(Output::new(&ground, budget)?.texts(|literal| model.holds(literal), budget)?);
        (report.status, report.model_kind) = (Status::Satisfiable, Some(ModelKind::Complete));
        report.ignores_costs = ground.has_costs();
    } else {
        let origins = conflict(&ground, search, &effort);
        let (core, is_minimal) = core(program, ground, origins, options.minimal_core, budget);
        (report.status, report.core) = (Status::Unsatisfiable, Some(core));
        report.core_minimal = options.minimal_core.then_some(is_minimal);
    }
    report.strategy = Some(Strategy::Sat);
    Ok(())
}
