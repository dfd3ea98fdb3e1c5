//! The ground atoms, by predicate in the order of their derivation, and the indexes on them.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::values::Values;
use crate::budget::{Budget, Stop};
use crate::program::Predicate;
use crate::term::{Grid, IdTable, TermId, hash_words};

pub(crate) type AtomId = u32;

/// How sparse a grid may be. At this, it takes about the memory of a hash table.
const CELLS_PER_ATOM: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum State {
    /// Named under `not`, and not derived.
    Named,
    Possible,
    Fact,
}

#[derive(Clone, Copy)]
struct Atom {
    predicate: u32,
    start: u32,
    /// Its place among the rows, once it is derived.
    row: u32,
}

pub(crate) struct Relation {
    pub predicate: Predicate,
    /// Whether the grounder made it up. No model shows it.
    pub is_hidden: bool,
    pub rows: Vec<AtomId>,
    /// Whether rules may still add to it.
    pub is_open: bool,
    pub is_recursive: bool,
    /// Whether it recurs through `not` or an aggregate, so that the choices may not determine it.
    pub is_guessed: bool,
    /// Each atom, derived or not, is in the grid or else in the table.
    grid: Grid,
    table: IdTable,
}

impl Relation {
    fn new(predicate: Predicate, is_hidden: bool) -> Self {
        let (rows, is_open, is_recursive, is_guessed, grid, table) = Default::default();
        Self { predicate, is_hidden, rows, is_open, is_recursive, is_guessed, grid, table }
    }

    fn table_bytes(&self) -> usize {
        self.grid.bytes() + self.table.bytes()
    }
}

/// The number of an argument, then of an argument of that, and so on.
pub(crate) type Path = SmallVec<[u32; 4]>;

struct Index {
    predicate: usize,
    paths: Vec<Path>,
    /// How many rows of the relation are indexed.
    seen: usize,
    /// By the hash of the values at the paths, so a row that is found must still be matched.
    buckets: FxHashMap<u32, u32>,
}

#[derive(Default)]
pub(crate) struct Atoms {
    pub relations: Vec<Relation>,
    numbers: FxHashMap<Predicate, usize>,
    atoms: Vec<Atom>,
    /// Apart from `atoms`, since most look-ups need nothing else and this fits a cache better.
    states: Vec<State>,
    arguments: Vec<TermId>,
    /// Of the grids and tables of all relations.
    table_bytes: usize,
    indexes: Vec<Index>,
    index_numbers: FxHashMap<(usize, Vec<Path>), usize>,
    /// The rows of each key of each index, in order.
    buckets: Vec<SmallVec<[u32; 4]>>,
    indexed_rows: usize,
}

#[inline]
fn hash(values: &[TermId]) -> u32 {
    hash_words(0, values.iter().map(|value| value.0))
}

impl Atoms {
    pub fn predicate(&mut self, predicate: Predicate) -> usize {
        *self.numbers.entry(predicate).or_insert_with_key(|predicate| {
            self.relations.push(Relation::new(predicate.clone(), false));
            self.relations.len() - 1
        })
    }

    /// A new predicate that no model shows. Its name is its number.
    pub fn hidden_predicate(&mut self, arity: usize) -> usize {
        let number = self.relations.len();
        self.relations.push(Relation::new(Predicate::new(number.to_string(), arity), true));
        number
    }

    pub fn number(&self, predicate: &Predicate) -> Option<usize> {
        self.numbers.get(predicate).copied()
    }

    pub fn count(&self) -> usize {
        self.atoms.len()
    }

    #[inline]
    pub fn state(&self, atom: AtomId) -> State {
        self.states[atom as usize]
    }

    /// The atom's place in its relation, or `u32::MAX` if it is not derived.
    #[inline]
    pub fn row(&self, atom: AtomId) -> u32 {
        self.atoms[atom as usize].row
    }

    #[inline]
    pub fn relation(&self, atom: AtomId) -> &Relation {
        &self.relations[self.atoms[atom as usize].predicate as usize]
    }

    /// The number of its relation.
    pub fn predicate_of(&self, atom: AtomId) -> usize {
        self.atoms[atom as usize].predicate as usize
    }

    pub fn relation_mut(&mut self, atom: AtomId) -> &mut Relation {
        &mut self.relations[self.atoms[atom as usize].predicate as usize]
    }

    #[inline]
    pub fn arguments(&self, atom: AtomId) -> &[TermId] {
        let start = self.atoms[atom as usize].start as usize;
        &self.arguments[start..][..self.relation(atom).predicate.arity]
    }

    #[inline(always)]
    pub fn find(&self, predicate: usize, arguments: &[TermId]) -> Option<AtomId> {
        let relation = &self.relations[predicate];
        relation.grid.find(arguments.iter().copied()).unwrap_or_else(|| {
            relation.table.find(hash(arguments), |atom| {
                let stored = &self.arguments[self.atoms[atom as usize].start as usize..];
                stored.iter().zip(arguments).all(|(one, other)| one == other)
            })
        })
    }

