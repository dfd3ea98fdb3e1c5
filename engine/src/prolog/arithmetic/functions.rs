//! Prolog's arithmetic functions, on numbers of every kind.
//!
//! One operation cannot be interrupted, so a result that would be too large is refused beforehand.

use std::cmp::Ordering;

use dashu_base::{Abs, BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::Number::{self, Float, Integer};
use super::{EvaluationFault, Function, Quick};
use crate::budget::Stop;

pub type Computed = Result<Number, EvaluationFault>;

/// The largest integer has so many bits, which is over a million digits.
const MAX_BITS: usize = 1 << 22;

/// A greatest common divisor takes quadratic time, and each operation on rationals needs one.
const MAX_RATIONAL_BITS: usize = 1 << 19;

const ZERO_DIVISOR: EvaluationFault = EvaluationFault::Evaluation("zero_divisor");
const UNDEFINED: EvaluationFault = EvaluationFault::Evaluation("undefined");

#[derive(Clone, Copy, Debug)]
pub enum General {
    Constant(f64),
    Unary(fn(Number) -> Computed),
    Binary(fn(Number, Number) -> Computed),
    /// A function of floats.
    Real(fn(f64) -> f64),
    PowerModulo,
    Random,
    RandomFloat,
    Time,
}

impl General {
    pub fn arity(self) -> usize {
        match self {
            Self::Constant(_) | Self::RandomFloat | Self::Time => 0,
            Self::Unary(_) | Self::Real(_) | Self::Random => 1,
            Self::Binary(_) => 2,
            Self::PowerModulo => 3,
        }
    }
}

const fn unary(quick: fn(i64, i64) -> Option<i64>, general: fn(Number) -> Computed) -> Function {
    Function::Prolog(Quick::Other(quick), General::Unary(general))
}

const fn binary(quick: Quick, general: fn(Number, Number) -> Computed) -> Function {
    Function::Prolog(quick, General::Binary(general))
}

const fn slow(general: General) -> Function {
    Function::Prolog(Quick::None, general)
}

const fn real(function: fn(f64) -> f64) -> Function {
    slow(General::Real(function))
}

const SAME: fn(i64, i64) -> Option<i64> = |x, _| Some(x);

#[rustfmt::skip]
pub const FUNCTIONS: &[(&str, Function)] = {
    use General::{Binary, Constant, Unary};
    use Quick::Other;
    &[
        ("+", binary(Quick::Add, |x, y| mixed(x, y, |x, y| x + y, |x, y| x + y, |x, y| x + y))),
        ("-", binary(Quick::Subtract, |x, y| mixed(x, y, |x, y| x - y, |x, y| x - y, |x, y| x - y))),
        ("*", binary(Quick::Multiply, multiply)),
        ("/", binary(Other(|x, y| (x.checked_rem(y)? == 0).then(|| x / y)), divide)),
        ("//", binary(Quick::Quotient, |x, y| division(x, y, |x, y| x / y))),
        ("rem", binary(Other(i64::checked_rem), |x, y| division(x, y, |x, y| x % y))),
        ("mod", binary(Quick::Modulo, |x, y| division(x, y, |x, y| modulo(&x, &y)))),
        ("div", binary(
            Other(|x, y| (y > 0).then(|| x.div_euclid(y))),
            |x, y| division(x, y, |x, y| (&x - modulo(&x, &y)) / y),
        )),
        ("rdiv", slow(Binary(|x, y| ratio(exact(x)?, exact(y)?)))),
        ("min", binary(Other(|x, y| Some(x.min(y))), |x, y| Ok(extreme(x, y, Ordering::Less)))),
        ("max", binary(Other(|x, y| Some(x.max(y))), |x, y| Ok(extreme(x, y, Ordering::Greater)))),
        ("gcd", binary(Other(small_gcd), |x, y| Ok(gcd(&integer(x)?, &integer(y)?)?.into()))),
        ("lcm", slow(Binary(lcm))),
        ("/\\", binary(Other(|x, y| Some(x & y)), |x, y| Ok((integer(x)? & integer(y)?).into()))),
        ("\\/", binary(Other(|x, y| Some(x | y)), |x, y| Ok((integer(x)? | integer(y)?).into()))),
        ("xor", binary(Other(|x, y| Some(x ^ y)), |x, y| Ok((integer(x)? ^ integer(y)?).into()))),
        ("<<", binary(
            Other(|x, y| (0..63).contains(&y).then(|| x.checked_mul(1 << y))?),
            |x, y| shift(integer(x)?, integer(y)?),
        )),
        (">>", binary(
            Other(|x, y| (y >= 0).then(|| x >> y.min(63))),
            |x, y| shift(integer(x)?, -integer(y)?),
        )),
        ("^", binary(Other(|x, y| x.checked_pow(y.try_into().ok()?)), power)),
        ("**", binary(Other(|x, y| x.checked_pow(y.try_into().ok()?)), power)),
        ("atan2", slow(Binary(|y, x| float(to_float(&y)?.atan2(to_float(&x)?))))),
        ("atan", slow(Binary(|y, x| float(to_float(&y)?.atan2(to_float(&x)?))))),
        ("copysign", slow(Binary(copy_sign))),
        ("getbit", slow(Binary(|x, y| Ok(Integer(bit(at_least(0, x)?, at_least(0, y)?)))))),
        ("powm", slow(General::PowerModulo)),
        ("+", unary(SAME, Ok)),
        ("eval", unary(SAME, Ok)),
        ("-", unary(|x, _| x.checked_neg(), |x| Ok(negate(x)))),
        ("abs", unary(|x, _| x.checked_abs(), |x| Ok(absolute(x)))),
        ("sign", unary(|x, _| Some(x.signum()), sign)),
        ("\\", unary(|x, _| Some(!x), |x| Ok((!integer(x)?).into()))),
        ("msb", slow(Unary(|x| Ok(Integer(at_least(1, x)?.bit_len() as i64 - 1))))),
        ("lsb", slow(Unary(|x| Ok(Integer(at_least(1, x)?.trailing_zeros().unwrap_or(0) as i64))))),
        ("popcount", slow(Unary(|x| Ok(Integer(at_least(0, x)?.count_ones() as i64))))),
        ("integer", unary(SAME, |x| rounded(x, f64::round, RBig::round))),
        ("round", unary(SAME, |x| rounded(x, f64::round, RBig::round))),
        ("truncate", unary(SAME, |x| rounded(x, f64::trunc, RBig::trunc))),
        ("floor", unary(SAME, |x| rounded(x, f64::floor, RBig::floor))),
        ("ceiling", unary(SAME, |x| rounded(x, f64::ceil, RBig::ceil))),
        ("ceil", unary(SAME, |x| rounded(x, f64::ceil, RBig::ceil))),
        ("float", slow(Unary(|x| to_float(&x).map(Float)))),
        ("float_integer_part", unary(SAME, |x| part(x, f64::trunc, |x| x.trunc().into()))),
        ("float_fractional_part", slow(Unary(|x| part(x, f64::fract, RBig::fract)))),
        ("rational", unary(SAME, |x| x.as_rational().map(Number::from).ok_or(UNDEFINED))),
        ("rationalize", unary(SAME, rationalize)),
        ("numerator", unary(SAME, |x| Ok(exact(x)?.into_parts().0.into()))),
        ("denominator", slow(Unary(|x| Ok(IBig::from(exact(x)?.into_parts().1).into())))),
        ("sqrt", real(f64::sqrt)), ("exp", real(f64::exp)),
        ("log", real(f64::ln)), ("log2", real(f64::log2)), ("log10", real(f64::log10)),
        ("sin", real(f64::sin)), ("cos", real(f64::cos)), ("tan", real(f64::tan)),
        ("asin", real(f64::asin)), ("acos", real(f64::acos)), ("atan", real(f64::atan)),
        ("sinh", real(f64::sinh)), ("cosh", real(f64::cosh)), ("tanh", real(f64::tanh)),
        ("asinh", real(f64::asinh)), ("acosh", real(f64::acosh)), ("atanh", real(f64::atanh)),
        ("pi", slow(Constant(std::f64::consts::PI))),
        ("e", slow(Constant(std::f64::consts::E))),
        ("inf", slow(Constant(f64::INFINITY))),
        ("nan", slow(Constant(f64::NAN))),
        ("epsilon", slow(Constant(f64::EPSILON))),
        ("random", slow(General::Random)),
        ("random_float", slow(General::RandomFloat)),
        ("cputime", slow(General::Time)),
    ]
};

/// SWI-Prolog has these too.
pub const OTHER_FUNCTIONS: &[&str] = &["erf", "erfc", "lgamma", "nexttoward", "roundtoward"];

pub fn float(value: f64) -> Computed {
    match value {
        _ if value.is_finite() => Ok(Float(value)),
        _ if value.is_nan() => Err(UNDEFINED),
        _ => Err(EvaluationFault::Evaluation("float_overflow")),
    }
}

pub fn to_float(number: &Number) -> Result<f64, EvaluationFault> {
    match number {
        Float(value) => Ok(*value),
        _ => float(number.to_float()).map(|number| number.to_float()),
    }
}

fn integer(number: Number) -> Result<IBig, EvaluationFault> {
    number.as_big().ok_or(EvaluationFault::Type("integer", number))
}

fn exact(number: Number) -> Result<RBig, EvaluationFault> {
    fits(number.bits(), MAX_RATIONAL_BITS)?;
    let value = number.as_rational().filter(|_| !number.is_float());
    value.ok_or(EvaluationFault::Type("rational", number))
}

/// An integer that is at least 0, or at least 1.
pub fn at_least(least: u8, number: Number) -> Result<UBig, EvaluationFault> {
    let domain = if least == 0 { "not_less_than_zero" } else { "not_less_than_one" };
    let value = UBig::try_from(integer(number.clone())?).ok();
    value.filter(|value| *value >= least.into()).ok_or(EvaluationFault::Domain(domain, number))
}

fn fits(bits: usize, most: usize) -> Result<(), EvaluationFault> {
    if bits > most { Err(EvaluationFault::Stopped(Stop::Memory)) } else { Ok(()) }
}

/// Applies the operation for the wider of the two kinds.
#[inline]
fn mixed(
    left: Number,
    right: Number,
    on_integers: impl Fn(IBig, IBig) -> IBig,
    on_rationals: impl Fn(RBig, RBig) -> RBig,
    on_floats: impl Fn(f64, f64) -> f64,
) -> Computed {
    if left.is_float() || right.is_float() {
        float(on_floats(to_float(&left)?, to_float(&right)?))
    } else if left.is_integer() && right.is_integer() {
        Ok(on_integers(integer(left)?, integer(right)?).into())
    } else {
        Ok(on_rationals(exact(left)?, exact(right)?).into())
    }
}

fn multiply(left: Number, right: Number) -> Computed {
    fits(left.bits() + right.bits(), MAX_BITS)?;
    mixed(left, right, |x, y| x * y, |x, y| x * y, |x, y| x * y)
}

fn divide(left: Number, right: Number) -> Computed {
    if let Some((left, right)) = left.as_big().zip(right.as_big()) {
        if right.is_zero() {
            return Err(ZERO_DIVISOR);
        } else if (&left % &right).is_zero() {
            return Ok((left / right).into());
        }
    } else if !left.is_float() && !right.is_float() {
        return ratio(exact(left)?, exact(right)?);
    }
    let (left, right) = (to_float(&left)?, to_float(&right)?);
    if right == 0.0 && left != 0.0 && left.is_finite() {
        Err(ZERO_DIVISOR)
    } else {
        float(left / right)
    }
}

fn ratio(left: RBig, right: RBig) -> Computed {
    if right.is_zero() { Err(ZERO_DIVISOR) } else { Ok((left / right).into()) }
}

fn division(left: Number, right: Number, apply: fn(IBig, IBig) -> IBig) -> Computed {
    let (left, right) = (integer(left)?, integer(right)?);
    if right.is_zero() { Err(ZERO_DIVISOR) } else { Ok(apply(left, right).into()) }
}

/// Has the sign of the divisor.
fn modulo(left: &IBig, right: &IBig) -> IBig {
    let rest = left % right;
    if !rest.is_zero() && rest.sign() != right.sign() { rest + right } else { rest }
}

/// Of two that are equal, the float.
fn extreme(left: Number, right: Number, wanted: Ordering) -> Number {
    let takes_left = match left.compare(&right) {
        None => left.to_float().is_nan(),
        Some(Ordering::Equal) if left.is_float() != right.is_float() => left.is_float(),
        Some(_) => left.standard_order(&right) == wanted,
    };
    if takes_left { left } else { right }
}

fn small_gcd(left: i64, right: i64) -> Option<i64> {
    let (mut left, mut right) = (left.unsigned_abs(), right.unsigned_abs());
    while right != 0 {
        (left, right) = (right, left % right);
    }
    left.try_into().ok()
}

fn gcd(left: &IBig, right: &IBig) -> Result<IBig, EvaluationFault> {
    fits(left.bit_len().min(right.bit_len()), MAX_RATIONAL_BITS)?;
    Ok(if right.is_zero() { left.clone().abs() } else { left.gcd(right).into() })
}

fn lcm(left: Number, right: Number) -> Computed {
    let (left, right) = (integer(left)?, integer(right)?);
    if left.is_zero() || right.is_zero() {
        return Ok(Integer(0));
    }
    multiply((&left / gcd(&left, &right)?).abs().into(), right.abs().into())
}

/// To the left, or for a negative count to the right.
fn shift(value: IBig, places: IBig) -> Computed {
    let count = usize::try_from((&places).unsigned_abs()).unwrap_or(usize::MAX);
    if places < IBig::ZERO || value.is_zero() {
        let count = count.min(value.bit_len() + 1);
        return Ok((value >> count).into());
    }
    fits(count.saturating_add(value.bit_len()), MAX_BITS)?;
    Ok((value << count).into())
}

fn bit(value: UBig, place: UBig) -> i64 {
    usize::try_from(place).is_ok_and(|place| value.bit(place)).into()
}

fn power(base: Number, exponent: Number) -> Computed {
    match (&base, base.sign(), exponent.sign()) {
        (_, _, Ordering::Equal) | (Integer(1), ..) => return Ok(Integer(1)),
        (_, Ordering::Equal, Ordering::Less) => return Err(ZERO_DIVISOR),
        (Integer(0), ..) => return Ok(base),
        (Integer(-1), ..) if exponent.is_integer() => {
            return Ok(Integer(if integer(exponent)?.bit(0) { -1 } else { 1 }));
        }
        _ => {}
    }
    if base.is_float() || exponent.is_float() || base.is_integer() && exponent.sign().is_lt() {
        return float(to_float(&base)?.powf(to_float(&exponent)?));
    }
    let count = match exponent {
        Integer(count) => count,
        Number::Big(_) => return Err(EvaluationFault::Stopped(Stop::Memory)),
        _ => return Err(EvaluationFault::Unsupported("a rational exponent")),
    };
    let bits = (base.bits() - 1).max(1).saturating_mul(count.unsigned_abs() as usize);
    if let Some(base) = base.as_big() {
        fits(bits, MAX_BITS)?;
        return Ok(base.pow(count as usize).into());
    }
    fits(bits, MAX_RATIONAL_BITS)?;
    Ok(exact(base)?.pow(count as isize).into())
}

pub fn power_modulo([base, exponent, modulus]: [Number; 3]) -> Computed {
    let (base, exponent) = (at_least(0, base)?, at_least(0, exponent)?);
    let modulus = at_least(1, modulus)?;
    let words = modulus.bit_len() / 64 + 1;
    fits(exponent.bit_len().saturating_mul(words * words), 1 << 29)?;
    let mut result = UBig::ONE % &modulus;
    let base = base % &modulus;
    for place in (0..exponent.bit_len()).rev() {
        result = result.sqr() % &modulus;
        if exponent.bit(place) {
            result = result * &base % &modulus;
        }
    }
    Ok(IBig::from(result).into())
}

fn negate(number: Number) -> Number {
    match number {
        Float(value) => Float(-value),
        _ => number.as_rational().map_or(number, |value| (-value).into()),
    }
}

fn absolute(number: Number) -> Number {
    match number {
        Float(value) => Float(value.abs()),
        _ if number.sign().is_lt() => negate(number),
        _ => number,
    }
}

fn copy_sign(size: Number, sign: Number) -> Computed {
    let size = absolute(size);
    Ok(if sign.to_float().is_sign_negative() { negate(size) } else { size })
}

fn sign(number: Number) -> Computed {
    Ok(match number {
        Float(value) if value.is_nan() => number,
        Float(_) => Float(f64::from(number.sign() as i8)),
        _ => Integer(number.sign() as i64),
    })
}

fn rounded(number: Number, on_float: fn(f64) -> f64, on_rational: fn(&RBig) -> IBig) -> Computed {
    Ok(match number {
        Float(value) if value.abs() < 1e18 => Integer(on_float(value) as i64),
        _ => number.as_rational().map_or(number, |value| on_rational(&value).into()),
    })
}

fn part(number: Number, on_float: fn(f64) -> f64, on_rational: fn(&RBig) -> RBig) -> Computed {
    match number {
        Float(value) => float(on_float(value).copysign(value)),
        _ => Ok(on_rational(&exact(number)?).into()),
    }
}

fn rationalize(number: Number) -> Computed {
    match number {
        Float(value) if value.fract() == 0.0 => rounded(number, f64::trunc, RBig::trunc),
        Float(value) => RBig::simplest_from_f64(value).map(Number::from).ok_or(UNDEFINED),
        _ => Ok(number),
    }
}
