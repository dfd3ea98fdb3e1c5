//! Runs the plunit tests of a Prolog program.

use std::time::Instant;

use serde::Serialize;

use super::Failure;
use super::prepared::admit_text;
use crate::budget::{Budget, Halt};
use crate::diagnostic::Diagnostic;
use crate::program::Program;
use crate::prolog::testing::{Runner, Test, Unit, Verdict, units};
use crate::source::{Location, Span};

/// The part of the remaining time that a test may take, so that an endless one starves no other.
const SHARE: f64 = 0.5;

/// What stands between `begin_tests` and `end_tests`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestUnit {
    pub name: String,
    /// That of its `begin_tests`.
    pub span: Span,
    /// The name and the clause of each.
    pub tests: Vec<(String, Span)>,
}

pub fn test_units(program: &Program) -> Vec<TestUnit> {
    let describe = |unit: Unit| TestUnit {
        name: unit.name,
        span: unit.begin.span,
        tests: unit.tests.into_iter().map(|test| (test.name, test.clause.span)).collect(),
    };
    units(program).into_iter().map(describe).collect()
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TestOptions {
    /// Run only the unit of this name.
    pub unit: Option<String>,
    /// Run only the tests of this name.
    pub name: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TestOutcome {
    Passed,
    Failed,
    /// By `blocked`, `fixme` or a `condition`.
    Blocked,
    Unsupported,
    /// A limit came first.
    Unknown,
}

impl TestOutcome {
    pub const ALL: &[Self] =
        &[Self::Passed, Self::Failed, Self::Blocked, Self::Unsupported, Self::Unknown];

    pub fn name(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Failed => "failed",
            Self::Blocked => "blocked",
            Self::Unsupported => "unsupported",
            Self::Unknown => "unknown",
        }
    }
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TestResult {
    pub unit: String,
    pub name: String,
    #[serde(flatten)]
    pub location: Location,
    pub outcome: TestOutcome,
    /// Why it did not pass.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub found: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exception: Option<String>,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub output: String,
    /// That of its clause.
    #[serde(skip)]
    pub span: Span,
    /// Where an exception or an unsupported goal ended it.
    #[serde(skip)]
    pub error: Option<Diagnostic>,
    /// Its body as a goal, if that was to succeed and needs nothing from its options.
    #[serde(skip)]
    pub goal: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct TestReport {
    pub tests: Vec<TestResult>,
    /// What the directives wrote.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub output: String,
    /// The limit that a test, or the directives, reached.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip)]
    pub notes: Vec<Diagnostic>,
    #[serde(skip)]
    pub seconds: f64,
}

impl TestReport {
    pub fn count(&self, outcome: TestOutcome) -> usize {
        self.tests.iter().filter(|test| test.outcome == outcome).count()
    }

    /// "3 passed, 1 failed"
    pub fn summary(&self) -> String {
        let counts = TestOutcome::ALL.iter().map(|&outcome| (self.count(outcome), outcome.name()));
        let parts =
            counts.filter(|&(count, _)| count > 0).map(|(count, name)| format!("{count} {name}"));
        if self.tests.is_empty() { "No tests ran".into() } else { Vec::from_iter(parts).join(", ") }
    }
}

/// The directives run first. The tests then run in order, and share one database.
pub fn test(
    program: &Program,
    options: &TestOptions,
    budget: &Budget,
) -> Result<TestReport, Failure> {
    admit_text(program)?;
    let (start, mut units) = (Instant::now(), units(program));
    if units.is_empty() {
        let advice = "there are no tests: write `test/1` clauses in a Prolog file, between \
                      `:- begin_tests(name).` and `:- end_tests(name).`";
        return Err(Failure::Inapplicable(advice.into()));
    }
    let is_chosen =
        |wanted: &Option<String>, name: &String| wanted.as_ref().is_none_or(|it| it == name);
    for unit in &mut units {
        unit.tests.retain(|test| {
            is_chosen(&options.unit, &unit.name) && is_chosen(&options.name, &test.name)
        });
    }
    units.retain(|unit| !unit.tests.is_empty());
    if units.is_empty() && (options.unit.is_some() || options.name.is_some()) {
        return Err(Failure::Inapplicable("no test has that name".into()));
    }
    let mut report = TestReport::default();
    match Runner::new(program, budget) {
        Ok((mut runner, notes)) => {
            report.notes = [crate::prolog::refused_clauses(program), notes].concat();
            report.output = runner.take_output();
            let mut left = units.iter().map(|unit| unit.tests.len()).sum();
            for unit in &units {
                run_unit(&mut runner, program, unit, (budget, &mut left), &mut report.tests);
            }
            let unknown = report.tests.iter().find(|test| test.outcome == TestOutcome::Unknown);
            report.reason = unknown.and_then(|test| test.message.clone());
        }
        Err(stop) => report.reason = Some(stop.to_string()),
    }
    Ok(TestReport { seconds: start.elapsed().as_secs_f64(), ..report })
}

/// `left` counts the tests of all units that have yet to run.
fn run_unit(
    runner: &mut Runner,
    program: &Program,
    unit: &Unit,
    (budget, left): (&Budget, &mut usize),
    results: &mut Vec<TestResult>,
) {
    let beginning = runner.begin(unit, budget);
    let has_begun = matches!(beginning, Verdict::Passed);
    for test in &unit.tests {
        *left -= 1;
        let share = match budget.remaining().filter(|_| *left > 0) {
            Some(time) => budget.clone().with_time(time.mul_f64(SHARE)),
            None => budget.clone(),
        };
        let verdict = match budget.check() {
            Err(stop) => Verdict::Halted(stop.into(), None),
            Ok(()) if has_begun => runner.test(test, &share),
            Ok(()) => beginning.clone(),
        };
        results.push(TestResult {
            output: runner.take_output(),
            ..result(program, unit, test, verdict)
        });
    }
    if has_begun {
        runner.end(unit, budget);
    }
}

fn result(program: &Program, unit: &Unit, test: &Test, verdict: Verdict) -> TestResult {
    let span = test.clause.span;
    let mut result = TestResult {
        unit: unit.name.clone(),
        name: test.name.clone(),
        location: program.sources.location(span),
        outcome: TestOutcome::Failed,
        message: None,
        expected: None,
        found: None,
        exception: None,
        output: String::new(),
        span,
        error: None,
        goal: test.goal(program),
    };
    (result.outcome, result.message) = match verdict {
        Verdict::Passed => (TestOutcome::Passed, None),
        Verdict::Skipped(reason) => (TestOutcome::Blocked, Some(reason)),
        Verdict::Failed { expected, found } => {
            let message = format!("expected {expected}, but got {found}");
            (result.expected, result.found) = (Some(expected), Some(found));
            (TestOutcome::Failed, Some(message))
        }
        Verdict::Halted(Halt::Error(error), exception) => {
            let outcome =
                if exception.is_some() { TestOutcome::Failed } else { TestOutcome::Unsupported };
            let message = error.message.clone();
            (result.error, result.exception) = (Some(*error), exception);
            (outcome, Some(message))
        }
        Verdict::Halted(other, _) => (TestOutcome::Unknown, Some(other.to_string())),
    };
    result
}
