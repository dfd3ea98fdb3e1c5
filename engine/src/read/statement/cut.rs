//! Cuts a text into statements.
//!
//! On the way it checks that operands and operators take turns and that brackets match. That
//! finds most mistakes at the very token, and shows where a full stop has been left out.

use super::{Dialect, Statement, faults};
use crate::diagnostic::Diagnostic;
use crate::program::MAX_NESTING;
use crate::read::lexer::{Bracket, Lexer, indentation, next_line};
use crate::read::limits::{MAX_STATEMENT_TOKENS, too_deep, too_long};
use crate::read::lookalike;
use crate::read::token::{Token, TokenKind};
use crate::source::{FileId, Span};

pub(super) enum Ending {
    FullStop,
    /// The statement is whole but for its full stop.
    Missing,
    /// The text to pass over, and what is wrong with it.
    Broken(Span, Box<Diagnostic>),
}

pub(super) struct Cutter<'a> {
    file: FileId,
    text: &'a str,
    dialect: &'a Dialect,
    lexer: Lexer<'a>,
    tokens: Vec<Token>,
}

impl<'a> Cutter<'a> {
    pub fn new(file: FileId, text: &'a str, dialect: &'a Dialect) -> Self {
        Self { file, text, dialect, lexer: Lexer::new(text, dialect.classify), tokens: Vec::new() }
    }

    /// Must follow any statement that did not end with its full stop.
    pub fn resume(&mut self, offset: usize) {
        self.lexer.restart(offset);
    }

    /// The next line that is not blank, without its margins, if the current one has no more to read.
    pub fn next_line(&self) -> Option<Span> {
        next_line(self.text, self.lexer.offset()).map(|line| Span::new(self.file, line))
    }

    pub fn next_statement(&mut self) -> Option<(Statement<'_>, Ending)> {
        self.tokens.clear();
        let ending = loop {
            let context = &self.lexer.context;
            let (bracket, is_opaque) = (context.innermost(), context.is_opaque);
            let Some(token) = self.lexer.next_code() else {
                self.tokens.last()?;
                break self.reject(None, bracket);
            };
            if !self.fits(token, bracket, is_opaque) {
                break self.reject(Some(token), bracket);
            }
            self.tokens.push(token);
            if token.kind == TokenKind::FullStop {
                break Ending::FullStop;
            } else if self.lexer.context.brackets.len() > MAX_NESTING {
                break self.pass_limit(too_deep(Span::new(self.file, token.range())));
            } else if self.tokens.len() > MAX_STATEMENT_TOKENS {
                break self.pass_limit(too_long(Span::new(self.file, self.tokens[0].range())));
            }
        };
        Some((self.statement(), ending))
    }

