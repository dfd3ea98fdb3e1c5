//! Terms as flat rows of tokens in prefix order, so that nothing recurses on their depth.

use rustc_hash::FxHashMap;

use crate::term::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Functor {
    pub symbol: u32,
    pub arity: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RowToken {
    Variable(u32),
    Integer(i64),
    Functor(Functor),
    /// A term of which nothing is known. Clauses have none.
    Opaque(u32),
}

impl RowToken {
    pub fn arity(self) -> usize {
        match self {
            RowToken::Functor(functor) => functor.arity as usize,
            _ => 0,
        }
    }
}

/// Any number of terms, one after another.
pub type Row = Vec<RowToken>;

/// The first term of a row that is not empty, and the rest.
pub fn split_term(row: &[RowToken]) -> (&[RowToken], &[RowToken]) {
    let (mut missing, mut end) = (1, 0);
    while missing > 0 {
        missing = missing - 1 + row[end].arity();
        end += 1;
    }
    row.split_at(end)
}

/// What follows the first term of a row that is not empty.
pub fn skip_term(row: &[RowToken]) -> &[RowToken] {
    let (_, rest) = split_term(row);
    rest
}

pub fn terms(mut row: &[RowToken]) -> impl Iterator<Item = &[RowToken]> {
    std::iter::from_fn(move || {
        let (first, rest) = (!row.is_empty()).then(|| split_term(row))?;
        row = rest;
        Some(first)
    })
}

pub fn variables(row: &[RowToken]) -> impl Iterator<Item = usize> {
    row.iter().filter_map(|token| match token {
        RowToken::Variable(variable) => Some(*variable as usize),
        _ => None,
    })
}

pub fn is_ground(row: &[RowToken]) -> bool {
    variables(row).next().is_none()
}

/// Whether the rows differ in a place where neither has a variable, so that they cannot unify.
pub fn clash(mut left: &[RowToken], mut right: &[RowToken]) -> bool {
    while let (Some(one), Some(other)) = (left.first(), right.first()) {
        (left, right) = match (one, other) {
            (RowToken::Variable(_), _) | (_, RowToken::Variable(_)) => {
                (skip_term(left), skip_term(right))
            }
            _ if one == other => (&left[1..], &right[1..]),
            _ => return true,
        };
    }
    false
}

/// Visits each token of a term with a value that `descend` hands down from functor to argument.
pub fn walk<T: Copy>(
    term: &[RowToken],
    top: T,
    descend: impl Fn(T, Functor, u32) -> T,
    mut visit: impl FnMut(RowToken, T),
) {
    let mut open = smallvec::SmallVec::<[T; 16]>::new();
    for &token in term {
        let value = open.pop().unwrap_or(top);
        visit(token, value);
        if let RowToken::Functor(functor) = token {
            open.extend((0..functor.arity).rev().map(|at| descend(value, functor, at)));
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SymbolKind {
    Name,
    String,
    /// A number that is no 64-bit integer.
    Number,
}

#[derive(Clone, Debug)]
pub struct SymbolTable {
    entries: Vec<(SymbolKind, Name)>,
    numbers: FxHashMap<(SymbolKind, Name), u32>,
}

impl Default for SymbolTable {
    fn default() -> Self {
        let mut symbols = Self { entries: Vec::new(), numbers: FxHashMap::default() };
        for name in ["[]", "[|]", "a"] {
            symbols.token(SymbolKind::Name, name, 0);
        }
        symbols
    }
}

impl SymbolTable {
    pub const NIL: Functor = Functor { symbol: 0, arity: 0 };
    pub const CONS: Functor = Functor { symbol: 1, arity: 2 };
    /// Stands where any ground term would do.
    pub const SOME_CONSTANT: Functor = Functor { symbol: 2, arity: 0 };

    pub fn token(&mut self, sort: SymbolKind, name: &str, arity: usize) -> RowToken {
        let symbol = *self.numbers.entry((sort, name.into())).or_insert_with_key(|key| {
            self.entries.push(key.clone());
            self.entries.len() as u32 - 1
        });
        RowToken::Functor(Functor { symbol, arity: arity as u32 })
    }

    pub fn get(&self, functor: Functor) -> (SymbolKind, &str) {
        let (sort, name) = &self.entries[functor.symbol as usize];
        (*sort, name)
    }

    pub fn iter(&self) -> impl Iterator<Item = (SymbolKind, &str)> {
        self.entries.iter().map(|(sort, name)| (*sort, name.as_str()))
    }
}
