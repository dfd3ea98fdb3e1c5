//! The standard spacing, which holds where a text shows no habit of its own.

use super::layout::{Gap, Layout, has_line_break, last_line};
use crate::program::Language;
use crate::read::TokenKind;

const INDENT: &str = "    ";

/// Deeper brackets are not indented further.
pub(super) const MAX_INDENTS: usize = 10;

pub(super) const MAX_BLANK_LINES: usize = 2;

pub(super) fn before_statement(layout: &Layout, at: usize) -> Gap<'static> {
    match &layout.gaps[at] {
        _ if at == 0 => "".into(),
        old if has_line_break(old) => line_endings(old, MAX_BLANK_LINES).into(),
        old => kept(old),
    }
}

pub(super) fn end_of_file(layout: &Layout) -> Gap<'static> {
    let rest = &layout.gaps[layout.tokens.len()];
    let ending = || endings(rest).chain(endings(layout.text)).next().unwrap_or("\n");
    if layout.tokens.is_empty() { "" } else { ending() }.to_owned().into()
}

/// The space before a token that is not the first of its statement.
pub(super) fn inside(layout: &Layout, at: usize) -> Gap<'static> {
    let old = &layout.gaps[at];
    if !has_line_break(old) {
        return within_line(layout, at);
    }
    let indentation = match last_line(old) {
        _ if layout.is_mgtp() => {
            INDENT.repeat(1 + layout.nesting[at].depth.min(MAX_INDENTS)).into()
        }
        "" if layout.kind(at) == TokenKind::Comment => "".into(),
        "" => INDENT.into(),
        written => kept(written),
    };
    (line_endings(old, MAX_BLANK_LINES) + &indentation).into()
}

/// The space between a token and the one before it, in one statement and on one line.
pub(super) fn within_line(layout: &Layout, right: usize) -> Gap<'static> {
    use TokenKind::*;
    let (left, first) = (right - 1, layout.nesting[right].first);
    let is_spaced = layout.is_spaced(right);
    let is_mgtp = layout.is_mgtp();
    let is_asp = layout.language == Language::Asp;
    let starts_line = || left > first && layout.starts_line(left);
    let is_spaced_after = |at: usize| {
        layout.nesting.get(at + 1).is_some_and(|next| next.first == first)
            && layout.is_spaced(at + 1)
    };
    // `n-1` and `n - 1` both stay, but `n -1` does not.
    let operator = |at: usize| match layout.word(at) {
        ".." if is_mgtp => false,
        "+" | "-" | "*" | "/" | "|" | "mod" if is_mgtp => {
            layout.is_spaced(at) || is_spaced_after(at)
        }
        _ => is_spaced,
    };
    let has_space = match (layout.kind(left), layout.kind(right)) {
        (Comment, Comma | Close | FullStop) => is_spaced,
        (_, Comment) | (Comment, _) => return kept(&layout.gaps[right]),
        (before, FullStop) => before == Arrow,
        (_, Comma) => false,
        // The braces of a choice or an aggregate stand apart from what is inside them.
        (Open, Close) if is_asp => false,
        _ if is_asp && (layout.word(left) == "{" || layout.word(right) == "}") => true,
        (Open | Connective, _)
            if !is_mgtp && (layout.is_group(left) || starts_line()) && is_spaced =>
        {
            return kept(&layout.gaps[right]);
        }
        (Open, _) => false,
        (_, Close) => !is_mgtp && layout.word(right) == ")" && is_spaced,
        (Comma | Arrow | Connective | Directive, _) | (_, Arrow | Connective) => true,
        (_, Operator) => operator(right),
        (Operator, _) if left > first => operator(left),
        (Prefix, after) if is_mgtp => match layout.word(left) {
            "not" | "\\+" => after != Open || is_spaced,
            _ => false,
        },
        _ => !is_mgtp && is_spaced,
    };
    if has_space { " " } else { "" }.into()
}

fn endings(text: &str) -> impl Iterator<Item = &str> {
    let found = text.match_indices(['\n', '\r']);
    found.filter_map(|(at, ending)| match ending {
        "\r" if text[at + 1..].starts_with('\n') => Some("\r\n"),
        "\n" if text[..at].ends_with('\r') => None,
        _ => Some(ending),
    })
}

pub(super) fn line_endings(space: &str, blank_lines: usize) -> String {
    let mut kept = String::new();
    for ending in endings(space).take(blank_lines + 1) {
        // A lone CR and the LF of a later blank line would become one ending.
        if !(kept.ends_with('\r') && ending == "\n") {
            kept.push_str(ending);
        }
    }
    kept
}

/// The author's own space within a line, of at least one plain character.
pub(super) fn kept(space: &str) -> Gap<'static> {
    let plain = space.chars().map(|next| if next == '\t' { '\t' } else { ' ' });
    if space.len() <= 1 && space != "\t" { " ".into() } else { plain.collect() }
}
