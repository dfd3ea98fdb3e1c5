//! `range-restriction` for answer-set programs: the variables that clingo 5.8 calls unsafe.

mod advice;
mod bounds;
mod builder;
mod reason;
mod scope;
mod shape;
mod statement;

pub(crate) use bounds::{Bounds, narrow};
pub(crate) use shape::Sum;

use rustc_hash::FxHashSet;

use self::advice::{Adviser, Fault};
use self::statement::{Unsafe, unsafe_variables};
use crate::analysis::guess::Advice;
use crate::diagnostic::Diagnostic;
use crate::program::Program;

pub(in crate::analysis) fn safety(program: &Program, advice: Advice) -> Vec<Diagnostic> {
    let adviser = Adviser::new(program, advice);
    let mut reports = Vec::new();
    let statements = program.asp.all().chain(&program.asp.goal);
    for statement in statements.filter(|statement| !statement.variables.is_empty()) {
        let mut reported = FxHashSet::default();
        let mut faults = Vec::new();
        for Unsafe { mut occurrences, local } in unsafe_variables(statement) {
            occurrences.sort_by_key(|occurrence| (occurrence.variable, occurrence.span));
            occurrences.dedup_by_key(|occurrence| occurrence.span);
            for same in occurrences.chunk_by(|one, other| one.variable == other.variable) {
                if reported.insert((same[0].variable, local.map(|it| it.span))) {
                    faults.push(Fault { occurrences: same.to_vec(), local });
                }
            }
        }
        reports.extend(faults.iter().map(|fault| adviser.report(statement, fault, &faults)));
    }
    reports.sort_by_key(|report| report.span);
    reports.dedup_by_key(|report| report.span);
    reports
}
