//! One file for each command: its arguments, and how its result is printed.

mod check;
mod compare;
mod completions;
mod explain;
mod fmt;
mod ground;
mod magic;
mod man;
mod models;
mod profile;
mod prove;
mod query;
mod relevant;
mod split;
mod termination;
mod test;
mod verify;
mod why;
mod why_not;

use std::path::PathBuf;
use std::sync::Arc;

use clap::{Args, Subcommand, ValueHint};
use mgtp_engine::source::{Sources, Span};
use serde_json::{Value, json};

use super::console::Console;
use super::outcome::Outcome;
use super::session::Session;

pub trait Run: Send + Sync {
    fn run(&self, session: &Session) -> Outcome;

    /// The first of them decides which `mgtp.toml` sets the limits.
    fn files(&self) -> &[PathBuf] {
        &[]
    }

    /// The JSON of a run that was cut short before it had found anything.
    fn unanswered(&self) -> Value {
        json!({})
    }

    /// Says without `--json` that the run was cut short before it had found anything.
    fn print_unanswered(&self, console: &Console, reason: &str) {
        console.line(format_args!("Unknown: {reason}"));
    }

    /// The problem's name, if TPTP's tools expect an `SZS status` line however the run ends.
    fn szs_problem(&self, _language: Option<mgtp_engine::program::Language>) -> Option<String> {
        None
    }
}

#[derive(Args)]
struct ProgramFiles {
    /// Read as one program; `-` is standard input
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the diagnostics that the editor shows
    Check(check::Check),
    /// Decide whether the program has a model
    Prove(prove::Prove),
    /// List or count the stable models
    Models(models::Models),
    /// Answer the program's queries, or a goal
    Query(query::Query),
    /// Run the plunit tests of a Prolog program
    Test(test::Test),
    /// Show how an atom of a model, or an answer, is derived
    Why(why::Why),
    /// Show why an atom is missing, or a query has no answer
    WhyNot(why_not::WhyNot),
    /// Run each tree strategy, and set their work side by side
    Compare(compare::Compare),
    /// List the relevant literals and clause instances
    Relevant(relevant::Relevant),
    /// Print the magic-set transformation of the program
    Magic(magic::Magic),
    /// Print the program without variables, for you or clingo to read
    Ground(ground::Ground),
    /// List the rules and predicates by what they cost
    Profile(profile::Profile),
    /// Tell whether the SLD tree is finite
    Termination(termination::Termination),
    /// Check a saved refutation against the program
    Verify(verify::Verify),
    /// Write parts that are all unsatisfiable exactly when the program is
    Split(split::Split),
    /// Format files in place
    Fmt(fmt::Format),
    /// Print the manual's entry for a diagnostic
    Explain(explain::Explain),
    /// Print a completion script for a shell
    Completions(completions::Completions),
    /// Print the manual page
    Man(man::Man),
}

impl From<Command> for Arc<dyn Run> {
    fn from(command: Command) -> Self {
        match command {
            Command::Check(check) => Arc::new(check),
            Command::Prove(prove) => Arc::new(prove),
            Command::Models(models) => Arc::new(models),
            Command::Query(query) => Arc::new(query),
            Command::Test(test) => Arc::new(test),
            Command::Why(why) => Arc::new(why),
            Command::WhyNot(why_not) => Arc::new(why_not),
            Command::Compare(compare) => Arc::new(compare),
            Command::Relevant(relevant) => Arc::new(relevant),
            Command::Magic(magic) => Arc::new(magic),
            Command::Ground(ground) => Arc::new(ground),
            Command::Profile(profile) => Arc::new(profile),
            Command::Termination(termination) => Arc::new(termination),
            Command::Verify(verify) => Arc::new(verify),
            Command::Split(split) => Arc::new(split),
            Command::Fmt(format) => Arc::new(format),
            Command::Explain(explain) => Arc::new(explain),
            Command::Completions(completions) => Arc::new(completions),
            Command::Man(man) => Arc::new(man),
        }
    }
}

/// The start of a statement, short enough to stand in a list.
pub(super) fn first_line(sources: &Sources, span: Span) -> String {
    const MAX_WIDTH: usize = 100;
    let whole = sources.text(span);
    let start: String =
        whole.chars().take_while(|next| !matches!(next, '\n' | '\r')).take(MAX_WIDTH).collect();
    if start.len() < whole.len() { format!("{} …", start.trim_end()) } else { start }
}
