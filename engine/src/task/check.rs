//! Every diagnostic of a program.

use std::sync::Arc;

use crate::analysis::{self, Interface};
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
    check_among(program, &[], budget, cache)
}

/// As [`check`], for an answer-set program that is run together with `neighbours`.
#[doc(hidden)]
pub fn check_among(
    program: &Program,
    neighbours: &[Arc<Interface>],
    budget: &Budget,
    cache: &mut CheckCache,
) -> Vec<Diagnostic> {
    let program = &*program.unpacked();
    let mut reports = analysis::all(program, neighbours, budget);
    if !reports.iter().any(Diagnostic::is_error) && budget.check().is_ok() {
        reports.extend(super::profile::lint(program));
    }
    reports.extend(termination::diagnostics(program, budget, &mut cache.termination));
    analysis::prefer_shown_loops(program, &mut reports);
    analysis::publishable(program, reports)
}
