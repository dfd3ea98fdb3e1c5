//! Prints the ground program, or the instances of some of its statements.

use serde::Serialize;

use super::prepared::{Prepared, admit_for, reason};
use super::solver::Backend;
use super::{Failure, Task};
use crate::budget::{Budget, Halt, Phase};
use crate::diagnostic::Diagnostic;
use crate::ground::{GroundProgram, Selection, Unprinted, as_aspif, as_text, asp, clauses};
use crate::program::Program;
use crate::program::asp::StatementKind;
use crate::source::Span;
use crate::tree::Options;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum GroundFormat {
    /// clingo's language.
    #[default]
    Text,
    /// The numeric format that clingo's solver reads.
    Aspif,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GroundOptions {
    pub format: GroundFormat,
    /// Print only the instances of the statements that overlap this.
    pub within: Option<Span>,
}

#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct GroundReport {
    pub text: String,
    /// Why the grounding did not end. There is then no text: a part would have other models.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// On the operations that were undefined, or wrapped.
    #[serde(skip)]
    pub notes: Vec<Diagnostic>,
}

/// Whether a statement that may have ground instances overlaps the span.
#[doc(hidden)]
pub fn has_rules_within(program: &Program, span: Span) -> bool {
    let selection = Selection::Within(span);
    if program.dialect().is_answer_set {
        return program.asp.statements.iter().any(|statement| {
            !matches!(statement.kind, StatementKind::Heuristic(..) | StatementKind::Project(_))
                && selection.has(Some(statement.span))
        });
    }
    program.clauses.iter().chain(&program.abducibles).any(|clause| selection.has(clause.source()))
}

/// A program without variables, in which clingo finds the same models and costs.
pub fn ground(
    program: &Program,
    options: &GroundOptions,
    budget: &Budget,
) -> Result<GroundReport, Failure> {
    admit_for(program, Task::Ground)?;
    let program = &*super::asp::with_parts(program, budget);
    let selection = options.within.map_or(Selection::Whole, Selection::Within);
    let mut report = GroundReport::default();
    let ground = match instantiate(program, selection, budget) {
        Ok(ground) => ground,
        Err(halt) => return Ok(GroundReport { reason: Some(reason(halt)?), ..report }),
    };
    budget.handle().enter(Some(Phase::Printing));
    let printed = match options.format {
        GroundFormat::Text => as_text(&ground, &program.sources, selection, budget),
        GroundFormat::Aspif => as_aspif(&ground, selection, budget),
    };
    match printed {
        Ok(text) => report.text = text,
        Err(Unprinted::Stopped(stop)) => report.reason = Some(stop.to_string()),
        Err(refusal) => return Err(Failure::Inapplicable(refusal.to_string())),
    }
    report.notes = ground.notes;
    report.notes.extend(super::asp::unground_parts(program));
    Ok(report)
}

fn instantiate(
    program: &Program,
    selection: Selection,
    budget: &Budget,
) -> Result<GroundProgram, Halt> {
    if program.dialect().is_answer_set {
        return asp::instantiate_for_printing(program, budget);
    }
    let prepared = Prepared::new(program);
    prepared.trust_models()?;
    let mut instantiator =
        prepared.solver(Options::default(), Backend::Sat, budget)?.instantiator()?;
    if selection != Selection::Whole {
        instantiator.write_certain(|clause| selection.has(clause.source()));
    }
    let shown = prepared.shown(instantiator.possible());
    clauses::instantiate_for_printing(instantiator, shown, budget)
}
