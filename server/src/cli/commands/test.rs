//! `mgtp test`

use std::path::PathBuf;

use clap::Args;
use mgtp_engine::task::{self, TestOptions, TestOutcome, TestReport, TestResult};
use serde_json::Value;

use super::{ProgramFiles, Run};
use crate::cli::console::Console;
use crate::cli::outcome::{Exit, Outcome};
use crate::cli::session::{Session, show};
use crate::project::json;

#[derive(Args)]
pub struct Test {
    #[command(flatten)]
    program: ProgramFiles,
    /// Run only this unit
    #[arg(long, value_name = "NAME")]
    unit: Option<String>,
    /// Run only the tests of this name
    #[arg(long)]
    name: Option<String>,
}

impl Run for Test {
    fn files(&self) -> &[PathBuf] {
        &self.program.files
    }

    fn unanswered(&self) -> Value {
        json::report(&TestReport::default())
    }

    fn run(&self, session: &Session) -> Outcome {
        let program = session.load(self.files())?;
        let mut options = TestOptions::default();
        (options.unit, options.name) = (self.unit.clone(), self.name.clone());
        let report =
            task::test(&program, &options, &session.budget).map_err(session.refusal(&program))?;
        session.note(&program, &report.notes);
        session.console.result(&report, |console, report| {
            report.output.lines().for_each(|line| _ = console.line(line));
            let mut shown = None;
            for test in report.tests.iter().filter(|test| test.outcome != TestOutcome::Passed) {
                print(console, test);
                // One mistake often stops many tests in a row.
                if let Some(error) =
                    test.error.as_ref().filter(|&it| shown.replace(it.span) != Some(it.span))
                {
                    show(console, &program.sources, std::slice::from_ref(error));
                }
            }
            console.line(report.summary());
        });
        let has_faults =
            report.count(TestOutcome::Failed) + report.count(TestOutcome::Unsupported) > 0;
        Ok(if has_faults { Exit::Faulty } else { Exit::unless_cut_short(&report.reason) })
    }
}

fn print(console: &Console, test: &TestResult) {
    let TestResult { unit, name, location, .. } = test;
    let (outcome, message) = (test.outcome.name(), test.message.as_deref().unwrap_or_default());
    console.line(format_args!(
        "{}:{}: {unit}:{name} {outcome}: {message}",
        location.file, location.line
    ));
    test.output.lines().for_each(|line| _ = console.line(format_args!("  | {line}")));
}
