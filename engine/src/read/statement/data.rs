//! Ground facts, read straight from their tokens.
//!
//! Large inputs are mostly such facts, and this is many times quicker than building their trees.
//! It takes only what is plain and means the same in every language: all else goes to the parser.

use super::Statement;
use crate::program::{Atom, Clause, Term, TermKind};
use crate::read::token::{Token, TokenKind};
use crate::source::Span;
use crate::term::Name;

pub(in crate::read) struct Data<'a> {
    statement: Statement<'a>,
    at: usize,
    pub has_lists: bool,
}

impl<'a> Data<'a> {
    pub(super) fn new(statement: Statement<'a>) -> Self {
        Self { statement, at: 0, has_lists: false }
    }

    /// Rules out most statements that are not facts before anything is built for them.
    pub(super) fn may_be_fact(&self) -> bool {
        use TokenKind::{Arrow, Connective, Variable};
        self.statement
            .tokens
            .iter()
            .all(|token| !matches!(token.kind, Variable | Arrow | Connective))
    }

    fn next(&mut self) -> Option<Token> {
        self.at += 1;
        self.statement.tokens.get(self.at - 1).copied()
    }

    /// Takes the next token if it is `text`.
    pub fn take(&mut self, text: &str) -> Option<()> {
        let next = self.statement.tokens.get(self.at)?;
        (next.text(self.statement.text) == text).then(|| self.at += 1)
    }

    /// From `first` to the last token taken.
    fn since(&self, first: Token) -> Span {
        self.statement.span_of(first).to(self.statement.span_of(self.statement.tokens[self.at - 1]))
    }

    pub fn name(&mut self) -> Option<Name> {
        let token = self.next().filter(|token| token.kind == TokenKind::Name)?;
        match token.text(self.statement.text) {
            "true" | "false" | "abs" | "not" | "mod" | "is" | "'='" => None,
            quoted if quoted.starts_with('\'') => plain_content(quoted),
            word => word.starts_with(char::is_alphabetic).then(|| word.into()),
        }
    }

    pub fn atom(&mut self) -> Option<Atom> {
        let first = *self.statement.tokens.get(self.at)?;
        let (name, arguments) = (self.name()?, self.enclosed("(", ")")?);
        let name_span = self.statement.span_of(first);
        Some(Atom { span: self.since(first), name_span, negative: false, name, arguments })
    }

    /// The terms in brackets, or none if no bracket comes next.
    fn enclosed(&mut self, open: &str, close: &str) -> Option<Box<[Term]>> {
        let mut terms = smallvec::SmallVec::<[Term; 4]>::new();
        if self.take(open).is_some() {
            while self.take(close).is_none() {
                if !terms.is_empty() {
                    self.take(",")?;
                }
                terms.push(self.term()?);
            }
        }
        Some(terms.into_boxed_slice())
    }

    fn term(&mut self) -> Option<Term> {
        let first = *self.statement.tokens.get(self.at)?;
        let text = self.statement.text;
        let kind = match first.kind {
            TokenKind::Name => TermKind::Function(self.name()?, self.enclosed("(", ")")?),
            TokenKind::Number => TermKind::Integer(self.next()?.text(text).parse().ok()?),
            TokenKind::String => TermKind::String(plain_content(self.next()?.text(text))?),
            TokenKind::Open if self.has_lists && first.text(text) == "[" => {
                TermKind::List(self.enclosed("[", "]")?, None)
            }
            _ => {
                self.take("-")?;
                TermKind::Integer(-self.next()?.text(text).parse::<i64>().ok()?)
            }
        };
        Some(Term::new(self.since(first), kind))
    }

    /// The fact, if only the full stop is left.
    pub fn finish(&mut self, name: Option<Name>, atom: Atom) -> Option<Clause> {
        self.take(".")?;
        Some(Clause { name, ..Clause::fact(self.statement.span(), atom) })
    }
}

/// What stands between quotes, if it has no escape.
fn plain_content(quoted: &str) -> Option<Name> {
    let content = &quoted[1..quoted.len() - 1];
    (!content.contains('\\') && !content.contains("''")).then(|| content.into())
}
