//! The formatter. It works on tokens, and rewrites only the white space between them.
//!
//! The author's line breaks stay, and so does space that lines up comments or several statements
//! on one line. A broken statement, and the space around it, are not touched.

use std::ops::Range;

use super::token::{Token, TokenKind};
use super::tokens;
use crate::diagnostic::Edit;
use crate::program::{Language, Program};
use crate::source::{FileId, Span};

const INDENT: &str = "    ";

/// Deeper brackets are not indented further.
const MAX_INDENTS: usize = 10;

const MAX_BLANK_LINES: usize = 2;

pub(super) fn edits(text: &str, program: &Program, range: Range<usize>) -> Vec<Edit> {
    let mut formatter = Formatter { text, language: program.language, range, edits: Vec::new() };
    if program.sources.iter().any(|(_, source)| source.text().len() != text.len()) {
        // It was too large to be read, so nothing is known of its errors.
        return Vec::new();
    }
    let mut broken: Vec<Range<usize>> = program.broken.iter().map(|span| span.range()).collect();
    broken.sort_by_key(|span| span.start);
    let mut start = 0;
    for span in broken {
        formatter.stretch(start..span.start.max(start), true);
        start = span.end.max(start);
    }
    formatter.stretch(start..text.len(), false);
    formatter.edits
}

struct Formatter<'a> {
    text: &'a str,
    language: Language,
    range: Range<usize>,
    edits: Vec<Edit>,
}

/// The white space between two tokens, and what it should be.
type Gap = (Range<usize>, String);