    fn statement(&self) -> Statement<'_> {
        Statement { file: self.file, text: self.text, tokens: &self.tokens }
    }

    #[inline]
    fn fits(&self, token: Token, bracket: Option<Bracket>, is_opaque: bool) -> bool {
        use TokenKind::*;
        let previous = self.tokens.last().map_or(FullStop, |previous| previous.kind);
        let mark = self.text.as_bytes()[token.start as usize];
        let after_operand = previous.ends_operand();
        let is_in_terms = || self.dialect.is_infix && bracket.is_some_and(|open| open.holds_terms);
        match token.kind {
            Invalid => false,
            Close => {
                bracket.is_some_and(|open| open.closer().as_bytes() == [mark])
                    && (after_operand || is_opaque || previous == Open && b"]}".contains(&mark))
            }
            FullStop => bracket.is_none() && (after_operand || self.has_empty_side()),
            _ if is_opaque && bracket.is_some() => true,
            Directive => previous == FullStop,
            Open if after_operand => previous == Name && mark == b'(',
            Name | Variable | Number | String | Prefix | Open => !after_operand,
            Arrow => bracket.is_none() && (after_operand || previous == FullStop),
            Connective if is_in_terms() => false,
            _ => after_operand && (self.dialect.is_infix || bracket.is_some()),
        }
    }

    /// `p -> .` has no consequent, and `p :- .` no body.
    fn has_empty_side(&self) -> bool {
        matches!(self.tokens[..], [_, .., last] if last.kind == TokenKind::Arrow)
    }

    /// Ends the statement at a token that does not fit, or at the end of the file.
    fn reject(&mut self, found: Option<Token>, bracket: Option<Bracket>) -> Ending {
        let is_whole = self.tokens.last().is_some_and(|last| last.kind.ends_operand());
        if is_whole && bracket.is_none() && found.is_none_or(|next| self.starts_another(next)) {
            return Ending::Missing;
        }
        let good = self.tokens.len();
        if let Some(found) = found
            && !(good > 0 && self.starts_afresh(found))
        {
            self.tokens.push(found);
            self.skip(bracket.is_some());
        }
        let statement = self.statement();
        let fault = faults::unexpected(statement, good, found, bracket, self.dialect);
        Ending::Broken(statement.span(), fault.into())
    }

    /// Whether a full stop is the likeliest thing to be missing before `next`, and not a comma.
    fn starts_another(&self, next: Token) -> bool {
        use TokenKind::*;
        const LOOK_AHEAD: usize = 200;
        let statement = self.statement();
        if !matches!(next.kind, Name | Variable | Number | Prefix | Open | Directive) {
            return false;
        }
        if next.kind == Directive || statement.is_in_margin(next) {
            return true;
        }
        if !self.dialect.is_infix {
            return next.kind == Name && statement.last().kind == Close;
        }
        let has = |kind| self.tokens.iter().any(|token| token.kind == kind);
        let mut rest = self.lexer.clone().take(LOOK_AHEAD).take_while(|next| next.kind != FullStop);
        let has_own_arrow = rest.any(|token| token.kind == Arrow);
        let is_word_after_word =
            statement.last().kind != Close && indentation(self.text, next.start as usize).is_none();
        next.kind == Name
            && match (has(Arrow) || has(Directive), has_own_arrow) {
                (true, true) => true,
                (true, false) => has(Directive) && self.tokens[0].text(self.text) != "?-",
                (false, _) => !is_word_after_word && !has(Variable),
            }
    }

    /// Whether `next`, after a mistake, looks like the start of a statement that may be good.
    fn starts_afresh(&self, next: Token) -> bool {
        let statement = self.statement();
        let starts = match (statement.last().kind, next.kind) {
            (_, TokenKind::Directive) | (TokenKind::Invalid, TokenKind::Arrow) => true,
            (previous, TokenKind::Name) => {
                previous.ends_operand() || previous == TokenKind::Invalid
            }
            _ => false,
        };
        starts && statement.is_in_margin(next)
    }

    /// Takes the rest of a broken statement.
    fn skip(&mut self, mut is_in_brackets: bool) {
        loop {
            let last = self.statement().last();
            let is_stop = last.text(self.text).chars().map(lookalike::plain).eq(['.']);
            if is_stop && !(is_in_brackets && self.closes_before_next_stop()) {
                return;
            }
            is_in_brackets = !self.lexer.context.brackets.is_empty();
            match self.lexer.next_code() {
                Some(next) if !self.starts_afresh(next) => {
                    // The middle of an overlong statement is of no use.
                    self.tokens.truncate(MAX_STATEMENT_TOKENS);
                    self.tokens.push(next);
                }
                _ => return,
            }
        }
    }

    /// Whether the full stop just read was a slip for a comma, as in `p(a. b).`
    fn closes_before_next_stop(&self) -> bool {
        let mut depth = 0;
        self.lexer.clone().take_while(|token| token.kind != TokenKind::FullStop).any(|token| {
            depth += i32::from(token.kind == TokenKind::Open);
            depth -= i32::from(token.kind == TokenKind::Close);
            depth < 0
        })
    }

    fn pass_limit(&mut self, fault: Diagnostic) -> Ending {
        self.skip(false);
        Ending::Broken(self.statement().span(), fault.into())
    }
}
