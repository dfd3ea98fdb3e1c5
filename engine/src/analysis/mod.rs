//! Range restriction, call modes, determinism and lints. Each diagnostic has a file of its own.

pub(crate) mod binding;
mod condition;
mod domain;
mod misplaced_range;
mod near;
mod range_restriction;
mod variable_fix;
mod wording;

use crate::diagnostic::Diagnostic;
use crate::program::Program;

/// What reading found, and every error that stops the program from running, in the order of the text.
pub fn errors(program: &Program) -> Vec<Diagnostic> {
    let mut reports = program.diagnostics.clone();
    reports.extend(range_restriction::errors(program));
    reports.extend(domain::domain(program));
    reports.extend(condition::condition(program));
    reports.extend(misplaced_range::misplaced_range(program));
    reports.sort_by_key(|report| report.span);
    reports
}
