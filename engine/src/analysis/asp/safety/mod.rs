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
use crate::program::asp::{Literal, Sign, Statement, Term, TermKind};

pub(in crate::analysis) fn safety(program: &Program, advice: Advice) -> Vec<Diagnostic> {
    let adviser = Adviser::new(program, advice);
    let mut reports = Vec::new();
    let statements = program.asp.all().chain(&program.asp.goals);
    for statement in statements.filter(|statement| !is_plainly_safe(statement)) {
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

/// Whether a positive atom of the body matches every variable. Most rules need no closer look.
fn is_plainly_safe(statement: &Statement) -> bool {
    fn bind(term: &Term, is_bound: &mut [bool]) {
        match &term.kind {
            TermKind::Variable(variable) => is_bound[variable.index()] = true,
            TermKind::Function(_, arguments) => arguments.iter().for_each(|it| bind(it, is_bound)),
            _ => {}
        }
    }
    let mut is_bound = smallvec::SmallVec::<[_; 16]>::from_elem(false, statement.variables.len());
    let positive = statement.body_literals().filter(|literal| literal.sign == Sign::Plain);
    for atom in positive.filter_map(Literal::atom) {
        if let [arguments] = &atom.pool[..] {
            arguments.iter().for_each(|argument| bind(argument, &mut is_bound));
        }
    }
    !is_bound.contains(&false)
}
