//! Why an atom is missing, why a goal has no answer, and why a constraint lets a model pass.

use super::asp::with_parts;
use super::prepared::{admit_for, reason};
use super::supports::{cannot_explain, explainable};
use super::why::{is_ground_atom, no_such_model};
use super::{Failure, Task, WhyOptions, claim};
use crate::budget::{Budget, Fuel, Halt, Stop};
use crate::explain::{self, Claim, ModelName, Subject, WhyNotReport};
use crate::program::{Clause, Program, Query};
use crate::read;
use crate::source::Span;

/// An MGTP program that builds terms may have endless instances. After this work its SLD tree gets a turn.
const GROUNDING_TICKS: u64 = 300_000;

/// Says why no model has the ground atom, or why the model that is meant lacks it.
pub fn why_not(
    program: &Program,
    atom: &str,
    options: &WhyOptions,
    budget: &Budget,
) -> Result<WhyNotReport, Failure> {
    admit_for(program, Task::WhyNot)?;
    let top_down = || {
        let mut program = program.clone();
        read::goal(&mut program, atom);
        let query = program.queries.first().filter(|query| is_ground_atom(query));
        let query = query.ok_or_else(|| claim::not_an_atom(atom))?;
        by_resolution(&program, query, budget)
    };
    if explainable(program).is_err() {
        return top_down();
    }
    let claim = claim::readings(program, atom)?.swap_remove(0);
    by_grounding(program, claim, options.model_name(program), budget, top_down)
}

/// Says why the query has no answer.
pub fn why_no_answer(
    program: &Program,
    query: &Query,
    budget: &Budget,
) -> Result<WhyNotReport, Failure> {
    admit_for(program, Task::WhyNot)?;
    let top_down = || by_resolution(program, query, budget);
    match claim::goal(program, query) {
        Ok(goal) if explainable(program).is_ok() => {
            by_grounding(program, (goal, program.goal_text(query)), None, budget, top_down)
        }
        Err(failure) if program.dialect().is_answer_set => Err(failure),
        _ => top_down(),
    }
}

fn by_grounding(
    program: &Program,
    (claim, text): (Claim, String),
    model: Option<ModelName>,
    budget: &Budget,
    top_down: impl FnOnce() -> Result<WhyNotReport, Failure>,
) -> Result<WhyNotReport, Failure> {
    let program = with_parts(program, budget);
    let program = &*program.unpacked();
    let subject = Subject::new(program, Some(claim))
        .map_err(|obstacle| Failure::Inapplicable(cannot_explain(program, obstacle)))?;
    let mut ground = Err(Stop::Time.into());
    if builds_terms(program) && program.declarations.is_empty() {
        let fuel = Fuel::default();
        fuel.set(GROUNDING_TICKS);
        ground = subject.ground(&budget.clone().with_fuel(&fuel));
        if ground.is_err()
            && let report @ WhyNotReport { holds: Some(_), .. } = top_down()?
        {
            return Ok(report);
        }
    }
    let mut report = WhyNotReport { atom: text, ..WhyNotReport::default() };
    let outcome = ground
        .or_else(|_: Halt| subject.ground(budget))
        .and_then(|ground| explain::why_not(&subject, ground, model, budget, &mut report));
    finish(outcome, report)
}

fn builds_terms(program: &Program) -> bool {
    let heads = program.true_clauses().iter().flat_map(Clause::head_atoms);
    heads.flat_map(|head| &head.arguments).any(|it| !it.is_ground() && it.as_variable().is_none())
}

fn by_resolution(
    program: &Program,
    query: &Query,
    budget: &Budget,
) -> Result<WhyNotReport, Failure> {
    admit_for(program, Task::SldTree)?;
    let mut report = WhyNotReport { atom: program.goal_text(query), ..WhyNotReport::default() };
    let outcome = explain::deepest_failure(program, query, budget, &mut report);
    finish(outcome.map(|()| true), report)
}

/// `outcome` says whether there is the model that is meant.
fn finish(outcome: Result<bool, Halt>, report: WhyNotReport) -> Result<WhyNotReport, Failure> {
    match outcome {
        Ok(true) => Ok(report),
        Ok(false) => Err(no_such_model()),
        Err(halt) => Ok(WhyNotReport { reason: Some(reason(halt)?), ..report }),
    }
}

/// The constraint, or the rule with bounds in its head, that overlaps the span.
#[doc(hidden)]
pub fn constraint_within(program: &Program, span: Span) -> Option<Span> {
    let statements = program.asp.statements.iter().filter(|it| explain::is_constraint(it));
    let clauses = program.true_clauses().iter().filter(|clause| clause.is_negative());
    let mut spans = statements.map(|it| it.span).chain(clauses.map(|it| it.span));
    spans.find(|it| it.file == span.file && it.start <= span.end && span.start < it.end)
}

/// Says why the constraint that overlaps the span does not rule out the model that is meant, or
/// else the first.
pub fn why_not_violated(
    program: &Program,
    span: Span,
    options: &WhyOptions,
    budget: &Budget,
) -> Result<WhyNotReport, Failure> {
    admit_for(program, Task::Conflict)?;
    let span = constraint_within(program, span)
        .ok_or_else(|| Failure::Inapplicable("no constraint stands there".into()))?;
    let program = with_parts(program, budget);
    let program = &*program.unpacked();
    let subject = Subject::new(program, None)
        .map_err(|obstacle| Failure::Inapplicable(cannot_explain(program, obstacle)))?;
    let atom = program.sources.text(span).split_whitespace().collect::<Vec<_>>().join(" ");
    let (mut report, model) =
        (WhyNotReport { atom, ..WhyNotReport::default() }, options.model_name(program));
    match explain::why_not_violated(&subject, span, model, budget, &mut report) {
        Ok(false) if model.is_none() => Err(Failure::Inapplicable(
            "the program has no model for the constraint to rule out".into(),
        )),
        outcome => finish(outcome, report),
    }
}
