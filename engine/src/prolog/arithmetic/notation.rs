//! How numbers are written and read.

use std::fmt;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::Number;

/// A longer number is not read, since that could not be interrupted.
const MAX_DIGITS: usize = 1 << 21;

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Integer(value) => write!(out, "{value}"),
            Self::Big(value) => write!(out, "{value}"),
            Self::Rational(value) => write!(out, "{}r{}", value.numerator(), value.denominator()),
            Self::Float(value) if value.is_nan() => write!(out, "1.5NaN"),
            Self::Float(value) if value.is_infinite() => write!(out, "{:.1}Inf", value.signum()),
            Self::Float(value) => {
                let scientific = format!("{value:e}");
                let (digits, exponent) = scientific.split_once('e').unwrap_or_default();
                let exponent: i32 = exponent.parse().unwrap_or_default();
                let point = |digits: &str| if digits.contains('.') { "" } else { ".0" };
                let plain = value.to_string();
                if exponent < -4 || exponent >= 15 && !plain.contains('.') {
                    write!(out, "{digits}{}e{exponent:+}", point(digits))
                } else {
                    write!(out, "{plain}{}", point(&plain))
                }
            }
        }
    }
}

impl Number {
    /// A number in Prolog's syntax, with a sign or without, and nothing else.
    pub fn read(text: &str) -> Option<Self> {
        let (is_negative, text) = match text.strip_prefix('-') {
            Some(rest) => (true, rest),
            None => (false, text.strip_prefix('+').unwrap_or(text)),
        };
        if !text.starts_with(|first: char| first.is_ascii_digit()) || text.len() > MAX_DIGITS {
            return None;
        }
        let signed = |digits: UBig| if is_negative { -IBig::from(digits) } else { digits.into() };
        if let Some(character) = text.strip_prefix("0'") {
            return Some(signed(code(character)?.into()).into());
        }
        if let Some(value) = natural(text) {
            return Some(signed(value).into());
        }
        if let Some((above, below)) = text.split_once('r') {
            let below = digits(below, 10).filter(|below| !below.is_zero())?;
            return Some(RBig::from_parts(signed(digits(above, 10)?), below).into());
        }
        float(text).map(|value| Self::Float(if is_negative { -value } else { value }))
    }
}

fn code(written: &str) -> Option<u32> {
    match Vec::from_iter(written.chars())[..] {
        ['\'', '\''] => Some('\''.into()),
        ['\\', ..] => u32::try_from(crate::read::prolog::character(&format!("0'{written}"))?).ok(),
        [only] => Some(only.into()),
        _ => None,
    }
}

fn natural(text: &str) -> Option<UBig> {
    match (text.split_once('\''), text.get(..2)) {
        (Some((radix, rest)), _) => {
            digits(rest, radix.parse().ok().filter(|radix| (2..=36).contains(radix))?)
        }
        (_, Some("0x")) => digits(&text[2..], 16),
        (_, Some("0o")) => digits(&text[2..], 8),
        (_, Some("0b")) => digits(&text[2..], 2),
        _ => digits(text, 10),
    }
}

/// Groups of digits may be parted by `_`, or by one space.
fn digits(text: &str, radix: u32) -> Option<UBig> {
    let groups = text.split('_').enumerate();
    let groups = groups.map(|(at, group)| if at > 0 { group.trim_start() } else { group });
    let mut all = String::new();
    for group in groups.flat_map(|group| group.split(' ')) {
        if group.is_empty() || !group.chars().all(|digit| digit.is_digit(radix)) {
            return None;
        }
        all.push_str(group);
    }
    UBig::from_str_radix(&all, radix).ok()
}

fn float(text: &str) -> Option<f64> {
    match text {
        "1.0Inf" => return Some(f64::INFINITY),
        "1.5NaN" => return Some(f64::NAN),
        _ => {}
    }
    let has_digit_after_point = text
        .split_once('.')
        .is_none_or(|(_, fraction)| fraction.starts_with(|first: char| first.is_ascii_digit()));
    text.parse().ok().filter(|value: &f64| has_digit_after_point && value.is_finite())
}
