//! The surroundings of the cursor, from tokens alone: the statement being typed seldom parses.

use std::ops::Range;

use mgtp_engine::read::{Token, TokenKind};

use super::File;

pub struct Cursor<'a> {
    pub text: &'a str,
    pub offset: usize,
    /// From the full stop before the cursor to the one after it, comments included.
    pub statement: &'a [Token],
    /// What may stand before the letters of a word.
    sigil: char,
}

/// A name and an opening bracket that is not yet closed.
pub struct OpenCall<'a> {
    pub name: &'a str,
    /// Where the name starts.
    pub start: usize,
    /// The argument that the cursor is in, counted from 0.
    pub argument: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(file: &'a File, offset: usize) -> Self {
        let tokens = file.tokens();
        let passed = tokens.partition_point(|token| token.range().end <= offset);
        let is_stop = |token: &Token| token.kind == TokenKind::FullStop;
        let start = tokens[..passed].iter().rposition(is_stop).map_or(0, |stop| stop + 1);
        let end = tokens[passed..].iter().position(is_stop).map_or(tokens.len(), |it| passed + it);
        let sigil = if file.dialect().is_classical { '$' } else { '#' };
        Self { text: file.text(), offset, statement: &tokens[start..end], sigil }
    }

    /// The part of a word that has been typed, with its `#` or `$`.
    pub fn word(&self) -> Range<usize> {
        let before =
            self.text[..self.offset].trim_end_matches(|it: char| it.is_alphanumeric() || it == '_');
        before.strip_suffix(self.sigil).unwrap_or(before).len()..self.offset
    }

    /// The Prolog module that is written before the word at `offset`, as in `lists:app`.
    pub fn qualifier(&self, offset: usize) -> Option<&'a str> {
        let mut before = self.before(offset).rev();
        before.next().filter(|colon| colon.text(self.text) == ":")?;
        let module = before.next().filter(|module| module.kind == TokenKind::Name)?;
        Some(module.text(self.text).trim_matches('\''))
    }

    /// The token that the cursor is in, or at the end of.
    pub fn token(&self) -> Option<Token> {
        let holds = |it: &&Token| it.range().start < self.offset && self.offset <= it.range().end;
        self.statement.iter().find(holds).copied()
    }

    /// The statement's tokens that end by `offset`, without comments.
    pub fn before(&self, offset: usize) -> impl DoubleEndedIterator<Item = Token> + use<'a> {
        let passed = self.statement.partition_point(|token| token.range().end <= offset);
        self.statement[..passed].iter().filter(|token| token.kind != TokenKind::Comment).copied()
    }

    /// One for each bracket that is open at the cursor, outermost first. A list is None.
    pub fn open_calls(&self) -> Vec<Option<OpenCall<'a>>> {
        let mut open: Vec<Option<OpenCall>> = Vec::new();
        let mut previous: Option<Token> = None;
        for token in self.before(self.offset) {
            match token.kind {
                TokenKind::Open => {
                    let is_call =
                        |name: &Token| name.kind == TokenKind::Name && name.end == token.start;
                    open.push(previous.filter(is_call).map(|name| OpenCall {
                        name: name.text(self.text).trim_matches('\''),
                        start: name.range().start,
                        argument: 0,
                    }));
                }
                TokenKind::Close => _ = open.pop(),
                TokenKind::Comma => {
                    open.iter_mut().last().into_iter().flatten().for_each(|it| it.argument += 1)
                }
                _ => {}
            }
            previous = Some(token);
        }
        open
    }
}
