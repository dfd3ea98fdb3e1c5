//! Relevant literals, magic sets, and the strategies that are built on them.

mod asp;
mod listing;
mod naive;
mod negation;
mod oracle;
mod random;
mod strategies;
mod theorems;
mod transformation;

use std::time::Duration;

use mgtp_engine::budget::Budget;
use mgtp_engine::program::{Language, Program};
use mgtp_engine::read;
use mgtp_engine::task::{self, MagicOptions, RelevantOptions, RelevantReport};

const RELEVANCY: &str = include_str!("../../../../tests/cases/relevancy.mgtp");
const EXTENDED: &str = include_str!("../../../../tests/cases/extended-relevancy.mgtp");

fn program(text: &str) -> Program {
    let program = read::text(text, Language::Mgtp);
    assert!(program.diagnostics.is_empty(), "{text}\n{:?}", program.diagnostics);
    program
}

/// Long enough for any run that ends, so that one that does not fails rather than hangs.
fn ample() -> Budget {
    Budget::unlimited().with_time(Duration::from_secs(120))
}

fn relevant(text: &str, extended: bool) -> RelevantReport {
    let mut options = RelevantOptions::default();
    options.extended = extended;
    task::relevant(&program(text), &options, &ample()).unwrap()
}

fn magic(text: &str, adorn: bool) -> String {
    let mut options = MagicOptions::default();
    options.adorn = adorn;
    task::magic(&program(text), &options, &ample()).unwrap().to_string()
}
