//! Writes a literal, term by term in preorder.

use super::shape::Cells;
use super::store::{is_variable, variable_word};
use super::{LiteralId, Literals};
use crate::term::{Symbol, TermId, Terms};

const UNSEEN: u32 = u32::MAX;

/// `p(X, f(a))` is `start(p)`, `variable(x)`, `open(f)`, `ground(a)`, `close`, `finish`.
/// Keep one builder for many literals: it then allocates nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Builder {
    row: Vec<u32>,
    sizes: Vec<u32>,
    /// The positions of the compound terms that are not closed yet.
    open: Vec<u32>,
    /// The number given to each key, and the keys that have one.
    numbers: Vec<u32>,
    keys: Vec<u32>,
    variables: u32,
    cells: Cells,
    arguments: Vec<TermId>,
}

impl Builder {
    pub fn start(&mut self, predicate: Symbol) {
        self.keys.drain(..).for_each(|key| self.numbers[key as usize] = UNSEEN);
        self.variables = 0;
        self.row.clear();
        self.sizes.clear();
        self.open.clear();
        self.push(predicate.0);
    }

    #[inline]
    pub fn ground(&mut self, term: TermId) {
        self.push(term.0);
    }

    /// Equal keys are one variable. Keys index a table, so they should be dense.
    #[inline]
    pub fn variable(&mut self, key: u32) {
        if self.numbers.len() <= key as usize {
            self.numbers.resize(key as usize + 1, UNSEEN);
        }
        if self.numbers[key as usize] == UNSEEN {
            self.numbers[key as usize] = self.keys.len() as u32;
            self.keys.push(key);
        }
        self.numbered_variable(self.numbers[key as usize]);
    }

    /// A variable that keeps its number, for the atoms of a clause, which share their variables.
    /// Such a literal has the same id as a variant only if their numbers agree.
    #[inline]
    pub fn numbered_variable(&mut self, number: u32) {
        self.variables = self.variables.max(number + 1);
        self.push(variable_word(number));
    }

    #[inline]
    pub fn open(&mut self, function: Symbol) {
        self.open.push(self.row.len() as u32);
        self.push(function.0);
    }

    /// Ends the term that was opened last. If it is ground, it shrinks to one cell.
    pub fn close(&mut self, terms: &mut Terms) {
        let start = self.open.pop().expect("each close has its open") as usize;
        let mut inside = self.row[start + 1..].iter().zip(&self.sizes[start + 1..]);
        if inside.any(|(&word, &size)| size > 1 || is_variable(word)) {
            self.sizes[start] = (self.row.len() - start) as u32;
            return;
        }
        self.arguments.clear();
        self.arguments.extend(self.row.drain(start + 1..).map(TermId));
        self.sizes.truncate(start + 1);
        self.row[start] = terms.function(Symbol(self.row[start]), &self.arguments).0;
    }

    pub fn finish(&mut self, literals: &mut Literals) -> LiteralId {
        debug_assert!(self.open.is_empty());
        self.sizes[0] = self.row.len() as u32;
        self.find_cells();
        literals.intern(&self.cells, &self.sizes, &self.row, self.variables)
    }

    #[inline]
    fn push(&mut self, word: u32) {
        self.row.push(word);
        self.sizes.push(1);
    }

    fn find_cells(&mut self) {
        self.cells.clear();
        self.cells.push(false, self.row.len() > 1);
        let outer_ends = &mut self.open;
        let mut end = self.sizes[0];
        for (at, &size) in (1..).zip(&self.sizes[1..]) {
            while at == end {
                end = outer_ends.pop().expect("the literal ends last");
            }
            self.cells.push(size > 1, at + size < end);
            if size > 1 {
                self.cells.push(false, true);
                outer_ends.push(std::mem::replace(&mut end, at + size));
            }
        }
    }

    /// The shape of the literal that was finished last, as the paper writes it.
    #[cfg(test)]
    pub(super) fn shape_text(&self) -> String {
        self.cells.text()
    }
}
