//! Integers of any size, with `inf` below them all and `sup` above.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};
use std::rc::Rc;

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::IBig;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Bound {
    Inf,
    Small(i64),
    /// Never one that fits in `Small`.
    Big(Rc<IBig>),
    Sup,
}

use Bound::{Big, Inf, Small, Sup};

pub const ZERO: Bound = Small(0);
pub const ONE: Bound = Small(1);

impl From<IBig> for Bound {
    fn from(value: IBig) -> Self {
        i64::try_from(&value).map_or_else(|_| Big(Rc::new(value)), Small)
    }
}

impl Bound {
    pub fn is_finite(&self) -> bool {
        !matches!(self, Inf | Sup)
    }

    /// For a finite bound.
    pub fn big(&self) -> IBig {
        debug_assert!(self.is_finite());
        match self {
            Small(value) => IBig::from(*value),
            Big(value) => IBig::clone(value),
            Inf | Sup => IBig::ZERO,
        }
    }

    /// The length of a finite bound, without its sign.
    pub fn bits(&self) -> u64 {
        match self {
            Small(value) => u64::from(u64::BITS - value.unsigned_abs().leading_zeros()),
            Big(value) => (&**value).unsigned_abs().bit_len() as u64,
            Inf | Sup => 0,
        }
    }

    pub fn abs(&self) -> Bound {
        if *self < ZERO { -self } else { self.clone() }
    }

    pub fn next(&self) -> Bound {
        self + &ONE
    }

    pub fn previous(&self) -> Bound {
        self - &ONE
    }

    /// The divisor is not zero, and at most one of the two is infinite.
    pub fn divide_down(&self, divisor: &Bound) -> Bound {
        match (self, divisor) {
            (Small(left), Small(right)) if *left != i64::MIN => {
                Small(left / right - i64::from(left % right != 0 && (*left < 0) != (*right < 0)))
            }
            (Inf | Sup, _) => self * divisor,
            (_, Inf | Sup) => Small(if self * divisor < ZERO { -1 } else { 0 }),
            _ => {
                let quotient = Bound::from(self.big() / divisor.big());
                let is_rounded_up =
                    (*self < ZERO) != (*divisor < ZERO) && &quotient * divisor != *self;
                if is_rounded_up { quotient.previous() } else { quotient }
            }
        }
    }

    pub fn divide_up(&self, divisor: &Bound) -> Bound {
        -&(-self).divide_down(divisor)
    }

    pub fn divide_towards_zero(&self, divisor: &Bound) -> Bound {
        if (*self < ZERO) == (*divisor < ZERO) {
            self.divide_down(divisor)
        } else {
            self.divide_up(divisor)
        }
    }

    /// Has the sign of the divisor. Both are finite.
    pub fn modulo(&self, divisor: &Bound) -> Bound {
        self - &(&self.divide_down(divisor) * divisor)
    }

    pub fn gcd(&self, other: &Bound) -> Bound {
        match (self, other) {
            (&ZERO, only) | (only, &ZERO) => only.abs(),
            (&ONE, _) => ONE,
            _ => IBig::from(self.big().gcd(other.big())).into(),
        }
    }

    fn rank(&self) -> i8 {
        match self {
            Inf => -2,
            Big(value) if **value < IBig::ZERO => -1,
            Small(_) => 0,
            Big(_) => 1,
            Sup => 2,
        }
    }
}

impl Ord for Bound {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Small(left), Small(right)) => left.cmp(right),
            (Big(left), Big(right)) => left.cmp(right),
            _ => self.rank().cmp(&other.rank()),
        }
    }
}

impl PartialOrd for Bound {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Neg for &Bound {
    type Output = Bound;

    fn neg(self) -> Bound {
        match self {
            Inf => Sup,
            Sup => Inf,
            Small(value) if *value != i64::MIN => Small(-value),
            _ => (-self.big()).into(),
        }
    }
}

/// `inf` is never added to `sup`.
impl Add for &Bound {
    type Output = Bound;

    #[inline]
    fn add(self, other: &Bound) -> Bound {
        if let (Small(left), Small(right)) = (self, other)
            && let Some(sum) = left.checked_add(*right)
        {
            return Small(sum);
        }
        match (self, other) {
            (Inf | Sup, _) => self.clone(),
            (_, Inf | Sup) => other.clone(),
            _ => (self.big() + other.big()).into(),
        }
    }
}

impl Sub for &Bound {
    type Output = Bound;

    fn sub(self, other: &Bound) -> Bound {
        self.add(&other.neg())
    }
}

impl Mul for &Bound {
    type Output = Bound;

    #[inline]
    fn mul(self, other: &Bound) -> Bound {
        if let (Small(left), Small(right)) = (self, other)
            && let Some(product) = left.checked_mul(*right)
        {
            return Small(product);
        }
        match (self, other) {
            (Small(0), _) | (_, Small(0)) => ZERO,
            _ if self.is_finite() && other.is_finite() => (self.big() * other.big()).into(),
            _ if (*self < ZERO) == (*other < ZERO) => Sup,
            _ => Inf,
        }
    }
}