    #[inline]
    pub fn intern(&mut self, predicate: usize, arguments: &[TermId]) -> AtomId {
        self.find(predicate, arguments).unwrap_or_else(|| self.add(predicate, arguments))
    }

    #[inline]
    fn add(&mut self, predicate: usize, arguments: &[TermId]) -> AtomId {
        let (atom, start) = (self.atoms.len() as AtomId, self.arguments.len() as u32);
        self.arguments.extend(arguments.iter().copied());
        self.atoms.push(Atom { predicate: predicate as u32, start, row: u32::MAX });
        self.states.push(State::Named);
        if !self.relations[predicate].grid.insert(atom, arguments) {
            self.add_outside_grid(predicate, atom, arguments);
        }
        atom
    }

    fn add_outside_grid(&mut self, predicate: usize, atom: AtomId, arguments: &[TermId]) {
        let relation = &mut self.relations[predicate];
        // The grid has already counted the atom.
        self.table_bytes -= relation.table_bytes() - size_of::<AtomId>();
        let grid = &mut relation.grid;
        // A refit visits every atom, so it waits until a fair share of them would gain.
        if grid.is_due() && 8 * grid.loose().len() >= grid.count {
            let start = |atom| self.atoms[atom as usize].start as usize;
            grid.refit(CELLS_PER_ATOM, |atom| &self.arguments[start(atom)..][..arguments.len()]);
        }
        if grid.loose().is_empty() {
            relation.table = IdTable::default();
        } else {
            relation.table.insert(hash(arguments), atom);
        }
        self.table_bytes += relation.table_bytes();
    }

    /// Makes the atom possible, or a fact. It never lowers its state.
    #[inline]
    pub fn derive(&mut self, atom: AtomId, state: State) {
        let known = &mut self.states[atom as usize];
        if *known == State::Named {
            let record = &mut self.atoms[atom as usize];
            let rows = &mut self.relations[record.predicate as usize].rows;
            record.row = rows.len() as u32;
            rows.push(atom);
        }
        *known = state.max(*known);
    }

    /// Makes a fact of each atom that holds, and takes all others out of the rows.
    pub fn settle(&mut self, holds: &[bool]) {
        self.states.fill(State::Named);
        self.atoms.iter_mut().for_each(|atom| atom.row = u32::MAX);
        (self.indexes, self.index_numbers, self.buckets, self.indexed_rows) = Default::default();
        for predicate in 0..self.relations.len() {
            for atom in std::mem::take(&mut self.relations[predicate].rows) {
                if holds[atom as usize] {
                    self.derive(atom, State::Fact);
                }
            }
        }
    }

    pub fn index(&mut self, predicate: usize, paths: Vec<Path>) -> usize {
        *self.index_numbers.entry((predicate, paths)).or_insert_with_key(|(_, paths)| {
            let (paths, buckets) = (paths.clone(), FxHashMap::default());
            self.indexes.push(Index { predicate, paths, seen: 0, buckets });
            self.indexes.len() - 1
        })
    }

    /// The number of the bucket with every row that has these values at the index's paths.
    #[inline]
    pub fn look_up(
        &mut self,
        index: usize,
        key: &[TermId],
        values: &Values,
        budget: &Budget,
    ) -> Result<Option<u32>, Stop> {
        while self.indexes[index].seen < self.relations[self.indexes[index].predicate].rows.len() {
            budget.tick_holding(|| self.bytes())?;
            self.index_next_row(index, values);
        }
        Ok(self.indexes[index].buckets.get(&hash(key)).copied())
    }

    fn index_next_row(&mut self, index: usize, values: &Values) {
        let Index { predicate, ref paths, seen: row, .. } = self.indexes[index];
        let arguments = self.arguments(self.relations[predicate].rows[row]);
        let follow = |path: &Path| {
            let inner = |term, &at: &u32| values.arguments(term).get(at as usize).copied();
            path[1..].iter().try_fold(arguments[path[0] as usize], inner)
        };
        let key: Option<SmallVec<[TermId; 8]>> = paths.iter().map(follow).collect();
        self.indexes[index].seen += 1;
        if let Some(key) = key {
            let bucket = *self.indexes[index].buckets.entry(hash(&key)).or_insert_with(|| {
                self.buckets.push(SmallVec::new());
                self.buckets.len() as u32 - 1
            });
            self.buckets[bucket as usize].push(row as u32);
            self.indexed_rows += 1;
        }
    }

    #[inline]
    pub fn bucket(&self, bucket: u32) -> &[u32] {
        &self.buckets[bucket as usize]
    }

    /// Whether atom ids or argument offsets are about to overflow.
    pub fn is_full(&self) -> bool {
        self.atoms.len() >= 1 << 28 || self.arguments.len() >= 1 << 31
    }

    pub fn bytes(&self) -> usize {
        self.atoms.capacity() * (size_of::<Atom>() + size_of::<State>() + size_of::<AtomId>())
            + self.arguments.capacity() * size_of::<TermId>()
            + self.table_bytes
            + 56 * self.buckets.len()
            + 6 * self.indexed_rows
            + 300 * self.relations.len()
    }
}
