//! What a stray variable may have been meant to be.

use super::binding::ANONYMOUS;
use super::near::nearest;
use crate::diagnostic::Edit;
use crate::program::Variable;
use crate::source::Span;
use crate::term::{Name, is_plain_name};

/// In a clause with more variables than this, names are not compared with each other.
pub(super) const MOST_VARIABLES: usize = 100;

/// `boss` for `Boss`, `high` for `HIGH` and `newYork` for `NewYork`.
pub(super) fn constant_for(variable: &str) -> Option<String> {
    let mut characters = variable.chars();
    let constant: String = if variable.chars().any(char::is_lowercase) {
        characters.next()?.to_lowercase().chain(characters).collect()
    } else {
        variable.to_lowercase()
    };
    let is_keyword = matches!(&*constant, "true" | "false");
    (is_plain_name(&constant) && !is_keyword).then_some(constant)
}

/// Another variable of the clause that passes the test and is spelt nearly the same.
/// Names that differ only in their digits, as `List0` and `List1` do, are different on purpose.
pub(super) fn variable_near(
    variable: Variable,
    names: &[Name],
    is_candidate: impl Fn(usize) -> bool,
) -> Option<&str> {
    let written = &names[variable.index()];
    if names.len() > MOST_VARIABLES || written == ANONYMOUS {
        return None;
    }
    let others = names.iter().enumerate().filter(|&(at, name)| {
        is_candidate(at) && !name.starts_with('_') && stem(name) != stem(written)
    });
    nearest(written, others.map(|(_, name)| name.as_str()))
}

/// The name without the digits or primes at its end.
pub(super) fn stem(name: &str) -> &str {
    name.trim_end_matches(|last: char| last.is_ascii_digit() || last == '\'')
}

pub(super) fn replace_all(spans: &[Span], text: &str) -> Vec<Edit> {
    spans.iter().map(|&span| Edit::replace(span, text)).collect()
}
