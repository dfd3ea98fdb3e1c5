//! `mgtp magic`

use std::path::PathBuf;

use clap::Args;
use mgtp_engine::task::{self, MagicOptions, MagicReport};
use serde_json::Value;

use super::{ProgramFiles, Run};
use crate::cli::outcome::{Exit, Outcome};
use crate::cli::session::Session;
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
}

impl Run for Magic {
    fn files(&self) -> &[PathBuf] {
        &self.program.files
    }

    fn unanswered(&self) -> Value {
        json::report(&MagicReport::default())
    }

    fn run(&self, session: &Session) -> Outcome {
        let report = if let Some(goal) = &self.goal {
            let program = session.load_queries(self.files(), Some(goal))?;
            task::query_rules(&program, &program.queries[0], &session.budget)
                .map_err(session.refusal(&program))?
        } else {
            let program = session.load(self.files())?;
            let mut options = MagicOptions::default();
            options.adorn = self.adorn;
            task::magic(&program, &options, &session.budget).map_err(session.refusal(&program))?
        };
        session.console.result(&report, |console, report| {
            console.text(&report.to_string());
            report.reason.iter().for_each(|reason| console.message(format!("Cut short: {reason}")));
        });
        Ok(Exit::unless_cut_short(&report.reason))
    }
}
