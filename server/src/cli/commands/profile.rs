//! `mgtp profile`

use std::path::PathBuf;

use clap::Args;
use mgtp_engine::source::Sources;
use mgtp_engine::task::{self, ProfileReport, with_commas};
use serde_json::Value;

use super::{ProgramFiles, Run, first_line};
use crate::cli::console::Console;
use crate::cli::outcome::{Exit, Outcome};
use crate::cli::session::{Facts, Session};
use crate::project::{json, profile};

#[derive(Args)]
pub struct Profile {
    #[command(flatten)]
    program: ProgramFiles,
    /// Print only so many rules and predicates; 0 prints all, as `--json` does
    #[arg(short = 'n', value_name = "N", default_value_t = 20)]
    limit: usize,
}

impl Run for Profile {
    fn files(&self) -> &[PathBuf] {
        &self.program.files
    }

    fn unanswered(&self) -> Value {
        json::report(&ProfileReport::default())
    }

    fn run(&self, session: &Session) -> Outcome {
        let program = session.load_to_solve(self.files(), Facts::Packed)?;
        let report = task::profile(&program, &session.budget).map_err(session.refusal(&program))?;
        session.note(&program, &report.notes);
        session.console.result(&report, |console, report| {
            self.print_rules(console, &program.sources, report);
            console.line("");
            self.print_predicates(console, report);
            if let Some(reason) = &report.reason {
                console.line(format_args!("\nCut short: {reason}. These are the counts so far."));
            }
        });
        Ok(Exit::unless_cut_short(&report.reason))
    }
}

impl Profile {
    fn most(&self) -> usize {
        if self.limit == 0 { usize::MAX } else { self.limit }
    }

    fn print_rules(&self, console: &Console, sources: &Sources, report: &ProfileReport) {
        let shown = &report.rules[..self.most().min(report.rules.len())];
        let width = column_width("Instances", shown.iter().map(|rule| rule.count()));
        console.line(format_args!("{:>width$}  Seconds  Rule", "Instances"));
        for rule in shown {
            let (count, seconds, place) = (rule.count(), rule.seconds, &rule.location);
            let (file, line, text) = (&place.file, place.line, first_line(sources, place.span));
            console.line(format_args!("{count:>width$}  {seconds:>7.2}  {file}:{line}  {text}"));
            if let Some(blame) = profile::blame(rule) {
                console.line(format_args!("{:width$}  {:7}    {blame}", "", ""));
            }
        }
        let rest = &report.rules[shown.len()..];
        if !rest.is_empty() {
            let idle = match rest.iter().filter(|rule| rule.instances == 0).count() {
                0 => String::new(),
                idle => format!(", {idle} with no instance"),
            };
            let more = rest.len();
            console.line(format_args!("and {more} more{idle}: `-n 0` lists all"));
        }
    }

    fn print_predicates(&self, console: &Console, report: &ProfileReport) {
        let shown = &report.predicates[..self.most().min(report.predicates.len())];
        let width = column_width("Atoms", shown.iter().map(|size| with_commas(size.atoms)));
        console.line(format_args!("{:>width$}  Predicate", "Atoms"));
        for size in shown {
            console.line(format_args!("{:>width$}  {}", with_commas(size.atoms), size.predicate));
        }
        if let more @ 1.. = report.predicates.len() - shown.len() {
            console.line(format_args!("and {more} more: `-n 0` lists all"));
        }
    }
}

fn column_width(heading: &str, cells: impl Iterator<Item = String>) -> usize {
    cells.map(|cell| cell.len()).fold(heading.len(), usize::max)
}
