//! Prolog's numbers. Each has one form: an integer that fits in 64 bits is never big, and a whole
//! rational is an integer.

use std::cmp::Ordering;
use std::rc::Rc;

use dashu_base::BitTest;
use dashu_int::IBig;
use dashu_ratio::RBig;

#[derive(Clone, Debug)]
pub enum Number {
    Integer(i64),
    Big(Rc<IBig>),
    Rational(Rc<RBig>),
    Float(f64),
}

impl From<IBig> for Number {
    fn from(value: IBig) -> Self {
        i64::try_from(&value).map_or_else(|_| Self::Big(Rc::new(value)), Self::Integer)
    }
}

impl From<RBig> for Number {
    fn from(value: RBig) -> Self {
        if value.is_int() { value.into_parts().0.into() } else { Self::Rational(Rc::new(value)) }
    }
}

impl Number {
    pub fn is_float(&self) -> bool {
        matches!(self, Self::Float(_))
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Self::Integer(_) | Self::Big(_))
    }

    pub fn as_big(&self) -> Option<IBig> {
        match self {
            Self::Integer(value) => Some((*value).into()),
            Self::Big(value) => Some(IBig::clone(value)),
            _ => None,
        }
    }

    /// The exact value, of a finite float too.
    pub fn as_rational(&self) -> Option<RBig> {
        match self {
            Self::Rational(value) => Some(RBig::clone(value)),
            Self::Float(value) => RBig::try_from(*value).ok(),
            integer => integer.as_big().map(RBig::from),
        }
    }

    /// The nearest float, which may be infinite.
    #[inline]
    pub fn to_float(&self) -> f64 {
        match self {
            Self::Integer(value) => *value as f64,
            Self::Float(value) => *value,
            Self::Big(value) => value.to_f64().value(),
            Self::Rational(value) => value.to_f64().value(),
        }
    }

    /// About how many bits it takes.
    pub fn bits(&self) -> usize {
        match self {
            Self::Integer(value) => 64 - value.unsigned_abs().leading_zeros() as usize,
            Self::Float(_) => 64,
            Self::Big(value) => value.bit_len(),
            Self::Rational(value) => value.numerator().bit_len() + value.denominator().bit_len(),
        }
    }

    /// None if one is not a number.
    #[inline]
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => Some(left.cmp(right)),
            (Self::Big(left), Self::Big(right)) => Some(left.cmp(right)),
            (Self::Float(_), _) | (_, Self::Float(_)) => {
                self.to_float().partial_cmp(&other.to_float())
            }
            _ => Some(self.as_rational().cmp(&other.as_rational())),
        }
    }

    pub fn sign(&self) -> Ordering {
        self.compare(&Self::Integer(0)).unwrap_or(Ordering::Greater)
    }

    /// By value. Of two that are equal, a float comes first, and so does `nan` of all.
    pub fn standard_order(&self, other: &Self) -> Ordering {
        let is_number = |number: &Self| !number.to_float().is_nan();
        let by_value = self.compare(other);
        by_value.unwrap_or_else(|| is_number(self).cmp(&is_number(other))).then_with(|| {
            match (self, other) {
                (Self::Float(left), Self::Float(right)) => left.total_cmp(right),
                _ => other.is_float().cmp(&self.is_float()),
            }
        })
    }
}
