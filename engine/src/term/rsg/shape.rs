//! The structure of a literal without its symbols, stored once for all literals that have it.

use crate::term::{IdTable, hash_words};

/// A literal read as a list of cells in preorder, two bits a cell: has it a sublist, has it a next
/// cell. A compound argument is a cell whose sublist starts with the function symbol.
#[derive(Clone, Debug, Default)]
pub(super) struct Cells {
    words: Vec<u32>,
    len: usize,
}

impl Cells {
    const PER_WORD: usize = 16;

    pub fn clear(&mut self) {
        self.words.clear();
        self.len = 0;
    }

    #[inline]
    pub fn push(&mut self, has_sublist: bool, has_next: bool) {
        if self.len.is_multiple_of(Self::PER_WORD) {
            self.words.push(0);
        }
        let bits = u32::from(has_sublist) | u32::from(has_next) << 1;
        self.words[self.len / Self::PER_WORD] |= bits << (self.len % Self::PER_WORD * 2);
        self.len += 1;
    }

    #[cfg(test)]
    pub fn text(&self) -> String {
        (0..self.len * 2).map(|at| (self.words[at / 32] >> (at % 32) & 1).to_string()).collect()
    }
}

/// Where a shape's sizes start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ShapeId(pub u32);

/// Each shape is its sizes followed by its cells. The sizes say how much of the row the term at
/// each position covers, so that a walk steps over a subterm without reading its cells.
#[derive(Clone, Debug, Default)]
pub(super) struct Shapes {
    words: Vec<u32>,
    table: IdTable,
}

impl Shapes {
    pub fn intern(&mut self, cells: &Cells, sizes: &[u32]) -> ShapeId {
        let hash = hash_words(sizes[0], cells.words.iter().copied());
        let is_same = |start: u32| {
            let stored = &self.words[start as usize..];
            stored[0] == sizes[0] && stored[sizes.len()..].starts_with(&cells.words)
        };
        ShapeId(self.table.find(hash, is_same).unwrap_or_else(|| {
            let start = self.words.len() as u32;
            self.words.extend_from_slice(sizes);
            self.words.extend_from_slice(&cells.words);
            self.table.insert(hash, start);
            start
        }))
    }

    #[inline]
    pub fn size(&self, at: u32) -> u32 {
        self.words[at as usize]
    }

    /// The sizes of the term at `at` and of all terms inside it.
    pub fn sizes(&self, at: u32) -> &[u32] {
        &self.words[at as usize..][..self.size(at) as usize]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + self.table.bytes()
    }
}
