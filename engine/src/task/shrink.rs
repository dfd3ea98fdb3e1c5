//! Shrinks a core by leaving out one statement at a time.

use std::time::Duration;

use super::prove::decide;
use super::{CoreClause, ProveOptions, ProveReport, Status};
use crate::budget::Budget;
use crate::program::Program;
use crate::source::Span;

/// A part of a core may have no verdict, so a trial gets this long, or this many times the first run.
const LEAST_TRIAL: Duration = Duration::from_secs(2);
const TRIAL_FACTOR: f64 = 20.0;

pub(super) fn shrink_core(program: &Program, report: &mut ProveReport, budget: &Budget) {
    let Some(core) = &mut report.core else { return };
    let trial = LEAST_TRIAL.max(Duration::from_secs_f64(report.statistics.seconds * TRIAL_FACTOR));
    let program = part(program, core);
    // With `not`, a statement that was needed may be spare once another has gone.
    let is_monotone = program.clauses.iter().all(|clause| {
        clause.conditions().next().is_none()
            && clause.body.iter().all(|own| own.negated().is_none())
    });
    // Several conjectures are one claim, which would be weaker without any of them.
    let conjectures = program.formulas.iter().filter(|formula| formula.is_conjecture);
    let mut needed: Vec<_> = conjectures.map(|formula| formula.span).collect();
    needed.sort();
    needed.truncate(if needed.len() > 1 { needed.len() } else { 0 });
    let mut is_minimal = true;
    while let Some(at) =
        core.iter().position(|own| needed.binary_search(&own.location.span).is_err())
    {
        if budget.check().is_err() {
            is_minimal = false;
            break;
        }
        let mut rest = core.clone();
        let left_out = rest.remove(at).location.span;
        let budget = budget.clone().with_time(trial);
        match decide(&part(&program, &rest), &ProveOptions::default(), &budget) {
            Ok(ProveReport { core: Some(smaller), .. }) => {
                *core = smaller;
                needed.retain(|_| is_monotone);
            }
            other => {
                is_minimal &= other.is_ok_and(|own| own.status == Status::Satisfiable);
                needed.insert(needed.partition_point(|&span| span < left_out), left_out);
            }
        }
    }
    report.core_minimal = Some(is_minimal);
}

/// The program with only these statements, and all its directives.
fn part(program: &Program, statements: &[CoreClause]) -> Program {
    let is_kept =
        |span: Span| statements.binary_search_by_key(&span, |own| own.location.span).is_ok();
    let mut part = program.clone();
    part.clauses.retain(|clause| is_kept(clause.span));
    part.abducibles.retain(|clause| is_kept(clause.span));
    part.formulas.retain(|formula| is_kept(formula.span));
    part
}
