//! Pieces of messages.

use crate::program::Program;
use crate::source::Span;

const LONGEST_QUOTE: usize = 60;

/// The user's own text, on one line and cut if it is long.
pub(crate) fn quote(program: &Program, span: Span) -> String {
    let mut quoted = String::new();
    let words = program.sources.text(span).split_whitespace();
    for (count, character) in words.flat_map(|word| word.chars().chain([' '])).enumerate() {
        if count > LONGEST_QUOTE {
            return quoted + "…";
        }
        quoted.push(character);
    }
    quoted.pop();
    quoted
}

pub(super) fn arguments(count: usize) -> String {
    match count {
        0 => "no arguments".into(),
        1 => "1 argument".into(),
        _ => format!("{count} arguments"),
    }
}
