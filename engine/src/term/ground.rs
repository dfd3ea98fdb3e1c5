//! Hash-consed ground terms: equal terms have equal ids. Nothing here recurses on a term's depth.

use std::cmp::Ordering;
use std::fmt::Write;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::{IdTable, Name, hash_words, write_name, write_string};

/// An interned name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Symbol(pub u32);

impl Symbol {
    pub const NIL: Symbol = Symbol(0);
    pub const CONS: Symbol = Symbol(1);
}

/// Odd ids are 31-bit integers, held in the id itself. Even ids are twice an index into the store.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TermId(pub u32);

impl TermId {
    /// The id of no term.
    pub const NONE: TermId = TermId(u32::MAX - 1);
    pub const NIL: TermId = TermId(0);

    #[inline]
    pub fn is_small_integer(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    fn small_integer(self) -> Option<i64> {
        self.is_small_integer().then(|| i64::from(self.0 as i32 >> 1))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ground<'a> {
    Integer(i64),
    String(Symbol),
    /// A constant has no arguments.
    Function(Symbol, &'a [TermId]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Node {
    Integer(i64),
    String(Symbol),
    Function { symbol: Symbol, start: u32, arity: u32, size: u16 },
}

#[derive(Clone, Debug)]
pub(crate) struct Terms {
    names: Vec<Name>,
    symbols: IdTable,
    nodes: Vec<Node>,
    arguments: Vec<TermId>,
    table: IdTable,
}

/// Shared subterms can make a term's text exponentially longer than the term, so text is cut here.
const MAX_TEXT: usize = 1 << 24;

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self {
            names: Vec::new(),
            symbols: IdTable::default(),
            nodes: Vec::new(),
            arguments: Vec::new(),
            table: IdTable::default(),
        };
        terms.symbol("[]");
        terms.symbol("[|]");
        terms.function(Symbol::NIL, &[]);
        terms
    }
}

impl Terms {
    pub fn symbol(&mut self, name: &str) -> Symbol {
        let bits = FxBuildHasher.hash_one(name);
        let hash = hash_words(bits as u32, [(bits >> 32) as u32]);
        if let Some(number) = self.symbols.find(hash, |number| self.names[number as usize] == name)
        {
            return Symbol(number);
        }
        let symbol = Symbol(self.names.len() as u32);
        self.names.push(name.into());
        self.symbols.insert(hash, symbol.0);
        symbol
    }

    pub fn name(&self, symbol: Symbol) -> &Name {
        &self.names[symbol.0 as usize]
    }

    #[inline]
    pub fn integer(&mut self, value: i64) -> TermId {
        if (-(1 << 30)..1 << 30).contains(&value) {
            return TermId((value as u32) << 1 | 1);
        }
        self.leaf(Node::Integer(value), hash_words(0, [value as u32, (value >> 32) as u32]))
    }

    pub fn string(&mut self, text: Symbol) -> TermId {
        self.leaf(Node::String(text), hash_words(1, [text.0]))
    }

    pub fn function(&mut self, symbol: Symbol, arguments: &[TermId]) -> TermId {
        let hash = hash_words(symbol.0, arguments.iter().map(|argument| argument.0));
        let wanted = Ground::Function(symbol, arguments);
        if let Some(id) = self.table.find(hash, |id| self.get(TermId(id)) == wanted) {
            return TermId(id);
        }
        let start = self.arguments.len() as u32;
        self.arguments.extend_from_slice(arguments);
        let size =
            arguments.iter().fold(1, |size, &argument| self.size(argument).saturating_add(size));
        self.add(Node::Function { symbol, start, arity: arguments.len() as u32, size }, hash)
    }

    /// The number of symbols in the term, as far as that fits. An integer counts its digits.
    pub fn size(&self, term: TermId) -> u16 {
        match (self.as_integer(term), self.nodes.get(term.0 as usize >> 1)) {
            (Some(value), _) => 1 + value.unsigned_abs().checked_ilog10().unwrap_or(0) as u16,
            (None, Some(Node::Function { size, .. })) => *size,
            _ => 1,
        }
    }

    fn leaf(&mut self, node: Node, hash: u32) -> TermId {
        match self.table.find(hash, |id| self.nodes[id as usize >> 1] == node) {
            Some(id) => TermId(id),
            None => self.add(node, hash),
        }
    }

    fn add(&mut self, node: Node, hash: u32) -> TermId {
        let id = (self.nodes.len() as u32) << 1;
        self.nodes.push(node);
        self.table.insert(hash, id);
        TermId(id)
    }

    #[inline]
    pub fn get(&self, term: TermId) -> Ground<'_> {
        if let Some(value) = term.small_integer() {
            return Ground::Integer(value);
        }
        match self.nodes[term.0 as usize >> 1] {
            Node::Integer(value) => Ground::Integer(value),
            Node::String(text) => Ground::String(text),
            Node::Function { symbol, start, arity, .. } => {
                Ground::Function(symbol, &self.arguments[start as usize..][..arity as usize])
            }
        }
    }

    #[inline]
    pub fn as_integer(&self, term: TermId) -> Option<i64> {
        match self.get(term) {
            Ground::Integer(value) => Some(value),
            _ => None,
        }
    }

