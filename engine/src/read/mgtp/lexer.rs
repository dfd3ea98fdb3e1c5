//! MGTP's tokens.

use crate::read::lexer::{Context, ascii_run, digits, is_word_byte, line_length};
use crate::read::lexer::{quoted, run, simple_escape, stray};
use crate::read::token::TokenKind::{self, *};
use crate::read::token::is_space;
use crate::term::continues_name;

/// Each comes before those that it starts with. The invalid ones are other languages' spellings.
const SYMBOLS: &[(&str, TokenKind)] = &[
    (":-", Arrow),
    ("->", Arrow),
    ("-->", Arrow),
    ("--->", Arrow),
    ("→", Arrow),
    ("←", Arrow),
    ("?-", Directive),
    ("=:=", Invalid),
    ("=\\=", Invalid),
    ("\\==", Invalid),
    ("==", Invalid),
    ("=>", Invalid),
    ("<>", Invalid),
    ("&&", Invalid),
    ("**", Invalid),
    ("!=", Connective),
    ("\\=", Connective),
    ("<=", Connective),
    ("=<", Connective),
    (">=", Connective),
    ("=", Connective),
    ("<", Connective),
    (">", Connective),
    (";", Connective),
    (":", Connective),
    ("|", Connective),
    ("\\+", Prefix),
    ("¬", Prefix),
    ("~", Prefix),
    ("-", Operator),
    ("+", Operator),
    ("*", Operator),
    ("/", Operator),
    ("⊤", Name),
    ("⊥", Name),
];

pub(super) fn classify(rest: &str, context: &mut Context) -> (TokenKind, usize) {
    let after_operand = context.previous.ends_operand();
    let is_in = |mark| context.innermost().is_some_and(|bracket| bracket.mark == mark);
    match rest.as_bytes() {
        [b'A'..=b'Z' | b'_', ..] => (Variable, word_length(rest)),
        [b'a'..=b'z', ..] => word(rest, context),
        [b',', ..] => (Comma, 1),
        [b'[', ..] if after_operand && is_in(b']') => (Close, 1),
        [b']', ..] if !after_operand && !is_in(b'[') => (Open, 1),
        [b'(' | b'[' | b'{', ..] => (Open, 1),
        [b')' | b']' | b'}', ..] => (Close, 1),
        [b'.', b'.', ..] => (Operator, 2),
        [b'.', ..] => (FullStop, 1),
        [b'0'..=b'9', ..] => number(rest),
        [b'"', ..] => quoted(rest, escape),
        [b'\'', ..] => quoted(rest, |rest| if rest.starts_with("''") { 2 } else { escape(rest) }),
        [b'|', ..] if is_in(b'[') => (Operator, 1),
        [b'#', next, ..] if next.is_ascii_alphabetic() => (Directive, 1 + word_length(&rest[1..])),
        [b'#', ..] | [b'/', b'/', ..] if !after_operand => (Invalid, line_length(rest)),
        _ if rest.starts_with(char::is_uppercase) => (Variable, word_length(rest)),
        _ if rest.starts_with(char::is_alphabetic) => word(rest, context),
        _ => match SYMBOLS.iter().find(|(symbol, _)| rest.starts_with(symbol)) {
            Some(("-", _)) if !after_operand => (Prefix, 1),
            Some(&(symbol, kind)) => (kind, symbol.len()),
            None => stray(rest),
        },
    }
}

fn word_length(text: &str) -> usize {
    run(text, is_word_byte, continues_name)
}

/// A keyword is one only where it can be: `holds(not(p))` and `sign(mod)` hold plain names.
fn word(rest: &str, context: &Context) -> (TokenKind, usize) {
    let (word, after) = rest.split_at(word_length(rest));
    let after_operand = context.previous.ends_operand();
    let starts_name = |next: char| next.is_alphabetic() || matches!(next, '\'' | '%' | '/');
    let kind = match word {
        "mod" if after_operand => Operator,
        "is" if after_operand => Connective,
        "not" if !context.is_in_terms() && context.previous != Operator => Prefix,
        "declare"
            if context.previous == FullStop
                && after.trim_start_matches(is_space).starts_with(starts_name) =>
        {
            Directive
        }
        _ => Name,
    };
    (kind, word.len())
}

fn number(rest: &str) -> (TokenKind, usize) {
    let whole = digits(rest);
    match rest[whole..].strip_prefix('.').map(digits) {
        None | Some(0) => (Number, whole),
        Some(fraction) => (Invalid, whole + 1 + fraction),
    }
}

/// The length of the escape that `rest` starts with, or 0.
pub(super) fn escape(rest: &str) -> usize {
    let code =
        rest.strip_prefix("\\x").map(|code| ascii_run(code, |byte| byte.is_ascii_hexdigit()));
    match code {
        Some(length @ 1..) if rest[2 + length..].starts_with('\\') => length + 3,
        _ => simple_escape(rest),
    }
}
