//! The lints of Prolog programs, a file for each diagnostic.

mod arithmetic;
mod branch_singleton;
mod definitions;
mod discontiguous;
mod early_full_stop;
mod early_test;
mod format_arguments;
mod list_recursion;
mod never_succeeds;
mod no_base_case;
mod not_evaluable;
mod numbers;
mod provided;
mod redefined_built_in;
mod static_predicate;
mod terms;
mod undefined_predicate;
mod unevaluated_arithmetic;
mod unguarded_recursion;
mod wording;

pub(super) use undefined_predicate::undefined_predicate;

use crate::budget::Budget;
use crate::diagnostic::{Code, Diagnostic};
use crate::program::{Clause, Program};
use definitions::Definitions;

type Lint = fn(&Definitions, &mut Vec<Diagnostic>);

const LINTS: &[Lint] = &[
    early_full_stop::early_full_stop,
    discontiguous::discontiguous,
    redefined_built_in::redefined_built_in,
    static_predicate::static_predicate,
    format_arguments::format_arguments,
    branch_singleton::branch_singleton,
    not_evaluable::not_evaluable,
    unevaluated_arithmetic::unevaluated_arithmetic,
    never_succeeds::never_succeeds,
    list_recursion::list_recursion,
    no_base_case::no_base_case,
    unguarded_recursion::unguarded_recursion,
    early_test::early_test,
];

/// Adds to the reports. A lint may look at those before it, so as not to report one mistake twice.
pub(super) fn lints(program: &Program, budget: &Budget, reports: &mut Vec<Diagnostic>) {
    if program.dialect().is_top_down {
        let definitions = Definitions::new(program, budget);
        for lint in LINTS.iter().take_while(|_| budget.check().is_ok()) {
            lint(&definitions, reports);
        }
    }
}

/// A clause whose loop is shown needs no second report that a guard or a base case is missing.
pub(crate) fn prefer_shown_loops(program: &Program, reports: &mut Vec<Diagnostic>) {
    let loops = reports.iter().filter(|report| report.code == Code::InfiniteSld);
    let calls =
        Vec::from_iter(loops.map(|report| report.span).filter(|_| program.dialect().is_top_down));
    let looping =
        program.clauses.iter().filter(|clause| calls.iter().any(|&call| clause.span.covers(call)));
    let heads = Vec::from_iter(looping.flat_map(Clause::head_atoms).map(|head| head.name_span));
    reports.retain(|report| match report.code {
        Code::UnguardedRecursion => !calls.contains(&report.span),
        Code::NeverSucceeds => !heads.contains(&report.span),
        _ => true,
    });
}
