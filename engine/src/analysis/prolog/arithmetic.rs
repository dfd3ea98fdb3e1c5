//! Which terms Prolog evaluates, and which it can.

use crate::program::{Term, TermKind};

/// The functions of SWI-Prolog 9, by their number of arguments.
const FUNCTIONS: [&str; 4] = [
    "cputime e epsilon inf infinite max_integer max_tagged_integer min_integer min_tagged_integer nan pi \
     random random_float realtime",
    r"+ - \ abs acos acosh acot acoth asin asinh atan atanh ceil ceiling cos cosh cot denominator erf erfc
      eval exp float float_fractional_part float_integer_part floor integer lgamma log log10 log2 lsb msb
      numerator popcount random rational rationalize round sign sin sinh sqrt succ tan tanh trunc truncate",
    r"* ** + - . / // /\ << >> \/ ^ atan atan2 cmpr copysign div gcd getbit lcm log max maxr min minr mod
      nexttoward plus rdiv rem roundtoward xor",
    "powm",
];

pub(super) fn functions(arity: usize) -> impl Iterator<Item = &'static str> {
    FUNCTIONS.get(arity).into_iter().flat_map(|names| names.split_whitespace())
}

pub(super) fn is_function(name: &str, arity: usize) -> bool {
    matches!((name, arity), ("+" | "-" | "*", 2)) || functions(arity).any(|known| known == name)
}

pub(super) fn is_comparison(name: &str) -> bool {
    matches!(name, "<" | ">" | "=<" | ">=" | "=:=" | "=\\=")
}

/// The arguments that a built-in evaluates.
pub(super) fn evaluated<'a>(name: &str, arguments: &'a [Term]) -> &'a [Term] {
    match arguments {
        [_, _] if name == "is" => &arguments[1..],
        [_, _] if is_comparison(name) => arguments,
        _ => &[],
    }
}

pub(super) fn is_number(term: &Term) -> bool {
    matches!(term.kind, TermKind::Integer(_) | TermKind::Number(_))
}

/// The outermost operator of a term such as `2 * N + 1`, which has only numbers and variables in it.
pub(super) fn operator(term: &Term) -> Option<&str> {
    let TermKind::Function(name, operands) = &term.kind else { return None };
    let is_operator =
        matches!(name.as_str(), "+" | "-" | "*" | "/" | "//" | "mod" | "rem" | "div" | "**");
    (is_operator && operands.len() == 2 && operands.iter().all(is_expression)).then_some(name)
}

fn is_expression(term: &Term) -> bool {
    match &term.kind {
        TermKind::Function(name, operands) => {
            !operands.is_empty()
                && is_function(name, operands.len())
                && operands.iter().all(is_expression)
        }
        _ => is_number(term) || term.as_variable().is_some(),
    }
}
