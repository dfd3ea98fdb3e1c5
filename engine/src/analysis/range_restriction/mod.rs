//! `range-restriction`: a variable that nothing gives a value.

mod advice;
mod prolog;

use rustc_hash::FxHashSet;

use self::advice::advise;
use super::binding::{self, Unbound};
use super::calls::{Calls, Instantiation};
use super::guess::{Advice, Adviser};
use super::wording::quote;
use crate::budget::Budget;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::program::{Clause, Language, Program, Style};
use crate::source::Span;

/// In the forward set of an MGTP program, and in what may be assumed, an unbound variable is an error.
pub(super) fn errors(program: &Program, advice: Advice) -> Vec<Diagnostic> {
    if !program.dialect().runs_both_ways {
        return Vec::new();
    }
    let adviser = Adviser::new(program, advice);
    let forward = program.clauses.iter().filter(|clause| !clause.is_backward());
    forward.chain(&program.abducibles).flat_map(|clause| uncalled(&adviser, clause)).collect()
}

/// The reports that do not stop a run.
pub(super) fn lints(program: &Program, advice: Advice, budget: &Budget) -> Vec<Diagnostic> {
    let (mut reports, severity) = match program.language {
        Language::Mgtp => (backward(program, advice, budget), Severity::Warning),
        Language::Tptp => (program.clauses.iter().flat_map(herbrand).collect(), Severity::Hint),
        Language::Asp => return Vec::new(),
        Language::Prolog => (prolog::early_uses(program, advice, budget), Severity::Warning),
    };
    reports.iter_mut().for_each(|report| report.severity = severity);
    reports
}

fn uncalled(adviser: &Adviser, clause: &Clause) -> Vec<Diagnostic> {
    let all = binding::unbound(clause, &[]);
    let advised = |unbound| advise(adviser, report(clause, unbound), clause, unbound, &all);
    all.iter().map(advised).collect()
}

fn report(clause: &Clause, unbound: &Unbound) -> Diagnostic {
    let name = &clause.variables[unbound.variable.index()];
    Diagnostic::new(Code::RangeRestriction, unbound.span, format!("nothing gives `{name}` a value"))
}

fn blame(program: &Program, mut report: Diagnostic, name: &str, call: Span) -> Diagnostic {
    let text = quote(program, call);
    report.message = match text.starts_with(['#', '%']) {
        true => {
            format!("`{}` allows a call that leaves `{name}` unbound", text.trim_end_matches('.'))
        }
        false => format!("the call `{text}` leaves `{name}` unbound"),
    };
    report.with_related(call, "called here")
}

fn backward(program: &Program, advice: Advice, budget: &Budget) -> Vec<Diagnostic> {
    let adviser = Adviser::new(program, advice);
    let mut reports = Vec::new();
    for query in &program.queries {
        let goal = Clause::axiom(query.body.clone(), Vec::new(), query.variables.clone());
        reports.extend(uncalled(
            &adviser,
            &Clause { span: query.span, style: Style::Backward, ..goal },
        ));
    }
    let mut calls = None;
    for (number, clause) in program.clauses.iter().enumerate() {
        if !clause.is_backward() || binding::is_range_restricted(clause) {
            continue;
        }
        if clause.is_negative() {
            reports.extend(uncalled(&adviser, clause));
            continue;
        }
        let mut reported = FxHashSet::default();
        for entry in
            &calls.get_or_insert_with(|| Calls::without_patterns(program, budget)).entries[number]
        {
            let given: Vec<bool> =
                entry.state.iter().map(|&it| it == Instantiation::Ground).collect();
            let all = binding::unbound(clause, &given);
            for unbound in all.iter().filter(|unbound| reported.insert(unbound.variable)) {
                let report = advise(&adviser, report(clause, unbound), clause, unbound, &all);
                let name = &clause.variables[unbound.variable.index()];
                reports.push(match entry.call {
                    Some(call) if clause.head[0].span.covers(unbound.span) => {
                        blame(program, report, name, call)
                    }
                    Some(call) => Diagnostic {
                        message: format!(
                            "{} in the call `{}`",
                            report.message,
                            quote(program, call)
                        ),
                        ..report.with_related(call, "called here")
                    },
                    None => report,
                });
            }
        }
    }
    reports
}

fn herbrand(clause: &Clause) -> impl Iterator<Item = Diagnostic> {
    binding::unbound(clause, &[]).into_iter().map(|unbound| {
        let name = &clause.variables[unbound.variable.index()];
        let message = format!("`{name}` is in no negative literal, so it ranges over every term");
        Diagnostic::new(Code::RangeRestriction, unbound.span, message)
    })
}
