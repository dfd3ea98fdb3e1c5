//! The names of atoms. A run adds to them while it holds others, so a name never moves.

use std::cell::{Cell, OnceCell, RefCell};

use rustc_hash::FxHashMap;

use crate::term::{Name, Symbol};

#[derive(Debug)]
pub struct Symbols {
    /// Chunk n holds 2^n names.
    chunks: [OnceCell<Box<[OnceCell<Name>]>>; 32],
    numbers: RefCell<hashbrown::HashTable<Symbol>>,
    hidden: RefCell<FxHashMap<Name, Symbol>>,
    count: Cell<u32>,
    text_bytes: Cell<usize>,
}

impl Default for Symbols {
    fn default() -> Self {
        let (chunks, numbers, hidden, count, text_bytes) = Default::default();
        let symbols = Self { chunks, numbers, hidden, count, text_bytes };
        let first = ["[]", "[|]"].map(|name| symbols.symbol(name));
        debug_assert_eq!(first, [Symbol::NIL, Symbol::CONS]);
        symbols
    }
}

impl Symbols {
    pub fn symbol(&self, name: &str) -> Symbol {
        let hash = |name: &str| std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, name);
        let mut numbers = self.numbers.borrow_mut();
        let is_it = |&symbol: &Symbol| self.name(symbol) == name;
        let entry = numbers.entry(hash(name), is_it, |&symbol| hash(self.name(symbol)));
        *entry.or_insert_with(|| self.add(name)).get()
    }

    /// A symbol of the library, which differs from the one that a program gets by this name.
    pub fn hidden(&self, name: &str) -> Symbol {
        *self.hidden.borrow_mut().entry(name.into()).or_insert_with(|| self.add(name))
    }

    #[inline]
    pub fn name(&self, symbol: Symbol) -> &Name {
        let (chunk, offset) = place(symbol);
        let name = self.chunks[chunk].get().and_then(|names| names[offset].get());
        name.expect("a symbol is made only by adding its name")
    }

    pub fn bytes(&self) -> usize {
        self.text_bytes.get() + 2 * size_of::<Name>() * self.count.get() as usize
    }

    fn add(&self, name: &str) -> Symbol {
        let symbol = Symbol(self.count.replace(self.count.get() + 1));
        let (chunk, offset) = place(symbol);
        let names = self.chunks[chunk].get_or_init(|| vec![OnceCell::new(); 1 << chunk].into());
        names[offset].get_or_init(|| name.into());
        self.text_bytes.set(self.text_bytes.get() + name.len());
        symbol
    }
}

#[inline]
fn place(symbol: Symbol) -> (usize, usize) {
    let chunk = (symbol.0 + 1).ilog2() as usize;
    (chunk, symbol.0 as usize + 1 - (1 << chunk))
}
