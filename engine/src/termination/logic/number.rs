//! One spelling for each Prolog number that is no 64-bit integer, so that equal numbers unify.

pub enum Number {
    /// A rational that is whole, such as `4r2`.
    Integer(i64),
    Other(String),
}

/// None if the value is too large to work out.
pub fn canonical(written: &str) -> Option<Number> {
    let text: String = written.chars().filter(|&it| it != '_' && !it.is_whitespace()).collect();
    let (sign, text) = match text.strip_prefix('-') {
        Some(rest) => ("-", rest),
        None => ("", text.trim_start_matches('+')),
    };
    let (radix, digits) = match (text.split_once('\''), text.get(..2)) {
        (Some((radix, digits)), _) => {
            (radix.parse().ok().filter(|it| (2..=36).contains(it))?, digits)
        }
        (_, Some("0x")) => (16, &text[2..]),
        (_, Some("0o")) => (8, &text[2..]),
        (_, Some("0b")) => (2, &text[2..]),
        _ => (10, text),
    };
    let magnitude = if radix != 10 {
        u128::from_str_radix(digits, radix).ok()?.to_string()
    } else if let Some((above, below)) = digits.split_once(['r', 'R']) {
        fraction(above.parse().ok()?, below.parse().ok()?)?
    } else if digits.bytes().all(|byte| byte.is_ascii_digit()) {
        digits.trim_start_matches('0').to_owned()
    } else if digits.ends_with("Inf") {
        "1.0Inf".to_owned()
    } else if digits.ends_with("NaN") {
        return Some(Number::Other("1.5NaN".into()));
    } else {
        format!("{:?}", digits.parse::<f64>().ok()?)
    };
    let text = format!("{sign}{magnitude}");
    Some(text.parse().map_or(Number::Other(text), Number::Integer))
}

/// In lowest terms.
fn fraction(above: u128, below: u128) -> Option<String> {
    let (mut divisor, mut rest) = (above, below);
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    match (above.checked_div(divisor)?, below / divisor) {
        (_, 0) => None,
        (whole, 1) => Some(whole.to_string()),
        (above, below) => Some(format!("{above}r{below}")),
    }
}
