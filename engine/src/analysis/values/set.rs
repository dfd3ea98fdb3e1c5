//! Sets of values, known by their outermost symbols. All numbers count as one value.

use rustc_hash::FxHashMap;

use crate::term::Name;

const WORDS: usize = 16;

const UNKNOWN: usize = 0;
const NUMBER: usize = 1;
/// Stands for all the symbols that came too late for a bit of their own.
const OTHER_SYMBOL: usize = 2;
const FIRST_SYMBOL: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    /// A constant has no arguments.
    Function(Name, usize),
    String(Name),
}

impl Symbol {
    pub fn name(&self) -> &Name {
        let (Self::Function(name, _) | Self::String(name)) = self;
        name
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Values([u64; WORDS]);

impl Values {
    pub const NONE: Self = Self([0; WORDS]);
    pub const ANY: Self = Self([u64::MAX; WORDS]);
    pub const NUMBERS: Self = Self::only(NUMBER);

    const fn only(bit: usize) -> Self {
        let mut words = [0; WORDS];
        words[bit / 64] = 1 << (bit % 64);
        Self(words)
    }

    fn has(&self, bit: usize) -> bool {
        self.0[bit / 64] >> (bit % 64) & 1 == 1
    }

    pub fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|at| self.0[at] | other.0[at]))
    }

    pub fn intersection(self, other: Self) -> Self {
        Self(std::array::from_fn(|at| self.0[at] & other.0[at]))
    }

    /// Whether it may hold values that the text does not show.
    pub fn is_open(&self) -> bool {
        self.has(UNKNOWN)
    }

    /// Whether there are values, and the text shows them all.
    pub fn is_known(&self) -> bool {
        !self.is_open() && *self != Self::NONE
    }

    pub fn meets(self, other: Self) -> bool {
        self.intersection(other) != Self::NONE
    }

    /// Whether both are known, and share no value.
    pub fn excludes(self, other: Self) -> bool {
        self.is_known() && other.is_known() && !self.meets(other)
    }

    pub fn is_numeric(&self) -> bool {
        *self == Self::NUMBERS
    }

    /// Whether it holds several symbols and no number. One name alone may get a number from `-c`.
    pub fn is_symbolic(&self) -> bool {
        !self.has(NUMBER) && self.0.iter().map(|word| word.count_ones()).sum::<u32>() > 1
    }
}

/// Gives each symbol its bit.
#[derive(Default)]
pub(super) struct Alphabet {
    bits: FxHashMap<Symbol, usize>,
    symbols: Vec<Symbol>,
}

impl Alphabet {
    pub fn add(&mut self, symbol: Symbol) {
        let bit = FIRST_SYMBOL + self.symbols.len();
        if bit < WORDS * 64 && !self.bits.contains_key(&symbol) {
            self.bits.insert(symbol.clone(), bit);
            self.symbols.push(symbol);
        }
    }

    pub fn values(&self, symbol: &Symbol) -> Values {
        Values::only(self.bits.get(symbol).copied().unwrap_or(OTHER_SYMBOL))
    }

    pub fn symbols(&self, values: Values) -> impl Iterator<Item = &Symbol> {
        let numbered = (FIRST_SYMBOL..).zip(&self.symbols);
        numbered.filter(move |&(bit, _)| values.has(bit)).map(|(_, symbol)| symbol)
    }
}
