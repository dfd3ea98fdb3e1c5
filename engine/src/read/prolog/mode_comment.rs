//! `%query: append(i, i, o).`, as the termination competitions write a call pattern.

use crate::program::{Mention, Mode, Predicate};
use crate::source::Span;

/// None for any other comment, such as prose that happens to start with "query:".
pub(super) fn mode(span: Span, comment: &str) -> Option<Mode> {
    let pattern = comment.strip_prefix('%')?.trim_start().strip_prefix("query:")?.trim_start();
    let start = span.range().end - pattern.len();
    let pattern = pattern.trim_end().trim_end_matches('.').trim_end();
    let (written, marks) = match pattern.rsplit_once('(') {
        Some((name, marks)) => (name.trim_end(), marks.strip_suffix(')')?),
        None => (pattern, ""),
    };
    let is_plain = written
        .starts_with(|first: char| first.is_alphabetic() && !first.is_uppercase())
        && written.chars().all(|next| next.is_alphanumeric() || next == '_');
    let name = if is_plain { written } else { written.strip_prefix('\'')?.strip_suffix('\'')? };
    let inputs = marks.split_terminator(',').map(|mark| match mark.trim() {
        "i" | "b" | "g" | "+" => Some(true),
        "o" | "f" | "a" | "-" | "?" => Some(false),
        _ => None,
    });
    let inputs: Vec<bool> = inputs.collect::<Option<_>>()?;
    let name_span = Span::new(span.file, start..start + written.len());
    let mention = Mention { span, name_span, predicate: Predicate::new(name, inputs.len()) };
    Some(Mode { mention, inputs })
}
