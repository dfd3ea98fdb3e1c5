//! Every diagnostic of a program.

use crate::analysis;
use crate::budget::Budget;
use crate::diagnostic::Diagnostic;
use crate::program::Program;
use crate::termination;

/// What one check keeps for the next, so that an edit costs only what it changed.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct CheckCache {
    termination: termination::Cache,
}

/// The errors and the lints, in the order of the text.
pub fn check(program: &Program, budget: &Budget, cache: &mut CheckCache) -> Vec<Diagnostic> {
    let program = &*program.unpacked();
    let mut reports = analysis::all(program, budget);
    if !reports.iter().any(Diagnostic::is_error) && budget.check().is_ok() {
        reports.extend(super::profile::lint(program));
    }
    reports.extend(termination::diagnostics(program, budget, &mut cache.termination));
    analysis::prefer_shown_loops(program, &mut reports);
    analysis::publishable(program, reports)
}
