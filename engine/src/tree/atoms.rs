//! Every ground atom that the search has met, hash-consed, with what the branch knows of it.
//!
//! An atom's state lies beside its arguments, so that one cache line serves a lookup.
//! Atoms are never removed: leaving a branch only resets their state.

use super::ids::{AtomId, NONE, TrailIndex};
use super::key_column::KeyColumn;
use super::subset::{Cell, Domain, Subsets};
use crate::term::{Grid, IdTable, TermId, hash_words};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Unknown,
    Derived,
    Absent,
    /// In the model, if there is one, but not yet derived.
    Required,
}

/// A state, and the event that last changed the atom.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Status(u32);

impl Status {
    pub fn new(state: State, position: TrailIndex) -> Self {
        Self(position << 2 | state as u32)
    }

    #[inline]
    pub fn state(self) -> State {
        match self.0 & 3 {
            0 => State::Unknown,
            1 => State::Derived,
            2 => State::Absent,
            _ => State::Required,
        }
    }

    #[inline]
    pub fn position(self) -> TrailIndex {
        self.0 >> 2
    }
}

/// What the atoms of one predicate have in common.
#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    /// The number of term arguments.
    pub arity: usize,
    pub domains: Box<[Domain]>,
    pub opposite: Option<usize>,
    pub component: usize,
}

/// How sparse a grid may be.
const CELLS_PER_ATOM: usize = 16;

const PREDICATE: usize = 0;
const STATUS: usize = 1;
const OCCURRENCE: usize = 2;
/// The opposite atom, or the start of a constraint atom's cells.
const LINK: usize = 3;
const HEADER: usize = 4;

#[derive(Debug, Default)]
pub(super) struct Atoms {
    pub layouts: Vec<Layout>,
    pub subsets: Subsets,
    records: Vec<TermId>,
    /// For each predicate. An atom is in its grid, or else its key column, or else the table.
    grids: Vec<Grid>,
    columns: Vec<KeyColumn>,
    grid_bytes: usize,
    table: IdTable,
}

#[inline]
fn hash(predicate: usize, arguments: &[TermId]) -> u32 {
    hash_words(predicate as u32, arguments.iter().map(|argument| argument.0))
}

impl Atoms {
    pub fn new(layouts: Vec<Layout>) -> Self {
        Self {
            grids: layouts.iter().map(|_| Grid::default()).collect(),
            columns: layouts.iter().map(|_| KeyColumn::default()).collect(),
            layouts,
            ..Self::default()
        }
    }

    #[inline(always)]
    pub fn grid(&self, predicate: usize) -> &Grid {
        &self.grids[predicate]
    }

    #[inline]
    pub fn find(&self, predicate: usize, arguments: &[TermId]) -> Option<AtomId> {
        if let Some(found) = self.grids[predicate].find(arguments.iter().copied()) {
            return found.map(AtomId);
        }
        let is_key = |id| {
            let record = &self.records[id as usize..];
            record[PREDICATE].0 as usize == predicate
                && record[HEADER..].iter().zip(arguments).all(|(one, other)| one == other)
        };
        match self.columns[predicate].first(arguments) {
            Some(first) if first.is_none_or(|atom| is_key(atom.0)) => first,
            _ => self.table.find(hash(predicate, arguments), is_key).map(AtomId),
        }
    }

    #[inline]
    pub fn intern(&mut self, predicate: usize, arguments: &[TermId]) -> AtomId {
        self.find(predicate, arguments).unwrap_or_else(|| self.add(predicate, arguments))
    }

    fn add(&mut self, predicate: usize, arguments: &[TermId]) -> AtomId {
        let layout = &self.layouts[predicate];
        if let Some(opposite) = layout.opposite {
            let second = self.records.len() + HEADER + arguments.len();
            let atom = self.push(predicate, arguments, second as u32);
            self.push(opposite, arguments, atom.0);
            return atom;
        }
        let cells = self.subsets.allocate(&layout.domains);
        self.push(predicate, arguments, cells as u32)
    }

