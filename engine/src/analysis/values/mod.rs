//! The lints on the values of arguments, for answer-set programs and MGTP.
//!
//! They read statements, and MGTP's clauses are rewritten as such.

mod from_clauses;
mod inference;
mod mismatched_values;
mod scope;
mod set;
mod swapped_arguments;
mod unknown_value;
mod unused_head;

use std::sync::Arc;

use super::interface::{Interface, is_fact};
use super::naming::Naming;
use crate::budget::Budget;
use crate::diagnostic::Diagnostic;
use crate::program::asp::{Statement, TermKind};
use crate::program::{Language, Program};
use inference::Inference;
use scope::scopes;

/// A longer statement is not looked into, since each literal is compared with all the others.
const MOST_LITERALS: usize = 40;

/// What the lints know of a program.
struct Checker<'a> {
    program: &'a Program,
    neighbours: &'a [Arc<Interface>],
    statements: &'a [&'a Statement],
    values: Inference<'a>,
    naming: Naming<'a>,
}

pub(super) fn lints(
    program: &Program,
    neighbours: &[Arc<Interface>],
    budget: &Budget,
) -> Vec<Diagnostic> {
    let rewritten = match program.language {
        Language::Mgtp => from_clauses::statements(program),
        Language::Asp => Vec::new(),
        _ => return Vec::new(),
    };
    let statements = Vec::from_iter(program.asp.all().chain(&rewritten));
    let Some(checker) = Checker::new(program, neighbours, &statements, budget) else {
        return Vec::new();
    };
    let mut reports = checker.unused_heads();
    let mut swaps = Vec::new();
    for statement in checker.rules().take_while(|_| budget.tick().is_ok()) {
        for scope in scopes(statement) {
            let found = checker.swaps_in(&scope);
            if !found.is_empty() {
                swaps.push(found);
                continue;
            }
            checker.unknown_values(&scope, &mut reports);
            checker.mismatched_values(&scope, &mut reports);
        }
    }
    for fact in statements.iter().filter(|statement| is_fact(statement)) {
        checker.operands_of(fact, &[], &mut reports);
    }
    reports.extend(checker.swapped_arguments(swaps));
    reports
}

/// Of the lints, those on the atoms of an answer-set program that can never hold.
pub(super) fn impossible_atoms(program: &Program, budget: &Budget) -> Vec<Diagnostic> {
    // Inferring the values is most of the work, and only a name in a premise needs them.
    let premises = program.asp.all().flat_map(|statement| statement.premises());
    let mut arguments =
        premises.filter_map(|literal| literal.atom()).flat_map(|atom| atom.pool.iter().flatten());
    if !arguments.any(|it| it.as_constant().is_some() || matches!(it.kind, TermKind::String(_))) {
        return Vec::new();
    }
    let (statements, mut reports) = (Vec::from_iter(program.asp.all()), Vec::new());
    if let Some(checker) = Checker::new(program, &[], &statements, budget) {
        for scope in checker.rules().flat_map(scopes).take_while(|_| budget.tick().is_ok()) {
            checker.unknown_values(&scope, &mut reports);
        }
    }
    reports
}

impl<'a> Checker<'a> {
    /// None if text that was not read may derive anything.
    fn new(
        program: &'a Program,
        neighbours: &'a [Arc<Interface>],
        statements: &'a [&'a Statement],
        budget: &Budget,
    ) -> Option<Self> {
        let is_unread = program.includes.iter().any(|include| include.file.is_none());
        if program.is_open || is_unread || !program.broken.is_empty() {
            return None;
        }
        let values = Inference::new(program, statements, neighbours, budget)?;
        Some(Self { program, neighbours, statements, values, naming: Naming::new(statements) })
    }

    fn rules(&self) -> impl Iterator<Item = &'a Statement> {
        let is_short = |rule: &&Statement| rule.literals().nth(MOST_LITERALS).is_none();
        self.statements.iter().copied().filter(|statement| !is_fact(statement)).filter(is_short)
    }
}
