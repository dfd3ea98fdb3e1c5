//! Respells what clingo 5.8 accepts and the grammar does not. Every token keeps its place.

use crate::read::TokenKind;
use crate::read::statement::Statement;

/// The statement as the grammar is given it:
///
/// - without comments, since it reads `%*!` as documentation, and has no `#!`;
/// - with `<` for the comparisons `=` and `==`, since it takes `X =` for the start of a `#sort`;
/// - without the `:-` of an empty body, as in `a :- .`;
/// - without the `@` of a call in a `#const`;
/// - with a full stop for the `?` that ends a query;
/// - with no zero among the digits of an octal number.
pub(super) fn parsable(statement: Statement) -> String {
    let Statement { text, tokens, .. } = statement;
    let start = tokens[0].range().start;
    let is_constant = tokens[0].text(text) == "#const";
    let mut respelt = String::with_capacity(statement.span().range().len());
    for (at, token) in tokens.iter().enumerate() {
        respelt.extend(std::iter::repeat_n(' ', token.range().start - start - respelt.len()));
        let is_last = || tokens.get(at + 1).is_some_and(|next| next.kind == TokenKind::FullStop);
        match token.text(text) {
            "=" if !is_constant && !text[token.range().end..].starts_with('>') => respelt.push('<'),
            "==" if !is_constant && !text[token.range().end..].starts_with('>') => {
                respelt.push_str("< ");
            }
            "@" if is_constant && token.kind == TokenKind::Prefix => respelt.push(' '),
            "?" if token.kind == TokenKind::FullStop => respelt.push('.'),
            ":-" if at > 0 && is_last() => respelt.push_str("  "),
            word if token.kind == TokenKind::Number && word.starts_with("0o") => {
                respelt.push_str("0o");
                respelt.push_str(&word[2..].replace('0', "1"));
            }
            word => respelt.push_str(word),
        }
    }
    respelt
}
