//! `mgtp why-not`

use std::path::PathBuf;

use clap::Args;
use mgtp_engine::task::{self, WhyNotReport};
use serde_json::{Value, json};

use super::why::{ModelNumber, warn};
use super::{ProgramFiles, Run};
use crate::cli::console::Console;
use crate::cli::outcome::{Abort, Exit, Outcome};
use crate::cli::session::{Facts, Session};
use crate::cli::steps;
use crate::project::derivation;

#[derive(Args)]
pub struct WhyNot {
    #[command(flatten)]
    program: ProgramFiles,
    /// An atom without variables that is missing, such as 'path(a,c)'
    #[arg(long, allow_hyphen_values = true, group = "in_model", conflicts_with = "goal")]
    atom: Option<String>,
    /// A query that has no answer [default: the program's first]
    #[arg(long, allow_hyphen_values = true)]
    goal: Option<String>,
    /// Say why the constraint on this line of the first file does not rule out the model
    #[arg(long, value_name = "N", group = "in_model", conflicts_with = "goal")]
    line: Option<usize>,
    #[command(flatten)]
    model: ModelNumber,
}

impl Run for WhyNot {
    fn files(&self) -> &[PathBuf] {
        &self.program.files
    }

    fn unanswered(&self) -> Value {
        json!({ "atom": self.atom.as_ref().or(self.goal.as_ref()), "holds": null, "attempts": [] })
    }

    fn run(&self, session: &Session) -> Outcome {
        let budget = &session.budget;
        let report = if let Some(atom) = &self.atom {
            let mut program = session.load(self.files())?;
            warn(session, &mut program, atom);
            let options = self.model.options(session, &program)?;
            task::why_not(&program, atom, &options, budget).map_err(session.refusal(&program))?
        } else if let Some(line) = self.line {
            let program = session.load_to_solve(self.files(), Facts::Whole)?;
            let span = session.line_of(&self.files()[0], line, &program)?;
            let span = span.ok_or_else(|| Abort::Usage(format!("there is no line {line}")))?;
            let options = self.model.options(session, &program)?;
            task::why_not_violated(&program, span, &options, budget)
                .map_err(session.refusal(&program))?
        } else {
            let program = session.load_queries(self.files(), self.goal.as_deref(), Facts::Whole)?;
            task::why_no_answer(&program, &program.queries[0], budget)
                .map_err(session.refusal(&program))?
        };
        session.console.result(&report, |console, report| self.print(console, report));
        let is_whole = report.conflict.as_ref().is_none_or(|conflict| conflict.is_minimal);
        Ok(if is_whole { Exit::unless_cut_short(&report.reason) } else { Exit::Limit })
    }
}

impl WhyNot {
    fn print(&self, console: &Console, report: &WhyNotReport) {
        let (asked, number) = (&report.atom, self.model.number);
        match (report.holds, number) {
            (None, _) => false,
            _ if self.line.is_some() => console.line(format_args!(
                "Model {} passes {asked}\nOf its instances, these get furthest:",
                number.map_or(1, |number| number.get())
            )),
            (Some(true), _) if self.atom.is_none() => {
                console.line(format_args!("{asked} has an answer"))
            }
            (Some(false), _) if self.atom.is_none() => {
                console.line(format_args!("There is no answer to {asked}"))
            }
            (Some(false), _) => console.line(format_args!("No model holds {asked}")),
            (Some(true), Some(number)) if report.model.is_some() => {
                console.line(format_args!("Model {number} does not hold {asked}, but another does"))
            }
            (Some(true), _) => console.line(format_args!("{asked} holds in some model")),
        };
        report.note.iter().for_each(|note| _ = console.line(format_args!("  {note}")));
        if let Some(conflict) = &report.conflict {
            steps::print_conflict(console, conflict);
            if !report.attempts.is_empty() {
                console.line(format_args!("In model {}:", number.map_or(1, |number| number.get())));
            }
        }
        steps::print(console, &derivation::attempts(&report.attempts));
        if let Some(model) = &report.model {
            console.line(format_args!("A model with it: {{{}}}", model.join(", ")));
        }
        if let Some(reason) = &report.reason {
            let state = if report.holds.is_some() { "Cut short" } else { "Unknown" };
            console.line(format_args!("{state}: {reason}"));
        }
    }
}
