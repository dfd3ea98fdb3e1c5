//! The errors and lints that answer-set programs have of their own.

mod arithmetic;
mod equal_tuples;
mod global_variable;
mod lone_variable;
mod places;
mod safety;

pub(super) use safety::safety;
pub(crate) use safety::{Bounds, Sum, narrow};

use std::sync::Arc;

use super::interface::{Interface, is_fact};
use super::naming::Naming;
use crate::budget::Budget;
use crate::diagnostic::{Code, Diagnostic};
use crate::program::Program;

pub(super) fn lints(
    program: &Program,
    neighbours: &[Arc<Interface>],
    budget: &Budget,
) -> Vec<Diagnostic> {
    let (statements, mut reports) = (Vec::from_iter(program.asp.all()), Vec::new());
    let (zeros, naming) = (places::zeros(program), Naming::new(&statements));
    let mut faulty = Vec::new();
    for statement in statements.iter().take_while(|_| budget.tick().is_ok()) {
        arithmetic::arithmetic(program, statement, &zeros, &mut reports);
        if !is_fact(statement) {
            let before = reports.len();
            reports.extend(lone_variable::lone_variable(statement, &naming));
            reports.extend(global_variable::global_variable(program, statement));
            if reports.len() > before {
                faulty.push(statement.span);
            }
        }
    }
    let is_given =
        |name: &str| neighbours.iter().any(|it| it.constants.iter().any(|it| it == name));
    reports.retain(|report| !is_given(program.sources.text(report.span)));
    equal_tuples::equal_tuples(program, &naming, &mut reports);
    // A wrong variable also leaves the right one out of the tuple.
    reports.retain(|it| {
        it.code != Code::CollapsedTuple || !faulty.iter().any(|span| span.covers(it.span))
    });
    reports
}
