//! One word of the machine's memory: a tag in the low three bits, and a value above them.

use crate::term::Symbol;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cell(u64);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum View {
    Integer(i64),
    /// The address of a variable. One that is unbound points to itself, or is `Watched`.
    Variable(usize),
    /// The address of a `Functor`, which its arguments follow.
    Structure(usize),
    Atom(Symbol),
    Functor(Symbol, usize),
    /// An unbound variable, with the address of the list of literals that wait for it, or
    /// in Prolog of its attributes.
    Watched(usize),
    Float(f64),
    /// A value that does not fit in a cell, by its number in the heap's table.
    Boxed(BoxKind, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoxKind {
    Integer,
    Rational,
    Float,
    String,
}

const TAG_BITS: u32 = 3;
const TAG: u64 = (1 << TAG_BITS) - 1;
const INTEGER: u64 = 0;
const VARIABLE: u64 = 1;
const STRUCTURE: u64 = 2;
const ATOM: u64 = 3;
const FUNCTOR: u64 = 4;
const WATCHED: u64 = 5;
const FLOAT: u64 = 6;
const BOXED: u64 = 7;

/// A float in a cell has its sign last, and this taken off its exponent, which then needs 8 bits.
const EXPONENT_OFFSET: u64 = 896 << 53;

/// Set in a functor once its structure is known to hold no variable.
const GROUND: u64 = 1 << TAG_BITS;
const ARITY_SHIFT: u32 = TAG_BITS + 1;
const SYMBOL_SHIFT: u32 = 32;

impl Cell {
    pub const MAX_ARITY: usize = (1 << (SYMBOL_SHIFT - ARITY_SHIFT)) - 1;
    pub const ZERO: Cell = Cell(0);
    pub const NIL: Cell = Cell::atom(Symbol::NIL);
    pub const CONS: Cell = Cell::functor(Symbol::CONS, 2);

    const fn tagged(tag: u64, value: usize) -> Cell {
        Cell((value as u64) << TAG_BITS | tag)
    }

    #[inline]
    pub fn small(value: i64) -> Option<Cell> {
        let shifted = value << TAG_BITS;
        (shifted >> TAG_BITS == value).then_some(Cell(shifted as u64))
    }

    /// One of the machine's own numbers. It looks like an integer, so collection passes over it.
    #[inline]
    pub const fn count(value: usize) -> Cell {
        Cell::tagged(INTEGER, value)
    }

    #[inline]
    pub const fn variable(address: usize) -> Cell {
        Cell::tagged(VARIABLE, address)
    }

    #[inline]
    pub const fn structure(address: usize) -> Cell {
        Cell::tagged(STRUCTURE, address)
    }

    pub const fn atom(symbol: Symbol) -> Cell {
        Cell::tagged(ATOM, symbol.0 as usize)
    }

    pub const fn functor(symbol: Symbol, arity: usize) -> Cell {
        Cell((symbol.0 as u64) << SYMBOL_SHIFT | (arity as u64) << ARITY_SHIFT | FUNCTOR)
    }

    pub const fn watched(address: usize) -> Cell {
        Cell::tagged(WATCHED, address)
    }

    pub const fn boxed(kind: BoxKind, number: usize) -> Cell {
        Cell::tagged(BOXED, number << 2 | kind as usize)
    }

    /// None unless it is zero, or its size lies between about 1e-38 and 1e38.
    #[inline]
    pub fn float(value: f64) -> Option<Cell> {
        let rotated = value.to_bits().rotate_left(1);
        let packed = if rotated <= 1 { rotated } else { rotated.wrapping_sub(EXPONENT_OFFSET) };
        let fits = rotated <= 1 || (2..1 << (64 - TAG_BITS)).contains(&packed);
        fits.then_some(Cell(packed << TAG_BITS | FLOAT))
    }

    #[inline]
    pub fn view(self) -> View {
        match self.0 & TAG {
            INTEGER => View::Integer(self.0 as i64 >> TAG_BITS),
            VARIABLE => View::Variable(self.value()),
            STRUCTURE => View::Structure(self.value()),
            ATOM => View::Atom(Symbol(self.value() as u32)),
            FUNCTOR => View::Functor(self.symbol(), self.arity()),
            WATCHED => View::Watched(self.value()),
            FLOAT => {
                let packed = self.0 >> TAG_BITS;
                let rotated = if packed <= 1 { packed } else { packed + EXPONENT_OFFSET };
                View::Float(f64::from_bits(rotated.rotate_right(1)))
            }
            _ => {
                let kinds = [BoxKind::Integer, BoxKind::Rational, BoxKind::Float, BoxKind::String];
                View::Boxed(kinds[self.value() & 3], self.value() >> 2)
            }
        }
    }

    /// The address or the count.
    #[inline]
    pub fn value(self) -> usize {
        (self.0 >> TAG_BITS) as usize
    }

    /// The same kind of pointer, to another address.
    pub fn moved_to(self, address: usize) -> Cell {
        Cell::tagged(self.0 & TAG, address)
    }

    #[inline]
    pub fn as_small(self) -> Option<i64> {
        (self.0 & TAG == INTEGER).then_some(self.0 as i64 >> TAG_BITS)
    }

    #[inline]
    pub fn is_variable(self) -> bool {
        self.0 & TAG == VARIABLE
    }

    #[inline]
    pub fn is_structure(self) -> bool {
        self.0 & TAG == STRUCTURE
    }

    #[inline]
    pub fn is_watched(self) -> bool {
        self.0 & TAG == WATCHED
    }

    #[inline]
    pub fn is_functor(self) -> bool {
        self.0 & TAG == FUNCTOR
    }

    #[inline]
    pub fn symbol(self) -> Symbol {
        Symbol((self.0 >> SYMBOL_SHIFT) as u32)
    }

    #[inline]
    pub fn arity(self) -> usize {
        (self.0 as u32 >> ARITY_SHIFT) as usize
    }

    #[inline]
    pub fn is_known_ground(self) -> bool {
        self.0 & GROUND != 0
    }

    pub fn known_ground(self) -> Cell {
        Cell(self.0 | GROUND)
    }

    /// A functor without what is known of its structure.
    #[inline]
    pub fn plain(self) -> Cell {
        Cell(self.0 & !GROUND)
    }
}