    fn push(&mut self, predicate: usize, arguments: &[TermId], link: u32) -> AtomId {
        let id = self.records.len() as u32;
        self.records.extend([predicate as u32, 0, NONE, link].map(TermId));
        self.records.extend_from_slice(arguments);
        if !self.grids[predicate].insert(id, arguments) {
            if !self.columns[predicate].insert(AtomId(id), arguments) {
                self.table.insert(hash(predicate, arguments), id);
            }
            self.grid_bytes += size_of::<AtomId>();
            if self.grids[predicate].is_due() {
                self.refit(predicate, arguments.len());
            }
        }
        AtomId(id)
    }

    #[cold]
    fn refit(&mut self, predicate: usize, arity: usize) {
        let (grid, column) = (&mut self.grids[predicate], &mut self.columns[predicate]);
        let arguments = |id: u32| &self.records[id as usize + HEADER..][..arity];
        self.grid_bytes -= grid.bytes() + column.bytes();
        grid.refit(CELLS_PER_ATOM, arguments);
        let old = std::mem::replace(column, KeyColumn::choose(grid.loose(), arguments));
        for &id in grid.loose() {
            let (atom, key) = (AtomId(id), arguments(id));
            if !column.insert(atom, key) && old.first(key) == Some(Some(atom)) {
                self.table.insert(hash(predicate, key), id);
            }
        }
        self.grid_bytes += grid.bytes() + column.bytes();
    }

    #[inline]
    fn field(&self, atom: AtomId, field: usize) -> u32 {
        self.records[atom.0 as usize + field].0
    }

    #[inline]
    pub fn predicate(&self, atom: AtomId) -> usize {
        self.field(atom, PREDICATE) as usize
    }

    #[inline]
    pub fn layout(&self, atom: AtomId) -> &Layout {
        &self.layouts[self.predicate(atom)]
    }

    #[inline]
    pub fn argument(&self, atom: AtomId, at: usize) -> TermId {
        TermId(self.field(atom, HEADER + at))
    }

    #[inline]
    pub fn arguments(&self, atom: AtomId) -> &[TermId] {
        &self.records[atom.0 as usize + HEADER..][..self.layout(atom).arity]
    }

    #[inline]
    pub fn status(&self, atom: AtomId) -> Status {
        Status(self.field(atom, STATUS))
    }

    #[inline]
    pub fn state(&self, atom: AtomId) -> State {
        self.status(atom).state()
    }

    #[inline]
    pub fn set_status(&mut self, atom: AtomId, status: Status) {
        self.records[atom.0 as usize + STATUS].0 = status.0;
    }

    /// The newest item of a waiting instance that names the atom.
    #[inline]
    pub fn occurrence(&self, atom: AtomId) -> u32 {
        self.field(atom, OCCURRENCE)
    }

    pub fn set_occurrence(&mut self, atom: AtomId, item: u32) {
        self.records[atom.0 as usize + OCCURRENCE].0 = item;
    }

    #[inline]
    pub fn opposite(&self, atom: AtomId) -> Option<AtomId> {
        self.layout(atom).opposite.map(|_| AtomId(self.field(atom, LINK)))
    }

    /// One for each constraint argument.
    #[inline]
    pub fn cells(&self, atom: AtomId) -> impl Iterator<Item = Cell> {
        let start = self.field(atom, LINK) as usize;
        self.layout(atom)
            .domains
            .iter()
            .map(move |&domain| Cell { at: start + domain.offset as usize, domain })
    }

    #[inline(always)]
    pub fn cell(&self, atom: AtomId, argument: usize) -> Cell {
        let domain = self.layout(atom).domains[argument];
        Cell { at: self.field(atom, LINK) as usize + domain.offset as usize, domain }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.records[..]) + self.grid_bytes + self.table.bytes() + self.subsets.bytes()
    }
}
