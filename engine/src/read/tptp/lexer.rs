//! TPTP's tokens.

use crate::read::lexer::{Context, ascii_run, digits, is_word_byte, quoted, simple_escape, stray};
use crate::read::token::TokenKind::{self, *};

pub(super) const KEYWORDS: &[&str] = &["cnf", "fof", "include", "tff", "tcf", "thf", "tpi"];

/// Each comes before those that it starts with. The invalid ones are other languages' spellings.
const SYMBOLS: &[(&str, TokenKind)] = &[
    ("||", Invalid),
    ("&&", Invalid),
    ("->", Invalid),
    ("<->", Invalid),
    ("==", Invalid),
    ("|", Connective),
    ("&", Connective),
    ("<=>", Connective),
    ("<~>", Connective),
    ("=>", Connective),
    ("<=", Connective),
    ("~|", Connective),
    ("~&", Connective),
    ("!=", Connective),
    ("=", Connective),
    (":", Connective),
    ("~", Prefix),
    ("!", Prefix),
    ("?", Prefix),
    ("-", Operator),
    // All formulas, in an include.
    ("*", Name),
];

/// What typed formulas have beside those, and before them. A name here is a constant of `thf`.
const TYPED_SYMBOLS: &[(&str, TokenKind)] = &[
    ("[.]", Prefix),
    ("<.>", Prefix),
    ("{.}", Prefix),
    ("(.)", Prefix),
    ("!!", Name),
    ("??", Name),
    ("@@+", Name),
    ("@@-", Name),
    ("@=", Name),
    ("!>", Prefix),
    ("?*", Prefix),
    ("@+", Prefix),
    ("@-", Prefix),
    ("^", Prefix),
    ("#", Prefix),
    ("-->", Connective),
    (":=", Connective),
    ("==", Connective),
    ("<<", Connective),
    ("@", Connective),
    (">", Connective),
    ("*", Connective),
    ("+", Connective),
];

pub(super) fn classify(rest: &str, context: &mut Context) -> (TokenKind, usize) {
    let word = |from: usize| from + ascii_run(&rest[from..], is_word_byte);
    let is_opaque = context.is_opaque && !context.brackets.is_empty();
    if context.is_typed
        && !is_opaque
        && let Some(token) = typed_symbol(rest, context.previous)
    {
        return token;
    }
    match rest.as_bytes() {
        [b',', ..] => {
            // Annotations follow the name, the role and the formula.
            context.is_opaque |= context.brackets.len() == 1 && context.outer_commas == 2;
            (Comma, 1)
        }
        [b'(' | b'[' | b'{', ..] => (Open, 1),
        [b')' | b']' | b'}', ..] => (Close, 1),
        // The modal operators `[.]`, `<.>` and the like.
        [b'.', b']' | b'>' | b'}' | b')' | b'\\', ..] if is_opaque => (Operator, 1),
        [b'.', ..] => (FullStop, 1),
        [b'a'..=b'z', ..] => match &rest[..word(0)] {
            keyword if context.previous == FullStop && KEYWORDS.contains(&keyword) => {
                context.is_typed = keyword.starts_with('t');
                (Name, keyword.len())
            }
            name => (Name, name.len()),
        },
        [b'A'..=b'Z', ..] => (Variable, word(0)),
        [b'$', b'$', next, ..] if is_word_byte(*next) => (Name, word(2)),
        [b'$', next, ..] if is_word_byte(*next) => (Name, word(1)),
        [b'0'..=b'9', ..] | [b'+' | b'-', b'0'..=b'9', ..] => (Number, number(rest)),
        [b'"' | b'\'', ..] => quoted(rest, simple_escape),
        [first, ..] if is_opaque && is_symbol(*first) => {
            let run = &rest[..ascii_run(rest, is_symbol)];
            (Operator, run.find("/*").unwrap_or(run.len()))
        }
        _ => match SYMBOLS.iter().find(|(symbol, _)| rest.starts_with(symbol)) {
            Some(&(symbol, kind)) => (kind, symbol.len()),
            None => stray(rest),
        },
    }
}

fn typed_symbol(rest: &str, previous: TokenKind) -> Option<(TokenKind, usize)> {
    let starts = |&&(symbol, _): &&(&str, _)| rest.starts_with(symbol);
    match rest.as_bytes() {
        [first, ..] if is_word_byte(*first) || b",)]".contains(first) => None,
        [b'+' | b'-', b'0'..=b'9', ..] => None,
        // It gives a type, unlike the colon after a list of variables.
        [b':', next, ..] if *next != b'=' && previous != Close => Some((Operator, 1)),
        _ => {
            let (symbol, kind) = *TYPED_SYMBOLS.iter().chain(SYMBOLS).find(starts)?;
            // In brackets of its own, a connective is a term.
            let is_alone = previous == Open && rest[symbol.len()..].trim_start().starts_with(')');
            Some((if is_alone && kind != Invalid { Name } else { kind }, symbol.len()))
        }
    }
}

fn is_symbol(byte: u8) -> bool {
    b"-!#&*+/:<=>?@\\^`|~_".contains(&byte)
}

/// The length of an integer, a rational or a real.
fn number(rest: &str) -> usize {
    let part = |at: usize, marks: &[&str]| {
        let mark = marks.iter().find(|mark| rest[at..].starts_with(**mark))?;
        Some(digits(&rest[at + mark.len()..])).filter(|&it| it > 0).map(|it| at + mark.len() + it)
    };
    let whole = part(0, &["+", "-", ""]).unwrap_or(1);
    part(whole, &["/"]).unwrap_or_else(|| {
        let decimal = part(whole, &["."]).unwrap_or(whole);
        part(decimal, &["e+", "e-", "e", "E+", "E-", "E"]).unwrap_or(decimal)
    })
}
