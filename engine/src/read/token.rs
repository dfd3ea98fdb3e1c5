//! Tokens, classed by the part that they play, so that one formatter serves every language.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenKind {
    /// A line comment does not hold its line ending.
    Comment,
    /// Plain or quoted.
    Name,
    Variable,
    Number,
    String,
    /// Begins a statement that is not a clause: `#show`, `declare`, `?-`.
    Directive,
    /// An operator before its operand: `not`, `~`, the `-` of `-p`.
    Prefix,
    /// An operator that joins terms into a term: `+`, `mod`, `..`, the `|` of a list.
    Operator,
    /// A comparison, or what joins literals: `=`, `;`, `:`, `&`.
    Connective,
    /// What parts a head from its body: `:-`, `->`.
    Arrow,
    Comma,
    /// An opening bracket, which for `]I, J[` is the `]`.
    Open,
    Close,
    FullStop,
    /// Text that is no token of the language, such as a string that is not closed.
    Invalid,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    pub kind: TokenKind,
    pub start: u32,
    pub end: u32,
}

impl Token {
    pub(super) fn new(kind: TokenKind, range: Range<usize>) -> Self {
        Self { kind, start: range.start as u32, end: range.end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn text(self, text: &str) -> &str {
        &text[self.range()]
    }
}

impl TokenKind {
    /// Whether an operator, rather than another operand, comes next.
    pub(super) fn ends_operand(self) -> bool {
        use TokenKind::*;
        matches!(self, Name | Variable | Number | String | Close)
    }
}

/// Unicode's white space, and the invisible characters that come with pasted or joined text.
pub(super) fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{2060}')
}
