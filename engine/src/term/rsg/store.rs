//! The rows of all literals, and views into them.

use super::shape::{Cells, ShapeId, Shapes};
use crate::term::{IdTable, Symbol, TermId, hash_words};

/// Equal ids mean equal literals, up to the names of their variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct LiteralId(u32);

/// A literal, or a compound term with a variable in it: a position in a row and in its shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    row: u32,
    shape: u32,
}

/// An argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Ground(TermId),
    Variable(u32),
    Compound(Place),
}

/// In a row, variables take even numbers from here up, which no store of ground terms reaches.
const FIRST_VARIABLE: u32 = 0xe000_0000;

#[inline]
pub(super) fn variable_word(number: u32) -> u32 {
    FIRST_VARIABLE | number << 1
}

#[inline]
pub(super) fn is_variable(word: u32) -> bool {
    word & (FIRST_VARIABLE | 1) == FIRST_VARIABLE
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    shape: ShapeId,
    row: u32,
    variables: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Literals {
    shapes: Shapes,
    rows: Vec<u32>,
    entries: Vec<Entry>,
    table: IdTable,
}

impl Literals {
    pub(super) fn intern(
        &mut self,
        cells: &Cells,
        sizes: &[u32],
        row: &[u32],
        variables: u32,
    ) -> LiteralId {
        let shape = self.shapes.intern(cells, sizes);
        let hash = hash_words(shape.0, row.iter().copied());
        let is_same = |id: u32| {
            let entry = self.entries[id as usize];
            entry.shape == shape && self.rows[entry.row as usize..].starts_with(row)
        };
        LiteralId(self.table.find(hash, is_same).unwrap_or_else(|| {
            let id = self.entries.len() as u32;
            self.entries.push(Entry { shape, row: self.rows.len() as u32, variables });
            self.rows.extend_from_slice(row);
            self.table.insert(hash, id);
            id
        }))
    }

    #[inline]
    pub fn root(&self, literal: LiteralId) -> Place {
        let entry = self.entries[literal.0 as usize];
        Place { row: entry.row, shape: entry.shape.0 }
    }

    /// One more than the highest number of a variable, and so 0 for a ground literal.
    #[inline]
    pub fn variables(&self, literal: LiteralId) -> u32 {
        self.entries[literal.0 as usize].variables
    }

    #[inline]
    pub fn symbol(&self, place: Place) -> Symbol {
        Symbol(self.rows[place.row as usize])
    }

    /// How much of its row the term covers.
    #[inline]
    pub fn size(&self, place: Place) -> u32 {
        self.shapes.size(place.shape)
    }

    #[inline]
    pub fn arguments(&self, place: Place) -> impl Iterator<Item = Part> + '_ {
        let mut cursor = self.cursor(place);
        std::iter::from_fn(move || self.advance(&mut cursor))
    }

    #[inline]
    pub(super) fn cursor(&self, place: Place) -> Cursor {
        let next = Place { row: place.row + 1, shape: place.shape + 1 };
        Cursor { next, end: place.row + self.size(place) }
    }

    #[inline]
    pub(super) fn advance(&self, cursor: &mut Cursor) -> Option<Part> {
        let place = cursor.next;
        if place.row == cursor.end {
            return None;
        }
        let size = self.size(place);
        cursor.next = Place { row: place.row + size, shape: place.shape + size };
        let word = self.rows[place.row as usize];
        Some(match size {
            1 if is_variable(word) => Part::Variable((word - FIRST_VARIABLE) >> 1),
            1 => Part::Ground(TermId(word)),
            _ => Part::Compound(place),
        })
    }

    /// The variables of the term, with repeats, read straight off its row.
    pub fn occurrences(&self, place: Place) -> impl Iterator<Item = u32> + '_ {
        let words = self.row(place).iter().filter(|&&word| is_variable(word));
        words.map(|word| (word - FIRST_VARIABLE) >> 1)
    }

    /// Whether two arguments of one literal are the same term.
    pub(super) fn is_same(&self, left: Part, right: Part) -> bool {
        match (left, right) {
            (Part::Compound(left), Part::Compound(right)) => {
                self.row(left) == self.row(right)
                    && self.shapes.sizes(left.shape) == self.shapes.sizes(right.shape)
            }
            _ => left == right,
        }
    }

    fn row(&self, place: Place) -> &[u32] {
        &self.rows[place.row as usize..][..self.size(place) as usize]
    }

    pub fn bytes(&self) -> usize {
        self.shapes.bytes()
            + size_of_val(&self.rows[..])
            + size_of_val(&self.entries[..])
            + self.table.bytes()
    }
}

/// The arguments of a term that are still to be read. It borrows nothing, so it can be stacked.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor {
    next: Place,
    end: u32,
}
