//! The values of numbers and of quoted text.

use std::ops::Range;

/// The value of a number token, if it is an integer that fits in 64 bits.
pub(super) fn integer(text: &str, is_negative: bool) -> Option<i64> {
    let (radix, digits) = match (text.split_once('\''), text.get(..2)) {
        (Some((radix, digits)), _) => (radix.parse().ok()?, digits),
        (_, Some("0x")) => (16, &text[2..]),
        (_, Some("0o")) => (8, &text[2..]),
        (_, Some("0b")) => (2, &text[2..]),
        _ => (10, text),
    };
    let mut digits = digits.chars().filter(|&digit| digit != '_' && !digit.is_whitespace());
    let negated = digits.try_fold(0i64, |value, digit| {
        value.checked_mul(radix.into())?.checked_sub(digit.to_digit(radix)?.into())
    })?;
    if is_negative { Some(negated) } else { negated.checked_neg() }
}

/// The code of `0'c`.
pub(crate) fn character(text: &str) -> Option<i64> {
    let written = &text[2..];
    let character = match written.strip_prefix('\\') {
        Some(escaped) => escape(escaped)?.0?,
        None => written.chars().next()?,
    };
    Some(u32::from(character).into())
}

/// The text between the quotes, or the place in `token` of an escape that means nothing.
pub(super) fn unquote(token: &str) -> Result<String, Range<usize>> {
    let quote = char::from(token.as_bytes()[0]);
    let mut rest = &token[1..token.len() - 1];
    let mut text = String::with_capacity(rest.len());
    while let Some(at) = rest.find([quote, '\\']) {
        text.push_str(&rest[..at]);
        let after = &rest[at + 1..];
        let (character, length) = if rest[at..].starts_with(quote) {
            (Some(quote), after.len().min(1))
        } else {
            let end = token.len() - 1 - after.len();
            escape(after)
                .ok_or_else(|| end - 1..end + after.chars().next().map_or(0, char::len_utf8))?
        };
        text.extend(character);
        rest = &after[length..];
    }
    text.push_str(rest);
    Ok(text)
}

/// What the text after a backslash stands for, if anything, and how many of its bytes say so.
fn escape(text: &str) -> Option<(Option<char>, usize)> {
    let first = text.chars().next()?;
    let numeric = |skip: usize, radix: u32| {
        let digits = text[skip..].chars().take_while(|digit| digit.is_digit(radix)).count();
        let end = skip + digits;
        let character = char::from_u32(u32::from_str_radix(&text[skip..end], radix).ok()?)?;
        Some((Some(character), end + usize::from(text[end..].starts_with('\\'))))
    };
    let unicode = |digits: usize| {
        let code = u32::from_str_radix(text.get(1..=digits)?, 16).ok()?;
        Some((Some(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)), digits + 1))
    };
    let character = match first {
        'x' => return numeric(1, 16),
        '0'..='7' => return numeric(0, 8),
        'u' => return unicode(4),
        'U' => return unicode(8),
        'c' => return Some((None, text.len() - text[1..].trim_start().len())),
        '\n' | '\r' => {
            let next_line = text.strip_prefix("\r\n").unwrap_or(&text[1..]);
            return Some((None, text.len() - next_line.trim_start_matches([' ', '\t']).len()));
        }
        'a' => '\x07',
        'b' => '\x08',
        'e' => '\x1b',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        's' => ' ',
        't' => '\t',
        'v' => '\x0b',
        '\\' | '\'' | '"' | '`' => first,
        _ => return None,
    };
    Some((Some(character), 1))
}
