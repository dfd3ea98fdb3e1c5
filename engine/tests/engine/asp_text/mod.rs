//! Reading, checking and formatting answer-set programs.

mod corpus;
mod diagnostics;
mod oracle;
mod reading;

use std::collections::BTreeSet;

use mgtp_engine::budget::Budget;
use mgtp_engine::diagnostic::{Code, Diagnostic};
use mgtp_engine::program::Language;
use mgtp_engine::{analysis, read, task};

fn reports(text: &str) -> Vec<Diagnostic> {
    let program = read::text(text, Language::Asp);
    task::check(&program, &Budget::unlimited(), &mut task::CheckCache::default())
}

/// The names of the unsafe variables of a text that has no other error.
#[track_caller]
fn unsafe_names(text: &str) -> BTreeSet<&str> {
    let mut errors = analysis::errors(&read::text(text, Language::Asp));
    errors.retain(Diagnostic::is_error);
    assert!(errors.iter().all(|it| it.code == Code::RangeRestriction), "{text}: {errors:#?}");
    errors.iter().map(|error| &text[error.span.range()]).collect()
}
