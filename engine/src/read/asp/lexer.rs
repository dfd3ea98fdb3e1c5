//! The tokens of clingo's language.
//!
//! A statement may go on after its full stop, as `:~ a. [1@2]` does. There the `.` is classed as
//! a comma and the `]` as the full stop, so that every statement ends with a full stop. So is the `?`
//! that ends an ASP-Core-2 query.

use crate::read::lexer::{
    ascii_run, digits, is_word_byte, line_length, quoted, simple_escape, stray,
};
use crate::read::token::{Token, TokenKind, is_space};

pub(super) const DIRECTIVES: &[&str] = &[
    "#const",
    "#defined",
    "#edge",
    "#external",
    "#heuristic",
    "#include",
    "#maximize",
    "#maximise",
    "#minimize",
    "#minimise",
    "#program",
    "#project",
    "#script",
    "#show",
    "#theory",
];

pub(super) const AGGREGATES: &[&str] = &["#count", "#sum", "#sum+", "#min", "#max"];

pub(super) const VALUES: &[&str] = &["#true", "#false", "#inf", "#infimum", "#sup", "#supremum"];

pub(in crate::read) struct Lexer<'a> {
    text: &'a str,
    at: usize,
    state: State<'a>,
}

impl<'a> Lexer<'a> {
    /// A statement must start at `at`, or after white space and comments.
    pub fn new(text: &'a str, at: usize) -> Self {
        Self { text, at, state: State::default() }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let rest = self.text[self.at..].trim_start_matches(is_space);
        if rest.is_empty() {
            return None;
        }
        let (kind, length) = comment(rest).unwrap_or_else(|| self.state.next(rest));
        let start = self.text.len() - rest.len();
        self.at = start + length;
        Some(Token::new(kind, start..self.at))
    }
}

/// Whether brackets may follow the full stop of a statement that starts with `first`.
pub(super) fn may_go_on(first: &str) -> bool {
    matches!(first, ":~" | "#external" | "#heuristic" | "#const")
}

/// What the statement so far says of the next token.
#[derive(Default)]
struct State<'a> {
    first: &'a str,
    is_after_operand: bool,
    depth: usize,
    /// The braces of a theory atom or definition are still to come.
    is_before_theory: bool,
    /// From there on, any run of symbols is one operator.
    is_in_theory: bool,
    is_after_stop: bool,
    /// Whether the statement so far is more than one atom.
    is_past_atom: bool,
}

impl<'a> State<'a> {
    fn next(&mut self, rest: &'a str) -> (TokenKind, usize) {
        let (kind, length) = self.classify(rest);
        let word = &rest[..length];
        if self.first.is_empty() {
            self.first = word;
            self.is_past_atom = kind != TokenKind::Name && word != "-";
        } else if self.depth == 0 {
            self.is_past_atom |= kind != TokenKind::Name && word != "(";
        }
        match (kind, word) {
            (TokenKind::FullStop, _) => *self = Self::default(),
            (TokenKind::Open, _) => {
                self.depth += 1;
                self.is_in_theory |= word == "{" && self.is_before_theory;
            }
            (TokenKind::Close, _) => {
                self.depth = self.depth.saturating_sub(1);
                // An atom may go on with a guard, but a definition ends here.
                self.is_in_theory &= self.depth > 0 || self.first != "#theory";
            }
            (TokenKind::Prefix, "&") | (_, "#theory") => self.is_before_theory = true,
            (TokenKind::Comma, ".") => self.is_after_stop = true,
            (_, "," | ";" | ":-") if self.depth == 0 => {
                (self.is_before_theory, self.is_in_theory) = (false, false);
            }
            _ => {}
        }
        self.is_after_operand = kind.ends_operand();
        (kind, length)
    }

