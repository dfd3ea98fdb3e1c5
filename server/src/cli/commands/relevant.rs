//! `mgtp relevant`

use std::path::PathBuf;

use clap::Args;
use mgtp_engine::task::{self, RelevantOptions, RelevantReport};
use serde_json::Value;

use super::{ProgramFiles, Run};
use crate::cli::console::Console;
use crate::cli::outcome::{Exit, Outcome};
use crate::cli::session::Session;
use crate::project::json;

#[derive(Args)]
pub struct Relevant {
    #[command(flatten)]
    program: ProgramFiles,
    /// Stop growing the set as soon as a relevant instance is violated
    #[arg(long)]
    extended: bool,
}

impl Run for Relevant {
    fn files(&self) -> &[PathBuf] {
        &self.program.files
    }

    fn unanswered(&self) -> Value {
        json::report(&RelevantReport::default())
    }

    fn run(&self, session: &Session) -> Outcome {
        let program = session.load(self.files())?;
        let mut options = RelevantOptions::default();
        options.extended = self.extended;
        let report = task::relevant(&program, &options, &session.budget)
            .map_err(session.refusal(&program))?;
        session.console.result(&report, print);
        Ok(Exit::unless_cut_short(&report.reason))
    }
}

fn print(console: &Console, report: &RelevantReport) {
    console.line("Relevant literals:");
    for literal in &report.literals {
        console.line(format_args!("  {literal}"));
    }
    let none = if report.clauses.is_empty() { " none" } else { "" };
    console.line(format_args!("Relevant instances of forward clauses:{none}"));
    for clause in &report.clauses {
        console.line(format_args!(
            "  {}:{}  {}",
            clause.location.file, clause.location.line, clause.instance
        ));
    }
    if let Some(literal) = &report.infinite_sld {
        console.line(format_args!("The SLD tree of {literal} is infinite."));
    }
    if report.by_magic_sets {
        console.line("These are the goals of the magic sets: a literal that another subsumes may be left out.");
    }
    if let Some(reason) = &report.reason {
        console.line(format_args!("The lists are cut short: {reason}"));
    }
}
