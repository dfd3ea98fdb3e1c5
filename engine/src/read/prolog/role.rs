//! The part that each token plays, for highlighting and formatting.

use super::chunks::tokenize;
use super::token::{Kind, Token};
use crate::budget::Budget;
use crate::program::{Fixity, Operators};
use crate::read::{self, TokenKind};

/// Operators from this priority up join goals rather than terms.
const LOWEST_CONNECTIVE: u16 = 700;

pub(super) fn tokens(text: &str) -> Vec<read::Token> {
    let tokens = tokenize(text, 0, None, &Budget::unlimited()).unwrap_or_default();
    let operators = Operators::default();
    let mut before = TokenKind::FullStop;
    let mut classed = Vec::with_capacity(tokens.len());
    for (at, &token) in tokens.iter().enumerate() {
        let kind = match token.kind {
            Kind::Atom | Kind::Symbol => {
                let next = tokens[at + 1..].iter().find(|next| next.kind != Kind::Comment);
                name_role(text, before, token, next.copied(), &operators)
            }
            Kind::QuotedAtom => TokenKind::Name,
            Kind::Variable => TokenKind::Variable,
            Kind::Number | Kind::Character => TokenKind::Number,
            Kind::String | Kind::Codes | Kind::QuasiQuotation => TokenKind::String,
            Kind::Open(_) => TokenKind::Open,
            Kind::Close(_) => TokenKind::Close,
            Kind::Comma => TokenKind::Comma,
            Kind::Bar => TokenKind::Operator,
            Kind::FullStop => TokenKind::FullStop,
            Kind::Comment => TokenKind::Comment,
            Kind::Stray | Kind::End => TokenKind::Invalid,
        };
        before = if kind == TokenKind::Comment { before } else { kind };
        classed.push(read::Token::new(kind, token.range()));
    }
    classed
}

fn name_role(
    text: &str,
    before: TokenKind,
    token: Token,
    next: Option<Token>,
    operators: &Operators,
) -> TokenKind {
    let name = token.text(text);
    let Some(next) = next.filter(|next| next.kind.can_start_term()) else { return TokenKind::Name };
    let has_arguments = next.kind == Kind::Open(b'(') && next.start == token.end;
    if before == TokenKind::Name && has_arguments {
        // The name before may be a prefix operator, and then no space may come before the `(`.
        return TokenKind::Operator;
    }
    if before.ends_operand() {
        // After an operand only an operator can stand, whether or not it is a standard one.
        return match operators.get(name, Fixity::Infix) {
            _ if matches!(name, ":-" | "-->" | "=>" | "==>") => TokenKind::Arrow,
            Some(operator) if operator.priority < LOWEST_CONNECTIVE => TokenKind::Operator,
            Some(_) => TokenKind::Connective,
            None if name.starts_with('#') => TokenKind::Connective,
            None => TokenKind::Operator,
        };
    }
    let next_name = next.text(text);
    let is_operand = operators.get(next_name, Fixity::Infix).is_some()
        && operators.get(next_name, Fixity::Prefix).is_none();
    if has_arguments {
        TokenKind::Name
    } else if before == TokenKind::FullStop && matches!(name, ":-" | "?-") {
        TokenKind::Directive
    } else if operators.get(name, Fixity::Prefix).is_some() && !is_operand {
        TokenKind::Prefix
    } else {
        TokenKind::Name
    }
}