    fn classify(&self, rest: &str) -> (TokenKind, usize) {
        use TokenKind::*;
        let symbols = || ascii_run(rest, |byte| b"/!<=>+-*\\?&@|:;~^.".contains(&byte));
        match rest.as_bytes() {
            [b'(', ..] if self.first == "#script" => script(rest),
            _ if self.is_in_theory && symbols() > 1 && &rest[..symbols()] != ":-" => {
                (Operator, symbols())
            }
            [b'.', b'.', ..] | [b'*', b'*', ..] => (Operator, 2),
            [b'.', ..] if self.goes_on(&rest[1..]) => (Comma, 1),
            [b'.', ..] => (FullStop, 1),
            [b'?', ..] if self.ends_query(&rest[1..]) => (FullStop, 1),
            [b']', ..] if self.is_after_stop => (FullStop, 1),
            [b'(' | b'[' | b'{', ..] => (Open, 1),
            [b')' | b']' | b'}', ..] => (Close, 1),
            [b',', ..] => (Comma, 1),
            [b':', b'-' | b'~', ..] => (Arrow, 2),
            // These two are not comparisons in `#include <incmode>.`
            [b'<', ..] if self.first == "#include" => (Prefix, 1),
            [b'>', ..] if self.first == "#include" => (Close, 1),
            [b'<' | b'>' | b'=' | b'!', b'=', ..] | [b'<', b'>', ..] => (Connective, 2),
            [b';', ..] if self.depth > 0 => (Operator, 1),
            [b'<' | b'>' | b'=' | b':' | b';', ..] => (Connective, 1),
            [b'-' | b'&' | b'@', ..] if !self.is_after_operand => (Prefix, 1),
            [b'~', ..] => (Prefix, 1),
            [b'+' | b'-' | b'*' | b'/' | b'\\' | b'^' | b'?' | b'&' | b'|' | b'@', ..] => {
                (Operator, 1)
            }
            [b'!', ..] if self.is_in_theory => (Operator, 1),
            [b'"', ..] => quoted(rest, simple_escape),
            [b'#', ..] => keyword(rest),
            [b'0'..=b'9', ..] => (Number, number(rest)),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'\'', ..] => word(rest),
            _ => stray(rest),
        }
    }

    /// Whether a `?` stands between one atom and the end of the line. Elsewhere it is bitwise or.
    fn ends_query(&self, after: &str) -> bool {
        let after = after.trim_start_matches([' ', '\t']);
        let ends_line = after.is_empty() || after.starts_with(['\n', '\r', '%']);
        ends_line && self.is_after_operand && self.depth == 0 && !self.is_past_atom
    }

    /// Whether brackets follow the full stop that `after` comes after.
    fn goes_on(&self, mut after: &str) -> bool {
        if self.is_after_stop || !may_go_on(self.first) {
            return false;
        }
        loop {
            after = after.trim_start_matches(is_space);
            match comment(after) {
                Some((_, length)) => after = &after[length..],
                None => return after.starts_with('['),
            }
        }
    }
}

fn comment(rest: &str) -> Option<(TokenKind, usize)> {
    match rest.as_bytes() {
        [b'%', b'*', ..] => Some(block_comment(rest)),
        [b'%', ..] | [b'#', b'!', ..] => Some((TokenKind::Comment, line_length(rest))),
        _ => None,
    }
}

/// Block comments nest, and a `%` inside one hides the rest of its line, even a `*%`.
fn block_comment(rest: &str) -> (TokenKind, usize) {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        match &rest.as_bytes()[at..] {
            [] => return (TokenKind::Invalid, at),
            [b'%', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'*', b'%', ..] => (at, depth) = (at + 2, depth - 1),
            [b'%', ..] => at += line_length(&rest[at..]),
            _ => at += 1,
        }
    }
    (TokenKind::Comment, at)
}

/// From the language's name to `#end`, as one token that the formatter leaves alone.
fn script(rest: &str) -> (TokenKind, usize) {
    let mut ends = rest.match_indices("#end").map(|(at, end)| at + end.len());
    match ends.find(|&end| rest[end..].trim_start().starts_with('.')) {
        Some(end) => (TokenKind::String, end),
        None => (TokenKind::Invalid, rest.len()),
    }
}

fn keyword(rest: &str) -> (TokenKind, usize) {
    let length = match rest.starts_with("#sum+") {
        true => "#sum+".len(),
        false => 1 + ascii_run(&rest[1..], is_word_byte),
    };
    let kind = match &rest[..length] {
        word if DIRECTIVES.contains(&word) => TokenKind::Directive,
        word if AGGREGATES.contains(&word) => TokenKind::Prefix,
        word if VALUES.contains(&word) => TokenKind::Name,
        _ => TokenKind::Invalid,
    };
    (kind, length)
}

/// The base that a number is written in, and where its digits start.
pub(super) fn radix(number: &str) -> (u32, usize) {
    match number.as_bytes() {
        [b'0', b'x', ..] => (16, 2),
        [b'0', b'o', ..] => (8, 2),
        [b'0', b'b', ..] => (2, 2),
        _ => (10, 0),
    }
}

fn number(rest: &str) -> usize {
    let (base, start) = radix(rest);
    match ascii_run(&rest[start..], |byte| char::from(byte).is_digit(base)) {
        0 => digits(rest),
        length => start + length,
    }
}

fn word(rest: &str) -> (TokenKind, usize) {
    let length = ascii_run(rest, |byte| is_word_byte(byte) || byte == b'\'');
    let word = &rest[..length];
    let kind = match word.trim_start_matches(['_', '\'']).bytes().next() {
        _ if word == "not" => TokenKind::Prefix,
        _ if word == "_" => TokenKind::Variable,
        Some(b'a'..=b'z') => TokenKind::Name,
        Some(b'A'..=b'Z') => TokenKind::Variable,
        _ => TokenKind::Invalid,
    };
    (kind, length)
}
