//! Has the program a model?

use std::time::Instant;

use super::prepared::{Prepared, admit, reason, statistics};
use super::tree_search::TreeSearch;
use super::{Failure, ProveOptions, ProveReport, Status, first_order, shrink};
use crate::budget::{Budget, Halt, Stop};
use crate::program::{Language, Program};

/// Decides whether the program has a stable model. Reaching a limit gives [`Status::Unknown`].
pub fn prove(
    program: &Program,
    options: &ProveOptions,
    budget: &Budget,
) -> Result<ProveReport, Failure> {
    admit(program)?;
    let mut report = decide(program, options, budget)?;
    if options.minimal_core {
        shrink::shrink_core(program, &mut report, budget);
    }
    Ok(report)
}

pub(super) fn decide(
    program: &Program,
    options: &ProveOptions,
    budget: &Budget,
) -> Result<ProveReport, Failure> {
    let (start, prepared) = (Instant::now(), Prepared::new(program));
    let (outcome, counts) = if first_order::applies(program, options)? {
        first_order::decide(&prepared, options, budget)?
    } else {
        let mut search = TreeSearch::new(&prepared, options, budget)?;
        loop {
            if let Some(outcome) = search.run(u64::MAX).transpose() {
                break (outcome.and_then(|verdict| search.report(verdict)), search.counts());
            }
        }
    };
    let szs = (program.language == Language::Tptp).then(|| szs(program, &outcome));
    let report = match outcome {
        Ok(report) => report,
        Err(halt) => {
            ProveReport { reason: Some(reason(halt)?), ..ProveReport::new(Status::Unknown) }
        }
    };
    Ok(ProveReport { szs, statistics: statistics(counts, start), ..report })
}

fn szs(program: &Program, outcome: &Result<ProveReport, Halt>) -> &'static str {
    let has_conjecture = program.formulas.iter().any(|formula| formula.is_conjecture);
    match outcome.as_ref().map(|report| (report.status, has_conjecture)) {
        Ok((Status::Unsatisfiable, true)) => "Theorem",
        Ok((Status::Unsatisfiable, false)) => "Unsatisfiable",
        Ok((Status::Satisfiable, true)) => "CounterSatisfiable",
        Ok((Status::Satisfiable, false)) => "Satisfiable",
        Err(Halt::Stopped(Stop::Time)) => "Timeout",
        Err(Halt::Stopped(Stop::Memory)) => "MemoryOut",
        Err(Halt::Stopped(Stop::Cancelled)) => "User",
        _ => "GaveUp",
    }
}
