//! `mgtp magic`

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use mgtp_engine::task::{self, MagicOptions, MagicReport};
use serde_json::Value;

use super::{ProgramFiles, Run};
use crate::cli::outcome::{Exit, Outcome};
use crate::cli::session::{Facts, Session};
use crate::project::json;

#[derive(Args)]
pub struct Magic {
    #[command(flatten)]
    program: ProgramFiles,
    /// Print a range-restricted program, which runs as it is
    #[arg(long)]
    adorn: bool,
    /// Print the rules that answer this query, such as 'path(a, Y)'. They are always adorned
    #[arg(long, allow_hyphen_values = true)]
    goal: Option<String>,
    /// The language to print. By default MGTP, unless an answer-set program needs its own
    #[arg(long)]
    format: Option<MagicFormat>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum MagicFormat {
    Clingo,
}

impl Run for Magic {
    fn files(&self) -> &[PathBuf] {
        &self.program.files
    }

    fn unanswered(&self) -> Value {
        json::report(&MagicReport::default())
    }

    fn run(&self, session: &Session) -> Outcome {
        let program = match &self.goal {
            Some(goal) => session.load_queries(self.files(), Some(goal), Facts::Whole)?,
            None => session.load(self.files())?,
        };
        // Nothing is solved, even with a goal.
        session.budget.handle().enter(None);
        let query = self.goal.as_ref().map(|_| &program.queries[0]);
        let mut options = MagicOptions::default();
        options.adorn = self.adorn;
        let report = match (self.format, query) {
            (Some(MagicFormat::Clingo), _) => {
                task::magic_in_clingo(&program, query, &session.budget)
            }
            (None, Some(query)) => task::query_rules(&program, query, &session.budget),
            (None, None) => task::magic(&program, &options, &session.budget),
        };
        let report = report.map_err(session.refusal(&program))?;
        session.console.result(&report, |console, report| {
            console.text(&report.to_string());
            report.reason.iter().for_each(|reason| console.message(format!("Cut short: {reason}")));
        });
        Ok(Exit::unless_cut_short(&report.reason))
    }
}