    /// Clingo's order: integers, constants, strings, then compounds by arity, name and arguments.
    #[inline]
    pub fn compare(&self, left: TermId, right: TermId) -> Ordering {
        match (left.small_integer(), right.small_integer()) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => self.compare_stored(left, right),
        }
    }

    fn compare_stored(&self, mut left: TermId, mut right: TermId) -> Ordering {
        let rank = |term| match term {
            Ground::Integer(value) => (0, value, ""),
            Ground::Function(symbol, []) => (1, 0, self.name(symbol).as_str()),
            Ground::String(text) => (2, 0, self.name(text).as_str()),
            Ground::Function(symbol, arguments) => {
                (3, arguments.len() as i64, self.name(symbol).as_str())
            }
        };
        while left != right {
            let (first, second) = (self.get(left), self.get(right));
            let order = rank(first).cmp(&rank(second));
            let (Ordering::Equal, Ground::Function(_, first), Ground::Function(_, second)) =
                (order, first, second)
            else {
                return order;
            };
            let mut pairs = first.iter().copied().zip(second.iter().copied());
            (left, right) = pairs.find(|(one, other)| one != other).unwrap_or_default();
        }
        Ordering::Equal
    }

    /// Compares argument lists of one length.
    pub fn compare_all(&self, left: &[TermId], right: &[TermId]) -> Ordering {
        let differing = left.iter().zip(right).find(|(one, other)| one != other);
        differing.map_or(Ordering::Equal, |(&one, &other)| self.compare(one, other))
    }

    /// Appends the term as clingo prints it, and lists as `[1,2]`.
    pub fn write(&self, out: &mut String, term: TermId) {
        enum Piece {
            Term(TermId),
            Tail(TermId),
            Mark(char),
        }
        let limit = out.len() + MAX_TEXT;
        let mut pieces = smallvec::SmallVec::<[Piece; 16]>::from_iter([Piece::Term(term)]);
        while let Some(piece) = pieces.pop() {
            if out.len() > limit {
                return out.push('…');
            }
            // Writing to a `String` cannot fail.
            let _ = match piece {
                Piece::Mark(mark) => out.write_char(mark),
                Piece::Tail(TermId::NIL) => out.write_char(']'),
                Piece::Tail(tail) => match self.get(tail) {
                    Ground::Function(Symbol::CONS, &[item, rest]) => {
                        pieces.extend([Piece::Tail(rest), Piece::Term(item)]);
                        out.write_char(',')
                    }
                    _ => {
                        pieces.extend([Piece::Mark(']'), Piece::Term(tail)]);
                        out.write_char('|')
                    }
                },
                Piece::Term(term) => match self.get(term) {
                    Ground::Integer(value) => write!(out, "{value}"),
                    Ground::String(text) => write_string(out, self.name(text)),
                    Ground::Function(Symbol::CONS, &[item, rest]) => {
                        pieces.extend([Piece::Tail(rest), Piece::Term(item)]);
                        out.write_char('[')
                    }
                    Ground::Function(symbol, arguments) => {
                        pieces.extend(arguments.first().map(|_| Piece::Mark(')')));
                        for (at, &argument) in arguments.iter().enumerate().rev() {
                            let before = if at == 0 { '(' } else { ',' };
                            pieces.extend([Piece::Term(argument), Piece::Mark(before)]);
                        }
                        write_name(out, self.name(symbol))
                    }
                },
            };
        }
    }

    pub fn text(&self, term: TermId) -> String {
        let mut out = String::new();
        self.write(&mut out, term);
        out
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..])
            + size_of_val(&self.arguments[..])
            + size_of_val(&self.names[..])
            + self.symbols.bytes()
            + self.table.bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn apply(terms: &mut Terms, name: &str, arguments: &[TermId]) -> TermId {
        let symbol = terms.symbol(name);
        terms.function(symbol, arguments)
    }

    #[test]
    fn terms_are_ordered_as_clingo_orders_them() {
        let mut terms = Terms::default();
        let one = terms.integer(1);
        let text = terms.symbol("a");
        let ascending = [
            terms.integer(i64::MIN),
            terms.integer(-1),
            one,
            terms.integer(1 << 40),
            apply(&mut terms, "b", &[]),
            apply(&mut terms, "c", &[]),
            terms.string(text),
            apply(&mut terms, "z", &[one]),
            apply(&mut terms, "f", &[one, one]),
            apply(&mut terms, "f", &[one, TermId::NIL]),
        ];
        for (at, &left) in ascending.iter().enumerate() {
            for (other, &right) in ascending.iter().enumerate() {
                assert_eq!(terms.compare(left, right), at.cmp(&other));
            }
        }
    }

    #[test]
    fn a_million_levels_print_and_compare() {
        let mut terms = Terms::default();
        let mut nest =
            |start| (0..1_000_000).fold(start, |term, _| apply(&mut terms, "s", &[term]));
        let (deep, other) = (nest(TermId::NIL), nest(TermId(1)));
        assert_eq!(terms.compare(other, deep), Ordering::Less);
        assert_eq!(terms.text(deep).len(), 3_000_002);
    }

    #[test]
    fn lists_and_odd_names_print_as_they_are_read() {
        let mut terms = Terms::default();
        let city = apply(&mut terms, "New 'York", &[]);
        let closed = terms.function(Symbol::CONS, &[city, TermId::NIL]);
        let open = terms.function(Symbol::CONS, &[closed, city]);
        assert_eq!(terms.text(open), r"[['New \'York']|'New \'York']");
    }
}
