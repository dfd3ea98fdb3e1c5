//! Propositional literals.

use std::ops::Not;

/// Twice a variable's number, plus one if it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Lit(pub(super) u32);

impl Lit {
    /// The first variable of a [`Cdcl`](super::Cdcl) solver is always true.
    pub const TRUE: Lit = Lit(0);
    pub const FALSE: Lit = Lit(1);

    pub fn of(variable: usize) -> Lit {
        Lit(2 * variable as u32)
    }

    /// The variable this many after this one.
    pub fn offset(self, by: usize) -> Lit {
        Lit(self.0 + 2 * by as u32)
    }

    #[inline]
    pub fn variable(self) -> usize {
        self.0 as usize >> 1
    }

    /// Dense, and different for the two signs.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline]
    pub fn signed(self, is_positive: bool) -> Lit {
        Lit(self.0 ^ u32::from(!is_positive))
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}
