//! Runs plunit tests, and keeps each result for its lens and its mark.

use mgtp_engine::budget::Budget;
use mgtp_engine::diagnostic::{Code, Diagnostic, Severity};
use mgtp_engine::task::{self, TestOptions, TestOutcome, TestResult};
use serde_json::json;

use super::{Action, Arguments, Fault, File, Line, Outcome, Task};
use crate::ide::verdict::Tone;
use crate::ide::wording::clip;
use crate::project;

/// So many failed tests get buttons.
const MOST_OFFERED: usize = 3;

pub(super) fn test(file: &File, arguments: &Arguments, budget: &Budget) -> Result<Outcome, Fault> {
    let mut options = TestOptions::default();
    (options.unit, options.name) = (arguments.unit.clone(), arguments.name.clone());
    let report = task::test(file.program(), &options, budget)?;
    let json = project::json::report(&report);
    let mut outcome = Outcome::unless_cut(json, report.summary(), report.reason.as_deref());
    if report.count(TestOutcome::Failed) > 0 {
        outcome.tone = Tone::Failure;
    } else if report.count(TestOutcome::Passed) + report.count(TestOutcome::Blocked)
        == report.tests.len()
    {
        outcome.tone = Tone::Success;
    }
    outcome.add_notes(file, &report.notes);
    outcome.lines.extend(report.output.lines().map(Line::plain));
    for test in &report.tests {
        let text = format!("{}:{} {}", test.unit, test.name, result_text(test));
        outcome.lines.push(Line::at(text, file.unit.place(test.span)));
        if let Some(error) = &test.error {
            let text = format!("  at {}", clip(file.program().sources.text(error.span), 80));
            outcome.lines.push(Line::at(text, file.unit.place(error.span)));
        }
        outcome.lines.extend(test.output.lines().map(|line| Line::plain(format!("  | {line}"))));
    }
    let failed = report.tests.iter().filter(|test| test.outcome == TestOutcome::Failed);
    for test in failed.take(MOST_OFFERED) {
        let named =
            |it: Action| Action { title: format!("{}: {}", clip(&test.name, 30), it.title), ..it };
        outcome.actions.extend(leads(test).into_iter().map(named));
    }
    file.unit.results.lock().tests.extend(report.tests.into_iter().map(|test| (test.span, test)));
    Ok(outcome)
}

/// "failed: expected 6, but got 5"
pub fn result_text(test: &TestResult) -> String {
    match &test.message {
        Some(message) => format!("{}: {}", test.outcome.name(), clip(message, 300)),
        None => test.outcome.name().into(),
    }
}

/// What shows why the test has failed.
pub fn leads(test: &TestResult) -> Vec<Action> {
    let Some(goal) = test.goal.as_ref().filter(|_| test.outcome == TestOutcome::Failed) else {
        return Vec::new();
    };
    // A goal that throws has no reason for failing.
    let why_not = test.exception.is_none().then(|| Action::new("Why not?", Task::WhyNot));
    let actions = why_not.into_iter().chain([Action::new("SLD tree", Task::SldTree)]);
    actions.map(|action| action.with(json!({ "goal": goal }))).collect()
}

/// A mark on the head of each test that has failed since the text last changed.
pub fn marks(file: &File) -> Vec<Diagnostic> {
    let results = file.unit.results.lock();
    let mark = |test: &TestResult| {
        let clause = file.program().clauses.iter().find(|clause| clause.span == test.span);
        let head =
            clause.and_then(|clause| clause.head.first()).map_or(test.span, |head| head.span);
        let mark = Diagnostic::new(
            Code::FailedTest,
            head,
            format!("`{}` {}", test.name, result_text(test)),
        );
        let places = test.error.iter().map(|error| (error.span, "thrown here"));
        let callers =
            test.error.iter().flat_map(|error| &error.related).map(|it| (it.span, &*it.message));
        let mark = mark.with_severity(Severity::Warning);
        places.chain(callers).fold(mark, |mark, (span, message)| mark.with_related(span, message))
    };
    results.tests.values().filter(|test| test.outcome == TestOutcome::Failed).map(mark).collect()
}
