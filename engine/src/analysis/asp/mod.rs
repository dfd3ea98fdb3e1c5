//! The errors and lints that answer-set programs have of their own.

mod arithmetic;
mod equal_tuples;
mod never_holds;
mod places;
mod safety;

pub(super) use safety::safety;
pub(crate) use safety::{Bounds, Sum, narrow};

use crate::budget::Budget;
use crate::diagnostic::Diagnostic;
use crate::program::Program;
use places::Places;

pub(super) fn lints(program: &Program, budget: &Budget) -> Vec<Diagnostic> {
    let mut reports = Vec::new();
    if program.asp.all().next().is_none() {
        return reports;
    }
    let places = Places::new(program);
    for statement in program.asp.all().take_while(|_| budget.tick().is_ok()) {
        arithmetic::arithmetic(program, statement, &places, &mut reports);
        never_holds::never_holds(program, statement, &places, &mut reports);
    }
    equal_tuples::equal_tuples(program, &mut reports);
    reports
}

/// Of the lints, those on atoms that can never hold.
pub(super) fn impossible_atoms(program: &Program, budget: &Budget) -> Vec<Diagnostic> {
    // Gathering the places is most of the work, and only a constant in a premise needs them.
    let premises = program.asp.all().flat_map(|statement| statement.premises());
    let atoms = premises.filter_map(|literal| literal.atom());
    if !atoms.flat_map(|atom| atom.pool.iter().flatten()).any(|term| term.as_constant().is_some()) {
        return Vec::new();
    }
    let (places, mut reports) = (Places::new(program), Vec::new());
    for statement in program.asp.all().take_while(|_| budget.tick().is_ok()) {
        never_holds::never_holds(program, statement, &places, &mut reports);
    }
    reports
}
