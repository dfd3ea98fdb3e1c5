//! Whether SLD trees are finite: verdicts, diagnostics and fixes.

mod bounded;
mod corpus;
mod cuts;
mod diagnostics;
mod fixes;
mod hooks;
mod interpreter;
mod meaning;
mod random;
pub mod swipl;
mod verdicts;

use mgtp_engine::budget::Budget;
use mgtp_engine::diagnostic::Diagnostic;
use mgtp_engine::program::{Language, Program};
use mgtp_engine::task::{self, TerminationOptions, TerminationReport};
use mgtp_engine::{read, termination};

fn program(text: &str, language: Language) -> Program {
    let program = read::text(text, language);
    assert_eq!(program.diagnostics, [], "{text}");
    program
}

/// An empty mode asks about the program's own modes or calls.
fn analyse(program: &Program, mode: &str) -> TerminationReport {
    let mut options = TerminationOptions::default();
    options.mode = (!mode.is_empty()).then(|| mode.into());
    task::termination(program, &options, &Budget::unlimited()).unwrap()
}

fn reports(program: &Program) -> Vec<Diagnostic> {
    termination::diagnostics(program, &Budget::unlimited(), &mut termination::Cache::default())
}
