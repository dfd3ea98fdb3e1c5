//! Range restriction, call modes, determinism and lints. Each diagnostic has a file of its own.
//!
//! There are three tiers, and each holds the one before: [`errors`], [`quick`], and the lints that
//! [`check`](crate::task::check) adds.

mod asp;
pub(crate) mod binding;
mod calls;
mod condition;
pub mod determinism;
mod domain;
mod guess;
mod interface;
mod irrelevant_clause;
mod naming;
pub(crate) mod near;
mod needs_instance;
mod negation;
mod prolog;
mod range_restriction;
pub(crate) mod refutation;
mod silence;
mod singleton_variable;
pub(crate) mod subsets;
mod tptp;
mod unbounded_terms;
mod undefined_predicate;
mod values;
mod variable_fix;
pub(crate) mod wording;

use std::sync::Arc;

pub(crate) use asp::{Bounds, Sum, narrow};
pub(crate) use calls::has_cut;
pub use calls::{Calls, Pattern};
pub(crate) use domain::is_subset;
#[doc(hidden)]
pub use interface::{Interface, Signature};
#[doc(hidden)]
pub use needs_instance::inputs;
pub use negation::{Link, LoopStep, NegationLoop, negation_loop};
pub(crate) use prolog::prefer_shown_loops;

use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::diagnostic::{Code, Diagnostic};
use crate::program::Program;
use guess::Advice;

/// What reading found, and every error that stops the program from running, in the order of the text.
pub fn errors(program: &Program) -> Vec<Diagnostic> {
    let reports = errors_with(program, Advice::Omitted);
    // The guesses at what a variable was meant to be draw on every statement, as a clause.
    if reports.iter().any(|report| report.code == Code::RangeRestriction) {
        return errors_with(&program.whole(), Advice::Ranked);
    }
    reports
}

fn errors_with(program: &Program, advice: Advice) -> Vec<Diagnostic> {
    let mut reports = program.diagnostics.clone();
    reports.extend(range_restriction::errors(program, advice));
    reports.extend(asp::safety(program, advice));
    reports.extend(domain::domain(program));
    reports.extend(condition::condition(program));
    reports.extend(tptp::type_errors(program));
    reports.sort_by_key(|report| report.span);
    reports
}

/// The errors and every report of an unbound variable.
pub fn quick(program: &Program, budget: &Budget) -> Vec<Diagnostic> {
    let mut reports = errors(program);
    reports.extend(range_restriction::lints(program, Advice::Ranked, budget));
    publishable(program, reports)
}

/// As [`quick`], without guesses at what a variable was meant to be: what an editor shows at once.
#[doc(hidden)]
pub fn between_keys(program: &Program, budget: &Budget) -> Vec<Diagnostic> {
    let mut reports = errors_with(program, Advice::Omitted);
    reports.extend(range_restriction::lints(program, Advice::Omitted, budget));
    publishable(program, reports)
}

/// The reports on what can never hold, which cost little enough to give with every run.
#[doc(hidden)]
pub fn undefined(program: &Program, budget: &Budget) -> Vec<Diagnostic> {
    let mut reports = undefined_predicate::undefined_predicate(program, &[]);
    reports.extend(values::impossible_atoms(program, budget));
    publishable(program, reports)
}

/// All that this module finds, before comments silence any of it.
pub(crate) fn all(
    program: &Program,
    neighbours: &[Arc<Interface>],
    budget: &Budget,
) -> Vec<Diagnostic> {
    let mut reports = errors(program);
    reports.extend(range_restriction::lints(program, Advice::Ranked, budget));
    if budget.check().is_ok() {
        reports.extend(singleton_variable::singleton_variable(program, &reports));
        reports.extend(undefined_predicate::undefined_predicate(program, neighbours));
        reports.extend(irrelevant_clause::irrelevant_clause(program, &reports));
        reports.extend(asp::lints(program, neighbours, budget));
        let on_values = values::lints(program, neighbours, budget);
        let spans = FxHashSet::from_iter(on_values.iter().map(|report| report.span));
        reports.retain(|report| report.code != Code::Arithmetic || !spans.contains(&report.span));
        reports.extend(on_values);
        prolog::lints(program, budget, &mut reports);
        tptp::lints(program, &mut reports);
        reports.extend(determinism::diagnostics(program, budget).unwrap_or_default());
        reports.extend(unbounded_terms::unbounded_terms(program, budget));
    }
    reports
}

/// Without those that comments silence, and in the order of the text.
pub(crate) fn publishable(program: &Program, mut reports: Vec<Diagnostic>) -> Vec<Diagnostic> {
    silence::silence(program, &mut reports);
    // What it lacks stops only a run of this file alone.
    if tptp::is_continuation(program) {
        reports.retain(|report| report.code != Code::Undeclared);
    }
    reports.sort_by_key(|report| (report.span.file, report.span.start, report.severity));
    reports.dedup();
    reports
}
