//! `mgtp compare`

use std::path::PathBuf;

use clap::Args;
use mgtp_engine::task::{self, CompareReport, Status, Trial};
use serde_json::{Value, json};

use super::{ProgramFiles, Run};
use crate::cli::console::Console;
use crate::cli::outcome::{Exit, Outcome};
use crate::cli::session::{Facts, Session};

#[derive(Args)]
pub struct Compare {
    #[command(flatten)]
    program: ProgramFiles,
}

impl Run for Compare {
    fn files(&self) -> &[PathBuf] {
        &self.program.files
    }

    fn unanswered(&self) -> Value {
        json!({ "strategies": [] })
    }

    fn run(&self, session: &Session) -> Outcome {
        let program = session.load_to_solve(self.files(), Facts::Whole)?;
        let report = task::compare(&program, &session.budget).map_err(session.refusal(&program))?;
        session.console.result(&report, print);
        let decides = |trial: &Trial| trial.status.is_some_and(|status| status != Status::Unknown);
        Ok(if report.strategies.iter().any(decides) { Exit::Answered } else { Exit::Limit })
    }
}

fn print(console: &Console, report: &CompareReport) {
    let row = |[strategy, leaves, atoms, seconds, verdict]: [&str; 5]| {
        console.line(format_args!("{strategy:<8} {leaves:>9} {atoms:>11} {seconds:>8}  {verdict}"))
    };
    row(["Strategy", "Leaves", "Atoms", "Seconds", "Verdict"]);
    for trial in &report.strategies {
        let (name, reason) = (trial.strategy.name(), trial.reason.as_deref().unwrap_or_default());
        let verdict = match trial.status {
            Some(Status::Satisfiable) => "satisfiable".into(),
            Some(Status::Unsatisfiable) => "unsatisfiable".into(),
            Some(_) => format!("unknown: {reason}"),
            None => {
                row([name, "-", "-", "-", reason]);
                continue;
            }
        };
        let leaves = trial.leaves.map_or("-".into(), |leaves| leaves.to_string());
        row([name, &leaves, &trial.atoms.to_string(), &format!("{:.3}", trial.seconds), &verdict]);
    }
}
