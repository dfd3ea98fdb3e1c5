//! A text as its tokens and the white space between them.

use std::borrow::Cow;
use std::ops::Range;

use crate::diagnostic::Edit;
use crate::program::{Language, Program};
use crate::read::{Token, TokenKind, tokens};
use crate::source::{FileId, Span};

pub(super) type Gap<'a> = Cow<'a, str>;

pub(super) struct Layout<'a> {
    pub text: &'a str,
    pub language: Language,
    /// A broken statement is one invalid token.
    pub tokens: Vec<Token>,
    /// The space before each token, and last that at the end of the text.
    pub gaps: Vec<Gap<'a>>,
    /// For each gap, whether it may change.
    pub is_free: Vec<bool>,
    /// The tokens of each statement, and of each comment between statements.
    pub statements: Vec<Range<usize>>,
    pub nesting: Vec<Nesting>,
}

/// Where a token stands.
#[derive(Clone, Copy)]
pub(super) struct Nesting {
    /// The first token of its statement.
    pub first: usize,
    /// The innermost bracket that is open before it.
    pub opener: Option<usize>,
    /// How many brackets it is inside. A bracket is not inside itself.
    pub depth: usize,
    /// Whether one of the brackets that are open before it holds arguments or a list.
    pub is_in_term: bool,
}

impl<'a> Layout<'a> {
    /// Only the statements that `range` touches may change.
    pub fn new(text: &'a str, program: &Program, range: Range<usize>) -> Self {
        let (tokens, gaps, is_free, statements, nesting) = Default::default();
        let language = program.language;
        let mut layout = Self { text, language, tokens, gaps, is_free, statements, nesting };
        let mut broken = Vec::from_iter(program.broken.iter().map(|span| span.range()));
        broken.sort_by_key(|span| span.start);
        let mut start = 0;
        for span in broken {
            let span = span.start.max(start)..span.end.max(start);
            layout.add_stretch(start..span.start, &range);
            start = span.end;
            layout.add_statement(&[Token::new(TokenKind::Invalid, span)], false, false);
        }
        let is_after_broken = layout.add_stretch(start..text.len(), &range);
        let rest = layout.written_gap(layout.tokens.len());
        layout.is_free.push(!is_after_broken && range.end >= rest.start);
        layout.gaps.push(text[rest].into());
        layout
    }

    /// Adds text that has no broken statement in it, and says whether it has only comments that
    /// follow one.
    fn add_stretch(&mut self, stretch: Range<usize>, asked: &Range<usize>) -> bool {
        let mut all = tokens(&self.text[stretch.clone()], self.language);
        for token in &mut all {
            let Range { start, end } = token.range();
            *token = Token::new(token.kind, start + stretch.start..end + stretch.start);
        }
        let mut is_after_broken = stretch.start > 0;
        let mut rest = &all[..];
        while let Some(first) = rest.first() {
            let stop = || rest.iter().position(|token| token.kind == TokenKind::FullStop);
            let is_comment = first.kind == TokenKind::Comment;
            let length = if is_comment { 1 } else { stop().map_or(rest.len(), |at| at + 1) };
            let (statement, later) = rest.split_at(length);
            let is_asked = touches(asked, first.range().start..statement[length - 1].range().end);
            self.add_statement(statement, is_asked, is_asked && !is_after_broken);
            is_after_broken &= is_comment;
            rest = later;
        }
        is_after_broken
    }

    fn add_statement(&mut self, statement: &[Token], is_free: bool, is_free_before: bool) {
        let first = self.tokens.len();
        let mut open = Vec::new();
        for (at, &token) in (first..).zip(statement) {
            self.tokens.push(token);
            self.gaps.push(self.text[self.written_gap(at)].into());
            self.is_free.push(if at == first { is_free_before } else { is_free });
            let opener: Option<usize> = open.last().copied();
            let is_in_term = opener.is_some_and(|it| {
                self.nesting[it].is_in_term || self.word(it) != "{" && !self.is_group(it)
            });
            if token.kind == TokenKind::Close {
                open.pop();
            }
            self.nesting.push(Nesting { first, opener, depth: open.len(), is_in_term });
            if token.kind == TokenKind::Open {
                open.push(at);
            }
        }
        self.statements.push(first..self.tokens.len());
    }

    fn written_gap(&self, at: usize) -> Range<usize> {
        let start = at.checked_sub(1).map_or(0, |before| self.tokens[before].range().end);
        start..self.tokens.get(at).map_or(self.text.len(), |token| token.range().start)
    }

    pub fn edits(&self) -> Vec<Edit> {
        let places = self.gaps.iter().enumerate().map(|(at, gap)| (self.written_gap(at), gap));
        let changed = places.filter(|(range, gap)| self.text[range.clone()] != ***gap);
        changed
            .map(|(range, gap)| Edit::replace(Span::new(FileId::default(), range), &**gap))
            .collect()
    }

    pub fn is_mgtp(&self) -> bool {
        self.language == Language::Mgtp
    }

    pub fn kind(&self, at: usize) -> TokenKind {
        self.tokens[at].kind
    }

    pub fn word(&self, at: usize) -> &'a str {
        self.tokens[at].text(self.text)
    }

    pub fn starts_line(&self, at: usize) -> bool {
        at == 0 || has_line_break(&self.gaps[at])
    }

    /// Whether there is space before the token.
    pub fn is_spaced(&self, at: usize) -> bool {
        !self.gaps[at].is_empty()
    }

    /// Whether the token is a `(` that holds no arguments.
    pub fn is_group(&self, at: usize) -> bool {
        self.word(at) == "("
            && (at == self.nesting[at].first || self.kind(at - 1) != TokenKind::Name)
    }

    /// Guards against a change of space that would join two tokens, or part one. `gaps` are those
    /// inside the statement.
    pub fn keeps_tokens(&self, statement: &Range<usize>, gaps: &[Gap]) -> bool {
        let before = &self.tokens[statement.clone()];
        let spaces = gaps.iter().map(|gap| &**gap).chain([""]);
        let pieces = before.iter().zip(spaces).flat_map(|(it, space)| [it.text(self.text), space]);
        // A full stop may join what follows the statement, as in `X = 1 .2`.
        let rest = &self.text[before[before.len() - 1].range().end..];
        let new: String = pieces.chain([&rest[..rest.ceil_char_boundary(1)]]).collect();
        let after = tokens(&new, self.language).into_iter().map(|it| (it.kind, it.text(&new)));
        after.take(before.len()).eq(before.iter().map(|it| (it.kind, it.text(self.text))))
    }
}

/// An empty range asks for the statement that it touches.
fn touches(&Range { start, end }: &Range<usize>, statement: Range<usize>) -> bool {
    start < statement.end && statement.start < end
        || start == end && (statement.start..=statement.end).contains(&end)
}

pub(super) fn has_line_break(gap: &str) -> bool {
    gap.contains(['\n', '\r'])
}

/// What follows the last line break.
pub(super) fn last_line(text: &str) -> &str {
    &text[text.rfind(['\n', '\r']).map_or(0, |at| at + 1)..]
}
