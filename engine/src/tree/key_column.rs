//! A direct table for atoms that are too sparse for a grid, but that one argument nearly tells apart.
//!
//! Edges of a tree and values of a function are like that. Unlike hashing, it keeps neighbours
//! together in memory, and an empty cell says at once that an atom is new.

use super::ids::{AtomId, NONE};
use crate::term::TermId;

/// Fewer atoms than this are as quickly hashed.
const FEWEST_ATOMS: usize = 1024;
const CELLS_PER_ATOM: usize = 8;

#[derive(Debug, Default)]
pub(super) struct KeyColumn {
    argument: usize,
    /// For each value of the argument, the first atom that has it.
    cells: Vec<u32>,
}

impl KeyColumn {
    /// An empty one for the argument that tells the most atoms apart, if that is half of them.
    pub fn choose<'a>(atoms: &[u32], arguments: impl Fn(u32) -> &'a [TermId]) -> Self {
        if atoms.len() < FEWEST_ATOMS {
            return Self::default();
        }
        let survey = |argument: usize| {
            let (mut is_taken, mut count, mut end) =
                (vec![false; CELLS_PER_ATOM * atoms.len()], 0, 0);
            for at in atoms.iter().map(|&atom| place(arguments(atom)[argument])) {
                if is_taken.get_mut(at).is_some_and(|taken| !std::mem::replace(taken, true)) {
                    (count, end) = (count + 1, end.max(at + 1));
                }
            }
            (count, end, argument)
        };
        match (0..arguments(atoms[0]).len()).map(survey).max() {
            // It lasts until the atoms have doubled, and their values may double with them.
            Some((count, end, argument)) if 2 * count >= atoms.len() => {
                Self { argument, cells: vec![NONE; 2 * end + FEWEST_ATOMS] }
            }
            _ => Self::default(),
        }
    }

    /// The first atom that agrees on the key. None if the table does not reach that far.
    #[inline]
    pub fn first(&self, arguments: &[TermId]) -> Option<Option<AtomId>> {
        let &atom = self.cells.get(place(*arguments.get(self.argument)?))?;
        Some((atom != NONE).then_some(AtomId(atom)))
    }

    /// Says whether the atom has got a cell.
    pub fn insert(&mut self, atom: AtomId, arguments: &[TermId]) -> bool {
        let cell = arguments.get(self.argument).and_then(|&key| self.cells.get_mut(place(key)));
        cell.filter(|cell| **cell == NONE).map(|cell| *cell = atom.0).is_some()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..])
    }
}

#[inline]
fn place(key: TermId) -> usize {
    key.0 as usize >> 1
}
