//! The operations of an expression that are not linear, on integers.

use dashu_base::UnsignedAbs;

use super::bound::{Bound, ONE, ZERO};
use super::solver::{Interruption, MOST_BITS, Propagated};

/// One that takes one operand gets it twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Multiply,
    Divide,
    FlooredDivide,
    ExactDivide,
    Modulo,
    Remainder,
    Power,
    Least,
    Greatest,
    Abs,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    HighestBit,
    LowestBit,
    CountBits,
}

impl Operation {
    pub fn named(name: &str, arity: usize) -> Option<Self> {
        Some(match (name, arity) {
            ("*", 2) => Self::Multiply,
            ("//", 2) => Self::Divide,
            ("div", 2) => Self::FlooredDivide,
            ("rdiv", 2) => Self::ExactDivide,
            ("mod", 2) => Self::Modulo,
            ("rem", 2) => Self::Remainder,
            ("^", 2) => Self::Power,
            ("min", 2) => Self::Least,
            ("max", 2) => Self::Greatest,
            ("abs", 1) => Self::Abs,
            ("/\\", 2) => Self::And,
            ("\\/", 2) => Self::Or,
            ("xor", 2) => Self::Xor,
            ("<<", 2) => Self::ShiftLeft,
            (">>", 2) => Self::ShiftRight,
            ("msb", 1) => Self::HighestBit,
            ("lsb", 1) => Self::LowestBit,
            ("popcount", 1) => Self::CountBits,
            _ => return None,
        })
    }

    pub fn divides(self) -> bool {
        use Operation::{Divide, ExactDivide, FlooredDivide, Modulo, Remainder};
        matches!(self, Divide | FlooredDivide | ExactDivide | Modulo | Remainder)
    }

    /// Whether it has no value for some operands.
    pub fn is_partial(self) -> bool {
        self.divides()
            || matches!(self, Self::Power | Self::HighestBit | Self::LowestBit | Self::CountBits)
    }

    /// None if it has no integer value.
    pub fn apply(self, left: &Bound, right: &Bound) -> Propagated<Option<Bound>> {
        let count = |bits: u64| Bound::Small(bits as i64);
        Ok(Some(match self {
            _ if self.divides() && *right == ZERO => return Ok(None),
            Self::Multiply if left.bits() + right.bits() > MOST_BITS => {
                return Err(Interruption::TooLarge);
            }
            Self::Multiply => left * right,
            Self::ExactDivide if left.modulo(right) != ZERO => return Ok(None),
            Self::Divide | Self::ExactDivide => left.divide_towards_zero(right),
            Self::FlooredDivide => left.divide_down(right),
            Self::Modulo => left.modulo(right),
            Self::Remainder => left - &(&left.divide_towards_zero(right) * right),
            Self::Power if *right < ZERO && left.abs() != ONE => return Ok(None),
            Self::Power => power(left, right).ok_or(Interruption::TooLarge)?,
            Self::Least => left.min(right).clone(),
            Self::Greatest => left.max(right).clone(),
            Self::Abs => left.abs(),
            Self::And => (left.big() & right.big()).into(),
            Self::Or => (left.big() | right.big()).into(),
            Self::Xor => (left.big() ^ right.big()).into(),
            Self::ShiftLeft => shift(left, right)?,
            Self::ShiftRight => shift(left, &-right)?,
            Self::HighestBit | Self::LowestBit if *left < ONE => return Ok(None),
            Self::HighestBit => count(left.bits() - 1),
            Self::LowestBit => count(left.big().trailing_zeros().unwrap_or(0) as u64),
            Self::CountBits if *left < ZERO => return Ok(None),
            Self::CountBits => count(left.big().unsigned_abs().count_ones() as u64),
        }))
    }
}

/// None if it is too large. The exponent is negative only for a base of 1 or -1.
pub fn power(base: &Bound, exponent: &Bound) -> Option<Bound> {
    match (base, exponent) {
        (_, &ZERO) | (&ONE, _) => Some(ONE),
        (&ZERO, _) => Some(ZERO),
        _ if !base.is_finite() || !exponent.is_finite() => None,
        (Bound::Small(-1), _) if exponent.modulo(&Bound::Small(2)) == ZERO => Some(ONE),
        (Bound::Small(-1), _) => Some(base.clone()),
        (_, &Bound::Small(times)) if base.bits().checked_mul(times as u64)? <= MOST_BITS => {
            Some(base.big().pow(times as usize).into())
        }
        _ => None,
    }
}

fn shift(value: &Bound, by: &Bound) -> Propagated<Bound> {
    match *by {
        _ if *value == ZERO => Ok(ZERO),
        Bound::Small(by @ 0..) if value.bits() + by as u64 <= MOST_BITS => {
            Ok((value.big() << by as usize).into())
        }
        Bound::Small(by @ ..0) => {
            Ok((value.big() >> by.unsigned_abs().min(value.bits() + 1) as usize).into())
        }
        _ if *by < ZERO => Ok(if *value < ZERO { -&ONE } else { ZERO }),
        _ => Err(Interruption::TooLarge),
    }
}
