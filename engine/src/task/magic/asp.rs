//! Magic sets in clingo's language.

use super::{MagicClause, MagicReport};
use crate::budget::{Budget, Stop};
use crate::program::asp::Statement;
use crate::program::{Language, Program, Query};
use crate::source::Span;
use crate::task::prepared::admit_for;
use crate::task::supports::not_in_clingo;
use crate::task::{Failure, Task};
use crate::transform::asp::{Purpose, clause_statements, magic_sets, query_statement};

/// A program that clingo runs. It has a model exactly when the original has, and gives the query the
/// same answers. An answer-set program's query must be one of its own.
pub fn magic_in_clingo(
    program: &Program,
    query: Option<&Query>,
    budget: &Budget,
) -> Result<MagicReport, Failure> {
    admit_for(program, Task::ClingoMagic)?;
    if program.dialect().is_answer_set {
        let goal = query.and_then(|query| program.asp.goal(query.span));
        if goal.map(|goal| goal.span) != query.map(|query| query.span) {
            return Err(Failure::Inapplicable("this is not the program's goal".into()));
        }
        return Ok(report(print(program, &program.asp.statements, goal, None, budget)));
    }
    let refuse = |foreign| Failure::Inapplicable(not_in_clingo(program, foreign));
    let statements = clause_statements(program).map_err(refuse)?;
    let goal = query.map(query_statement).transpose().map_err(refuse)?;
    Ok(report(print(program, &statements, goal.as_ref(), None, budget)))
}

/// What becomes of the statement at `span`. Nothing, if it stays as it is or is left out.
pub(super) fn of_statement(program: &Program, span: Span, budget: &Budget) -> MagicReport {
    report(print(program, &program.asp.statements, None, Some(span), budget))
}

fn report(clauses: Result<Vec<MagicClause>, Stop>) -> MagicReport {
    let reason = clauses.as_ref().err().map(Stop::to_string);
    MagicReport {
        clauses: clauses.unwrap_or_default(),
        reason,
        language: Language::Asp,
        can_be_adorned: false,
    }
}

fn print(
    program: &Program,
    statements: &[Statement],
    goal: Option<&Statement>,
    only: Option<Span>,
    budget: &Budget,
) -> Result<Vec<MagicClause>, Stop> {
    let mut generated =
        magic_sets(statements, goal.as_slice(), Purpose::Printing, budget)?.statements;
    if let Some(span) = only {
        let lies_within =
            |it: Span| it.file == span.file && span.range().contains(&it.range().start);
        generated.retain(|it| it.source.is_some_and(lies_within));
        if generated.iter().all(|it| it.is_unchanged) {
            generated.clear();
        }
    }
    // The goal's own rules come first, and the others as in the text.
    generated.sort_by_key(|it| it.source.filter(|&span| goal.is_none_or(|goal| goal.span != span)));
    let (mut clauses, mut seen, mut bytes) = (Vec::new(), rustc_hash::FxHashSet::default(), 0);
    for statement in generated {
        let text = statement.statement.to_string();
        bytes += 2 * text.len() + size_of::<MagicClause>();
        budget.tick_holding(|| bytes)?;
        if statement.is_unchanged || seen.insert((statement.source, text.clone())) {
            let location = statement.source.map(|span| program.sources.location(span));
            clauses.push(MagicClause { location, text });
        }
    }
    Ok(clauses)
}
