//! The mode lines of PlDoc, such as `%!  total(+Numbers:list, -Sum) is det.`

use crate::program::{Documented, Mention, Predicate};
use crate::source::Span;
use crate::term::continues_name;

/// The mode line that starts at the beginning of `text`, which is the rest of a file from `start` on.
pub(super) fn mode_line(start: Span, text: &str) -> Option<Documented> {
    let marker = ["%!", "%%", "/**"].into_iter().find(|marker| text.starts_with(marker))?;
    let is_margin =
        |it: char| matches!(it, ' ' | '\t') || marker == "/**" && matches!(it, '*' | '\r' | '\n');
    let line = text[marker.len()..].strip_prefix(is_margin)?.trim_start_matches(is_margin);
    let name_start = start.range().start + text.len() - line.len();
    let (name, rest) = line.split_at(line.find(|it| !continues_name(it)).unwrap_or(line.len()));
    if !name.starts_with(|first: char| first.is_alphabetic() && !first.is_uppercase()) {
        return None;
    }
    let (parameters, rest) = match rest.strip_prefix('(') {
        Some(inside) => parameters(inside)?,
        None => (Vec::new(), rest),
    };
    let (states, rest) = rest.strip_prefix("//").map_or((0, rest), |rest| (2, rest));
    let ending = rest.lines().next().unwrap_or_default().trim().trim_end_matches("*/").trim_end();
    // Prose may start with a word too.
    let is_mode = ending.starts_with("is ") && ending.split(' ').count() <= 3
        || matches!(ending, "" | ".") && (marker == "%!" || !parameters.is_empty());
    let mention = Mention {
        span: Span::new(
            start.file,
            start.range().start..start.range().start + text.len() - rest.len(),
        ),
        name_span: Span::new(start.file, name_start..name_start + name.len()),
        predicate: Predicate::new(name, parameters.len() + states),
    };
    is_mode.then_some(Documented { mention, parameters })
}

/// No mode line is longer than this.
const LONGEST: usize = 1000;

/// The arguments up to the closing bracket, which may be on a later line of the comment, and the rest.
fn parameters(text: &str) -> Option<(Vec<String>, &str)> {
    let (mut depth, mut start, mut parameters) = (0usize, 0, Vec::new());
    for (at, character) in text.char_indices().take(LONGEST) {
        match character {
            '(' | '[' | '{' => depth += 1,
            ',' | ')' if depth == 0 => {
                let words = text[start..at].split_whitespace().filter(|it| !it.starts_with('%'));
                parameters.push(words.collect::<Vec<_>>().join(" "));
                start = at + 1;
                if character == ')' {
                    let is_whole = parameters.iter().all(|parameter| !parameter.is_empty());
                    return is_whole.then_some((parameters, &text[start..]));
                }
            }
            ')' | ']' | '}' => depth = depth.checked_sub(1)?,
            '\n' if !text[at + 1..].trim_start_matches([' ', '\t']).starts_with(['%', '*']) => {
                return None;
            }
            _ => {}
        }
    }
    None
}
