//! `mgtp profile`

use std::path::PathBuf;

use clap::Args;
use mgtp_engine::read;
use mgtp_engine::source::Sources;
use mgtp_engine::task::{self, CallProfile, ProfileReport, with_commas};
use serde_json::Value;

use super::{ProgramFiles, Run, first_line};
use crate::cli::console::Console;
use crate::cli::outcome::{Abort, Exit, Outcome};
use crate::cli::session::{Facts, Session};
use crate::project::{json, profile};

#[derive(Args)]
pub struct Profile {
    #[command(flatten)]
    program: ProgramFiles,
    /// In Prolog, count the calls of this goal instead of those of the program's queries
    #[arg(long, allow_hyphen_values = true)]
    goal: Option<String>,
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
        let mut program = session.load_to_solve(self.files(), Facts::Packed)?;
        if let Some(goal) = &self.goal {
            if !program.dialect().is_top_down {
                return Err(Abort::Usage("only a Prolog program is profiled on a goal".into()));
            }
            read::goal(&mut program, goal);
        }
        let report = task::profile(&program, &session.budget).map_err(session.refusal(&program))?;
        session.note(&program, &report.notes);
        session.console.result(&report, |console, report| {
            if let Some(calls) = &report.calls {
                self.print_calls(console, calls);
            } else {
                self.print_rules(console, &program.sources, report);
                console.line("");
                self.print_predicates(console, report);
            }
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

    fn print_calls(&self, console: &Console, all: &[CallProfile]) {
        let shown = &all[..self.most().min(all.len())];
        let width = column_width("Calls", shown.iter().map(|row| with_commas(row.calls)));
        console.line(format_args!("{:>width$}  Predicate", "Calls"));
        for CallProfile { predicate, location, calls, .. } in shown {
            let place = location.as_ref().map(|place| format!("  ({}:{})", place.file, place.line));
            let (calls, place) = (with_commas(*calls), place.unwrap_or_default());
            console.line(format_args!("{calls:>width$}  {predicate}{place}"));
        }
        if let more @ 1.. = all.len() - shown.len() {
            console.line(format_args!("and {more} more: `-n 0` lists all"));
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
