//! The types of a TPTP problem, as the editor quotes them.

use mgtp_engine::program::TypeDeclaration;
use mgtp_engine::read::{Token, TokenKind};
use mgtp_engine::symbols::Symbol;

use super::{Unit, wording};

const LONGEST_TYPE: usize = 400;

pub fn declaration<'a>(unit: &'a Unit, symbol: &Symbol) -> Option<&'a TypeDeclaration> {
    match symbol {
        Symbol::Sort(sort) => unit.program.typing.sort(sort),
        Symbol::Predicate(name, _) | Symbol::Function(name, _) => unit.program.typing.symbol(name),
        Symbol::Variable(..) => None,
    }
}

/// Such as `(user * role) > $o`.
pub fn written_type(unit: &Unit, declaration: &TypeDeclaration) -> String {
    wording::clip(unit.program.sources.text(declaration.type_span), LONGEST_TYPE)
}

/// Such as `ann: user`.
pub fn label(unit: &Unit, declaration: &TypeDeclaration) -> String {
    let name = unit.program.sources.text(declaration.name_span);
    format!("{name}: {}", written_type(unit, declaration))
}

/// The type after a variable in its quantifier's list. `tokens` start with the variable.
///
/// It takes tokens, since the statement that is being typed seldom parses.
pub fn type_of_binding(tokens: &[Token], text: &str) -> Option<String> {
    let mut rest = tokens.iter().skip(1).filter(|token| token.kind != TokenKind::Comment);
    rest.next().filter(|colon| colon.text(text) == ":")?;
    let mut depth = 0;
    let mut written = rest.take_while(|token| {
        depth +=
            i32::from(token.kind == TokenKind::Open) - i32::from(token.kind == TokenKind::Close);
        depth > 0 || depth == 0 && !matches!(token.kind, TokenKind::Comma | TokenKind::FullStop)
    });
    let first = written.next()?;
    let end = written.last().unwrap_or(first).range().end;
    Some(wording::clip(&text[first.range().start..end], LONGEST_TYPE))
}