impl Formatter<'_> {
    /// Formats text that has no broken statement in it.
    fn stretch(&mut self, stretch: Range<usize>, is_before_broken: bool) {
        let mut all = tokens(&self.text[stretch.clone()], self.language);
        for token in &mut all {
            *token = Token::new(
                token.kind,
                token.range().start + stretch.start..token.range().end + stretch.start,
            );
        }
        let mut is_after_broken = stretch.start > 0;
        let mut end = stretch.start;
        let mut rest = &all[..];
        while let Some(first) = rest.first() {
            let stop = || rest.iter().position(|token| token.kind == TokenKind::FullStop);
            let is_comment = first.kind == TokenKind::Comment;
            let length = if is_comment { 1 } else { stop().map_or(rest.len(), |at| at + 1) };
            let (unit, later) = rest.split_at(length);
            let whole = first.range().start..unit[length - 1].range().end;
            if self.is_asked_for(&whole) {
                if !is_after_broken {
                    self.replace(self.between_statements(end..whole.start));
                }
                self.statement(unit);
            }
            is_after_broken &= is_comment;
            (end, rest) = (whole.end, later);
        }
        if !is_after_broken && !is_before_broken && self.range.end >= end {
            self.replace(self.end_of_file(end));
        }
    }

    /// An empty range asks for the statement that it touches.
    fn is_asked_for(&self, unit: &Range<usize>) -> bool {
        let Range { start, end } = self.range;
        start < unit.end && unit.start < end
            || start == end && (unit.start..=unit.end).contains(&end)
    }

    fn replace(&mut self, (range, space): Gap) {
        if self.text[range.clone()] != space {
            self.edits.push(Edit::replace(Span::new(FileId::default(), range), space));
        }
    }

    fn between_statements(&self, gap: Range<usize>) -> Gap {
        let old = &self.text[gap.clone()];
        let space = match line_endings(old) {
            _ if gap.start == 0 => String::new(),
            endings if endings.is_empty() => kept(old),
            endings => endings,
        };
        (gap, space)
    }

    fn end_of_file(&self, end: usize) -> Gap {
        let ending = || endings(&self.text[end..]).chain(endings(self.text)).next().unwrap_or("\n");
        (end..self.text.len(), if end == 0 { "" } else { ending() }.into())
    }

    fn statement(&mut self, unit: &[Token]) {
        let mut gaps: Vec<Gap> = Vec::new();
        let mut depth = 0usize;
        for (at, pair) in unit.windows(2).enumerate() {
            depth += usize::from(pair[0].kind == TokenKind::Open);
            depth = depth.saturating_sub(usize::from(pair[1].kind == TokenKind::Close));
            let gap = pair[0].range().end..pair[1].range().start;
            let old = &self.text[gap.clone()];
            let space = match old.rfind(['\n', '\r']) {
                Some(last) => {
                    line_endings(old) + &self.indentation(&old[last + 1..], depth, pair[1])
                }
                None => self.space(unit, at),
            };
            gaps.push((gap, space));
        }
        let is_changed = gaps.iter().any(|(range, space)| self.text[range.clone()] != *space);
        if is_changed && self.keeps_tokens(unit, &gaps) {
            gaps.into_iter().for_each(|gap| self.replace(gap));
        }
    }

    /// In other languages, authors line up nested parts by hand, so their indentation stays.
    fn indentation(&self, old: &str, depth: usize, next: Token) -> String {
        match self.language {
            Language::Mgtp => INDENT.repeat(1 + depth.min(MAX_INDENTS)),
            _ if old.is_empty() && next.kind != TokenKind::Comment => INDENT.into(),
            _ if old.is_empty() => String::new(),
            _ => kept(old),
        }
    }

    /// The space between the token at `at` and the next, which is on the same line.
    fn space(&self, unit: &[Token], at: usize) -> String {
        use TokenKind::*;
        let (left, right) = (unit[at], unit[at + 1]);
        let gap = |at: usize| &self.text[unit[at].range().end..unit[at + 1].range().start];
        let is_spaced = |at: usize| at + 1 < unit.len() && !gap(at).is_empty();
        let is_mgtp = self.language == Language::Mgtp;
        let is_asp = self.language == Language::Asp;
        let starts_line = || at > 0 && gap(at - 1).contains(['\n', '\r']);
        let is_group =
            |at: usize| unit[at].text(self.text) == "(" && (at == 0 || unit[at - 1].kind != Name);
        // `n-1` and `n - 1` both stay, but `n -1` does not.
        let operator = |place: usize| match unit[place].text(self.text) {
            ".." if is_mgtp => false,
            "+" | "-" | "*" | "/" | "|" | "mod" if is_mgtp => {
                is_spaced(place - 1) || is_spaced(place)
            }
            _ => is_spaced(at),
        };
        let has_space = match (left.kind, right.kind) {
            (Comment, Comma | Close | FullStop) => is_spaced(at),
            (_, Comment) | (Comment, _) => return kept(gap(at)),
            (_, FullStop) => left.kind == Arrow,
            (_, Comma) => false,
            // The braces of a choice or an aggregate stand apart from what is inside them.
            (Open, Close) if is_asp => false,
            _ if is_asp && (left.text(self.text) == "{" || right.text(self.text) == "}") => true,
            (Open, _) | (Connective, _)
                if !is_mgtp && (is_group(at) || starts_line()) && is_spaced(at) =>
            {
                return kept(gap(at));
            }
            (Open, _) => false,
            (_, Close) => !is_mgtp && right.text(self.text) == ")" && is_spaced(at),
            (Comma | Arrow | Connective | Directive, _) | (_, Arrow | Connective) => true,
            (_, Operator) => operator(at + 1),
            (Operator, _) if at > 0 => operator(at),
            (Prefix, _) if is_mgtp => match left.text(self.text) {
                "not" | "\\+" => right.kind != Open || is_spaced(at),
                _ => false,
            },
            _ => !is_mgtp && is_spaced(at),
        };
        if has_space { " " } else { "" }.into()
    }

    /// Guards against a change of space that would join two tokens, or part one.
    fn keeps_tokens(&self, unit: &[Token], gaps: &[Gap]) -> bool {
        let spaces = gaps.iter().map(|(_, space)| space.as_str()).chain([""]);
        let pieces =
            unit.iter().zip(spaces).flat_map(|(token, space)| [token.text(self.text), space]);
        // A full stop may join what follows the statement, as in `X = 1 .2`.
        let rest = &self.text[unit[unit.len() - 1].range().end..];
        let new: String = pieces.chain([&rest[..rest.ceil_char_boundary(1)]]).collect();
        let after = tokens(&new, self.language).into_iter().map(|it| (it.kind, it.text(&new)));
        after.take(unit.len()).eq(unit.iter().map(|token| (token.kind, token.text(self.text))))
    }
}

fn endings(text: &str) -> impl Iterator<Item = &str> {
    let found = text.match_indices(['\n', '\r']);
    found.filter_map(|(at, ending)| match ending {
        "\r" if text[at + 1..].starts_with('\n') => Some("\r\n"),
        "\n" if text[..at].ends_with('\r') => None,
        _ => Some(ending),
    })
}

fn line_endings(space: &str) -> String {
    let mut kept = String::new();
    for ending in endings(space).take(MAX_BLANK_LINES + 1) {
        // A lone CR and the LF of a later blank line would become one ending.
        if !(kept.ends_with('\r') && ending == "\n") {
            kept.push_str(ending);
        }
    }
    kept
}

/// The author's own space within a line, of at least one plain character.
fn kept(space: &str) -> String {
    let plain = space.chars().map(|next| if next == '\t' { '\t' } else { ' ' });
    if space.is_empty() { " ".into() } else { plain.collect() }
}
