//! Respells what clingo 5.8 accepts and the grammar does not. Every token keeps its place.

use crate::read::{Token, TokenKind};

/// The text as the grammar is given it:
///
/// - without comments, since it reads `%*!` as documentation, and has no `#!`;
/// - with `<` for the comparisons `=` and `==`, since it takes `X =` for the start of a `#sort`;
/// - without the `:-` of an empty body, as in `a :- .`;
/// - without the `@` of a call in a `#const`;
/// - with no zero among the digits of an octal number.
pub(super) fn parsable(text: &str, tokens: &[Token]) -> String {
    let mut respelt = String::with_capacity(text.len());
    let is_code = |token: &&Token| token.kind != TokenKind::Comment;
    let (mut previous, mut first) = (TokenKind::FullStop, "");
    for (at, token) in tokens.iter().enumerate().filter(|(_, token)| is_code(token)) {
        blank(&mut respelt, text, token.range().start);
        if previous == TokenKind::FullStop {
            first = token.text(text);
        }
        let next = || tokens[at + 1..].iter().find(is_code).map(|next| next.kind);
        match token.text(text) {
            "=" | "==" if first != "#const" && !text[token.range().end..].starts_with('>') => {
                respelt.push('<');
            }
            "@" if first == "#const" && token.kind == TokenKind::Prefix => {}
            ":-" if previous != TokenKind::FullStop && next() == Some(TokenKind::FullStop) => {}
            word if token.kind == TokenKind::Number && word.starts_with("0o") => {
                respelt.push_str("0o");
                respelt.push_str(&word[2..].replace('0', "1"));
            }
            word => respelt.push_str(word),
        }
        previous = token.kind;
    }
    blank(&mut respelt, text, text.len());
    respelt
}

/// Goes on with white space up to `end`, with the lines of `text`.
fn blank(respelt: &mut String, text: &str, end: usize) {
    let hidden = text.as_bytes()[respelt.len()..end].iter();
    respelt.extend(hidden.map(|&byte| if matches!(byte, b'\n' | b'\r') { '\n' } else { ' ' }));
}
