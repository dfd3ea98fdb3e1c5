//! `mgtp relevant`

use std::path::PathBuf;

use clap::Args;
use mgtp_engine::program::Program;
use mgtp_engine::source::Span;
use mgtp_engine::task::{self, RelevantOptions, RelevantReport};
use serde_json::Value;

use super::{ProgramFiles, Run};
use crate::cli::console::Console;
use crate::cli::outcome::{Abort, Exit, Outcome};
use crate::cli::session::Session;
use crate::project::json;

#[derive(Args)]
pub struct Relevant {
    #[command(flatten)]
    program: ProgramFiles,
    /// Stop growing the set as soon as a relevant instance is violated
    #[arg(long)]
    extended: bool,
    /// List only what the goal clause, constraint or query on this line of the first file needs
    #[arg(long, value_name = "N")]
    line: Option<usize>,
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
        options.of = self.line.map(|line| goal_on(&program, line)).transpose()?;
        let report = task::relevant(&program, &options, &session.budget)
            .map_err(session.refusal(&program))?;
        session.console.result(&report, print);
        Ok(Exit::unless_cut_short(&report.reason))
    }
}

fn goal_on(program: &Program, line: usize) -> Result<Span, Abort> {
    let first = program.sources.iter().next().map(|(file, _)| file);
    let is_on_line = |span: &Span| {
        let source = program.sources.get(span.file);
        Some(span.file) == first
            && (source.line(span.start)..=source.line(span.end)).contains(&line)
    };
    task::goals(program)
        .find(is_on_line)
        .ok_or_else(|| Abort::Usage(format!("line {line} has no goal clause, constraint or query")))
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
