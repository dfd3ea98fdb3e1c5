//! The command that repeats a run after the text has changed.

use mgtp_engine::source::Span;
use mgtp_engine::task::{self, Failure};
use serde_json::Value;

use super::why::{Missing, missing};
use super::{Action, Arguments, File, Outcome, Task, rule_at};
use crate::ide::commands::ground_atom;

/// Positions and numbers may come to mean something else, so it names things by their text.
pub fn again(
    file: &File,
    task: Task,
    arguments: &Arguments,
    given: &Value,
    outcome: &Outcome,
) -> Action {
    let mut fields = given.as_object().cloned().unwrap_or_default();
    for passing in ["result", "position", "query", "unfold"] {
        fields.remove(passing);
    }
    if arguments.values.is_some() {
        fields.remove("answer");
    }
    let asked = if task == Task::WhyNot { missing(file, arguments) } else { Missing::Answer };
    if task == Task::Why || matches!(asked, Missing::Atom(_)) {
        let atom = arguments.atom.clone().or_else(|| ground_atom(file, arguments.offset?));
        fields.insert("atom".into(), atom.into());
    } else if let Missing::Violation(constraint) = asked {
        fields.insert("statement".into(), file.program().sources.text(constraint).into());
        fields.insert("constraint".into(), true.into());
    } else if task == Task::Relevant {
        let is_here = |goal: &Span| arguments.offset.is_some_and(|at| goal.touches(file.id, at));
        if let Some(goal) = task::goals(file.program()).filter(is_here).max() {
            fields.insert("statement".into(), file.program().sources.text(goal).into());
        }
    } else if task == Task::Ground {
        if let Some(rule) = arguments.offset.and_then(|offset| rule_at(file, offset)) {
            fields.insert("statement".into(), file.program().sources.text(rule).into());
        }
    } else if let Some(goal) = outcome.goal.clone().or_else(|| goal(file, arguments)) {
        fields.insert("goal".into(), goal.into());
    }
    Action::new("Run again", task).with(fields.into())
}

/// The arguments, with the `statement` that [`again`] has named turned back into a position.
pub fn with_position(file: &File, task: Task, arguments: &Arguments) -> Result<Arguments, Failure> {
    let Some(written) = &arguments.statement else { return Ok(arguments.clone()) };
    let is_meant =
        |goal: &Span| goal.file == file.id && file.program().sources.text(*goal) == written;
    let gone = || Failure::Inapplicable("that statement has changed: ask again in the text".into());
    let found = match task {
        Task::Ground | Task::WhyNot => {
            file.statements().map(|statement| statement.span).find(is_meant)
        }
        _ => task::goals(file.program()).find(is_meant),
    };
    Ok(Arguments { offset: Some(found.ok_or_else(gone)?.range().start), ..arguments.clone() })
}

fn goal(file: &File, arguments: &Arguments) -> Option<String> {
    let queries = &file.program().queries;
    let query = match (&arguments.goal, arguments.query, arguments.offset) {
        (None, Some(number), _) => queries.get(number)?,
        (None, None, Some(offset)) => queries.iter().find(|it| it.span.touches(file.id, offset))?,
        (typed, ..) => return typed.clone(),
    };
    Some(file.program().sources.text(query.span).into())
}
