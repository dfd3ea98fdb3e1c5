//! `mgtp ground`

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use mgtp_engine::program::Program;
use mgtp_engine::source::Span;
use mgtp_engine::task::{self, GroundFormat, GroundOptions, GroundReport};
use serde_json::Value;

use super::{ProgramFiles, Run};
use crate::cli::console::{Console, inert};
use crate::cli::outcome::{Abort, Exit, Outcome};
use crate::cli::session::{Facts, Session};
use crate::project::json;

#[derive(Args)]
pub struct Ground {
    #[command(flatten)]
    program: ProgramFiles,
    /// How to write the rules
    #[arg(long, default_value = "text")]
    format: OutputFormat,
    /// Print only the instances of the statements on this line of the first file
    #[arg(long, value_name = "N")]
    line: Option<usize>,
}

#[derive(Clone, Copy, ValueEnum)]
enum OutputFormat {
    /// clingo's language, in the program's own names
    Text,
    /// The numeric format that clingo's solver reads
    Aspif,
}

impl Run for Ground {
    fn files(&self) -> &[PathBuf] {
        &self.program.files
    }

    fn unanswered(&self) -> Value {
        json::report(&GroundReport::default())
    }

    fn run(&self, session: &Session) -> Outcome {
        let program = session.load_to_solve(self.files(), Facts::Whole)?;
        let mut options = GroundOptions::default();
        options.format = match self.format {
            OutputFormat::Text => GroundFormat::Text,
            OutputFormat::Aspif => GroundFormat::Aspif,
        };
        if let Some(line) = self.line {
            options.within = Some(self.span_of(line, &program, session)?);
        }
        let report =
            task::ground(&program, &options, &session.budget).map_err(session.refusal(&program))?;
        session.note(&program, &report.notes);
        // Control characters are printed as escapes, which a solver would read as a different
        // string.
        let is_for_solver = self.line.is_none() && !session.console.is_json;
        if is_for_solver && inert(&report.text) != report.text {
            return Err(Abort::Usage(
                "a string has a control character, which is never printed: use `--json`".into(),
            ));
        }
        session.console.result(&report, |console, report| self.print(console, report));
        Ok(Exit::unless_cut_short(&report.reason))
    }
}

impl Ground {
    fn span_of(&self, line: usize, program: &Program, session: &Session) -> Result<Span, Abort> {
        let span = session.line_of(&self.files()[0], line, program)?;
        // Where the text has errors, or is in another language, the task says so.
        let is_refused = program.diagnostics.iter().any(|found| found.is_error())
            || task::supports(program, task::Task::Ground).is_err();
        match span {
            Some(span) if task::has_rules_within(program, span) => Ok(span),
            _ if is_refused => Ok(Span::default()),
            _ => Err(Abort::Usage(format!("line {line} has no rule or fact"))),
        }
    }

    fn print(&self, console: &Console, report: &GroundReport) {
        console.text(&report.text);
        if let Some(reason) = &report.reason {
            console.message(format!(
                "Cut short: {reason}. Nothing is printed, since a part would have other models."
            ));
        } else if let (Some(line), "") = (self.line, &*report.text) {
            console.message(format!(
                "Line {line} has no ground rules: it never applies, or adds nothing to the facts."
            ));
        }
    }
}
