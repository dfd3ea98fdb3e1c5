//! `mgtp termination`

use std::path::PathBuf;

use clap::Args;
use mgtp_engine::task::{self, TerminationOptions, TerminationReport};
use mgtp_engine::termination::Verdict;
use serde_json::{Value, json};

use super::{ProgramFiles, Run};
use crate::cli::console::Console;
use crate::cli::outcome::{Exit, Outcome};
use crate::cli::session::Session;

#[derive(Args)]
pub struct Termination {
    #[command(flatten)]
    program: ProgramFiles,
    /// The calls to analyse, such as 'join(i,i,o)': `i` is a ground argument, `o` any
    #[arg(long, allow_hyphen_values = true)]
    mode: Option<String>,
}

impl Run for Termination {
    fn files(&self) -> &[PathBuf] {
        &self.program.files
    }

    fn unanswered(&self) -> Value {
        json!({ "verdict": Verdict::Unknown, "loop": [], "answers": [] })
    }

    fn run(&self, session: &Session) -> Outcome {
        let program = session.load(self.files())?;
        let mut options = TerminationOptions::default();
        options.mode.clone_from(&self.mode);
        let report = task::termination(&program, &options, &session.budget)
            .map_err(session.refusal(&program))?;
        session.console.result(&report, print);
        Ok(Exit::unless_cut_short(&report.stopped))
    }
}

fn print(console: &Console, report: &TerminationReport) {
    console.line(match report.verdict {
        Verdict::Finite => "Finite",
        Verdict::Infinite => "Infinite",
        _ => "Unknown",
    });
    if report.answers.is_empty() {
        console.line("The program makes no call to analyse: give one with `--mode`");
    }
    for answer in &report.answers {
        console.line(format_args!(
            "\n{}\n  {}: {}",
            answer.calls,
            answer.verdict.name(),
            answer.reason
        ));
        for (title, calls) in [("reached by", &answer.stem), ("loop", &answer.cycle)] {
            if !calls.is_empty() {
                console.line(format_args!("  {title}: {}", calls.join(" => ")));
            }
        }
    }
}
