//! Whether a program has a stable model, by looking only at the parts that could prevent one.

use std::ops::ControlFlow;

use super::bottom_up::{BottomUp, Mode};
use super::demand;
use super::sink::{Flow, Interrupt, Sink};
use crate::budget::{Budget, Halt};
use crate::program::{Clause, Program, Query};
use crate::task::prepared::core;
use crate::task::{Failure, ModelKind, ProveOptions, ProveReport, Status, Strategy, prove};
use crate::transform::query::Scope;

pub(super) fn is_consistent(program: &Program, sink: &mut Sink) -> Flow<bool> {
    if !program.dialect().runs_both_ways {
        return Ok(true);
    }
    match has_model(&constraints(program), sink)? {
        Some(verdict) => Ok(verdict),
        None => is_satisfiable(program, sink.budget),
    }
}

/// A verdict for `prove`, if the goal clauses bind every variable that they reach. It comes with no
/// tree and no atoms, and its core is all that the goal clauses depend on.
pub(in crate::task) fn prove_by_magic(
    program: &Program,
    budget: &Budget,
) -> Result<Option<ProveReport>, Halt> {
    let scope = constraints(program);
    let verdict =
        has_model(&scope, &mut Sink::new(None, budget, &mut |_| ControlFlow::Continue(())));
    let report = match verdict {
        Ok(Some(true)) => {
            let (model, model_kind) = (Some(Vec::new()), Some(ModelKind::Partial));
            ProveReport { model, model_kind, ..ProveReport::new(Status::Satisfiable) }
        }
        Ok(Some(false)) => {
            let is_written = |clause: &&Clause| !clause.span.range().is_empty();
            let core = Some(core(program, scope.relevant_clauses().filter(is_written)));
            ProveReport { core, ..ProveReport::new(Status::Unsatisfiable) }
        }
        Err(Interrupt::Halted(halt)) => return Err(halt),
        Ok(None) | Err(_) => return Ok(None),
    };
    Ok(Some(ProveReport { strategy: Some(Strategy::Magic), ..report }))
}

pub(super) fn constraints(program: &Program) -> Scope<'_> {
    Scope::new(
        program,
        &Query { span: Default::default(), body: Vec::new(), variables: Vec::new() },
    )
}

/// None if a variable stays unbound.
fn has_model(scope: &Scope, sink: &mut Sink) -> Flow<Option<bool>> {
    if !scope.has_constraints() {
        return Ok(Some(true));
    }
    let demand = demand(scope, sink.budget)?;
    let mut bottom_up = BottomUp::new(scope, Mode::Consistency, sink);
    match demand {
        Some(demand) if demand.is_safe => bottom_up.by_magic(demand)?,
        _ if scope.is_range_restricted() => bottom_up.by_clauses(u64::MAX)?,
        _ => return Ok(None),
    }
    Ok(Some(bottom_up.has_model))
}

/// `prove` can work with unbound variables.
fn is_satisfiable(program: &Program, budget: &Budget) -> Flow<bool> {
    match prove(program, &ProveOptions::default(), budget) {
        Ok(report) if report.status == Status::Unknown => {
            budget.check()?;
            Err(Halt::Undecided(report.reason.unwrap_or_default()).into())
        }
        Ok(report) => Ok(report.status == Status::Satisfiable),
        Err(Failure::Input(mut errors)) if !errors.is_empty() => Err(errors.swap_remove(0).into()),
        Err(failure) => Err(Halt::Undecided(failure.to_string()).into()),
    }
}
