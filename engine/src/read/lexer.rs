//! The loop that turns text into tokens, and the lexical rules that languages share.

use super::lookalike;
use super::token::{Token, TokenKind, is_space};

/// The kind and the length of the token that `rest` starts with. It never sees white space or
/// a comment.
pub(super) type Classify = fn(rest: &str, context: &mut Context) -> (TokenKind, usize);

/// What the statement so far says of the next token.
#[derive(Clone, Debug)]
pub(super) struct Context {
    pub previous: TokenKind,
    pub brackets: Vec<Bracket>,
    /// How many commas there have been directly inside the outermost brackets.
    pub outer_commas: usize,
    /// Whether the rest of the statement need only balance its brackets.
    pub is_opaque: bool,
    /// Whether it is a TPTP formula with types.
    pub is_typed: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Bracket {
    pub mark: u8,
    pub at: usize,
    /// Whether it holds terms rather than literals.
    pub holds_terms: bool,
}

impl Bracket {
    pub fn closer(self) -> &'static str {
        match self.mark {
            b'(' => ")",
            b'[' => "]",
            b'{' => "}",
            _ => "[",
        }
    }
}

impl Context {
    pub fn innermost(&self) -> Option<Bracket> {
        self.brackets.last().copied()
    }

    pub fn is_in_terms(&self) -> bool {
        self.innermost().is_some_and(|bracket| bracket.holds_terms)
    }
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    text: &'a str,
    at: usize,
    classify: Classify,
    pub context: Context,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, classify: Classify) -> Self {
        let context = Context {
            previous: TokenKind::FullStop,
            brackets: Vec::new(),
            outer_commas: 0,
            is_opaque: false,
            is_typed: false,
        };
        Self { text, at: 0, classify, context }
    }

    /// Goes on from `offset`, as at the start of a statement.
    pub fn restart(&mut self, offset: usize) {
        self.at = offset;
        self.context.previous = TokenKind::FullStop;
        self.context.brackets.clear();
        self.context.outer_commas = 0;
        self.context.is_opaque = false;
        self.context.is_typed = false;
    }

    pub fn offset(&self) -> usize {
        self.at
    }

    pub fn next_code(&mut self) -> Option<Token> {
        self.find(|token| token.kind != TokenKind::Comment)
    }

    fn follow(&mut self, token: Token) {
        let context = &mut self.context;
        match token.kind {
            TokenKind::Comment => return,
            TokenKind::FullStop => return self.restart(self.at),
            TokenKind::Open => {
                let at = token.start as usize;
                let mark = self.text.as_bytes()[at];
                let holds_terms = mark != b'('
                    || context.is_in_terms()
                    || matches!(context.previous, TokenKind::Name | TokenKind::Operator);
                context.brackets.push(Bracket { mark, at, holds_terms });
            }
            TokenKind::Close => drop(context.brackets.pop()),
            TokenKind::Comma if context.brackets.len() == 1 => context.outer_commas += 1,
            _ => {}
        }
        context.previous = token.kind;
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let rest = &self.text[self.at..];
        let rest = &rest[run(rest, |byte| byte == b' ' || byte == b'\n', is_space)..];
        let (kind, length) = match rest.as_bytes() {
            [] => return None,
            [b'%', ..] => (TokenKind::Comment, line_length(rest)),
            [b'/', b'*', ..] => match rest[2..].find("*/") {
                Some(inside) => (TokenKind::Comment, inside + 4),
                None => (TokenKind::Invalid, rest.len()),
            },
            _ => (self.classify)(rest, &mut self.context),
        };
        let start = self.text.len() - rest.len();
        self.at = start + length;
        let token = Token::new(kind, start..self.at);
        self.follow(token);
        Some(token)
    }
}

/// The length of the run of characters that pass `test`.
/// `usual` is a quicker test for ASCII, which must pass every printing character that `test` does.
#[inline]
pub(super) fn run(text: &str, usual: impl Fn(u8) -> bool, test: impl Fn(char) -> bool) -> usize {
    let quick = ascii_run(text, usual);
    match text.as_bytes().get(quick) {
        Some(b'!'..=b'~') | None => quick,
        Some(_) => text.len() - text[quick..].trim_start_matches(test).len(),
    }
}

#[inline]
pub(super) fn ascii_run(text: &str, test: impl Fn(u8) -> bool) -> usize {
    text.bytes().position(|byte| !test(byte)).unwrap_or(text.len())
}

pub(super) fn digits(text: &str) -> usize {
    ascii_run(text, |byte| byte.is_ascii_digit())
}

pub(super) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

pub(super) fn line_length(text: &str) -> usize {
    ascii_run(text, |byte| byte != b'\n' && byte != b'\r')
}

/// The text in quotes at the start of `rest`, or the rest of the line if they are not closed.
///
/// `escape` gives the length of the escape that a text starts with, or 0.
pub(super) fn quoted(rest: &str, escape: impl Fn(&str) -> usize) -> (TokenKind, usize) {
    let mark = rest.as_bytes()[0];
    let mut at = 1;
    loop {
        at += ascii_run(&rest[at..], |byte| !matches!(byte, b'\\' | b'\n' | b'\r') && byte != mark);
        match escape(&rest[at..]) {
            0 if rest.as_bytes().get(at) != Some(&mark) => {
                return (TokenKind::Invalid, line_length(rest));
            }
            0 => return (if mark == b'"' { TokenKind::String } else { TokenKind::Name }, at + 1),
            length => at += length,
        }
    }
}

/// A backslash and the one character after it, on the same line.
pub(super) fn simple_escape(rest: &str) -> usize {
    let escaped = rest.strip_prefix('\\').and_then(|rest| rest.chars().next());
    escaped.filter(|next| !matches!(next, '\n' | '\r')).map_or(0, |next| 1 + next.len_utf8())
}

/// A character that starts no token. A curly quote takes its text with it.
pub(super) fn stray(rest: &str) -> (TokenKind, usize) {
    let single = rest.chars().next().map_or(0, char::len_utf8);
    (TokenKind::Invalid, lookalike::curly_quoted(rest).unwrap_or(single))
}

/// How many characters stand before `offset` on its line, if they are all white space.
pub(super) fn indentation(text: &str, offset: usize) -> Option<usize> {
    let before = text[..offset].trim_end_matches(|c| is_space(c) && !matches!(c, '\n' | '\r'));
    let starts_line = before.is_empty() || before.ends_with(['\n', '\r']);
    starts_line.then(|| text[before.len()..offset].chars().count())
}

/// The next line that is not blank, without its margins, if a line ends at `offset`.
pub(super) fn next_line(text: &str, offset: usize) -> Option<std::ops::Range<usize>> {
    let rest = &text[offset..];
    let line = rest.starts_with(['\n', '\r']).then(|| rest.trim_ascii_start())?;
    let start = text.len() - line.len();
    Some(start..start + line[..line_length(line)].trim_ascii_end().len())
}
