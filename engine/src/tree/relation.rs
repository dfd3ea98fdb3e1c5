//! The matched atoms of each predicate, in order, and the indexes that joins have asked for.
//!
//! An index catches up only when it is probed, so one that a join has stopped using costs nothing.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::atoms::Atoms;
use super::ids::{AtomId, NONE};
use super::pattern::Arguments;
use crate::term::{Ground, IdTable, Symbol, TermId, Terms, hash_words};

/// The way to a subterm of an atom: an argument, then an argument of each function below it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Path {
    pub argument: usize,
    pub below: Vec<(Symbol, usize)>,
}

impl Path {
    fn follow(&self, atom: AtomId, atoms: &Atoms, terms: &Terms) -> Option<TermId> {
        let argument = atoms.argument(atom, self.argument);
        self.below.iter().try_fold(argument, |term, &(symbol, at)| match terms.get(term) {
            Ground::Function(functor, arguments) if functor == symbol => arguments.get(at).copied(),
            _ => None,
        })
    }
}

#[derive(Debug, Default)]
struct Index {
    paths: Vec<Path>,
    /// The bucket of each key of one small id. The table has the other keys.
    direct: Vec<u32>,
    table: IdTable,
    /// The key of each bucket, side by side.
    keys: Vec<TermId>,
    buckets: Vec<SmallVec<[AtomId; 4]>>,
    /// For each row that has been indexed, its bucket.
    bucket_of: Vec<u32>,
}

impl Index {
    #[inline]
    fn find(&self, key: &[TermId]) -> Option<u32> {
        if let [only] = key
            && let Some(&bucket) = self.direct.get(only.0 as usize)
        {
            return (bucket != NONE).then_some(bucket);
        }
        self.table.find(hash(key), |bucket| {
            let stored = &self.keys[bucket as usize * key.len()..];
            stored.iter().zip(key).all(|(one, other)| one == other)
        })
    }

    /// Says about how many bytes it has added.
    fn add(&mut self, atom: AtomId, atoms: &Atoms, terms: &Terms) -> usize {
        let key = self.paths.iter().map(|path| path.follow(atom, atoms, terms));
        let Some(key) = key.collect::<Option<Arguments>>() else {
            self.bucket_of.push(NONE);
            return 0;
        };
        let mut added = 0;
        let bucket = self.find(&key).unwrap_or_else(|| {
            added = BYTES_PER_BUCKET + size_of_val(&key[..]);
            let bucket = self.buckets.len() as u32;
            match key[..] {
                [only] if self.reach(only) => self.direct[only.0 as usize] = bucket,
                _ => self.table.insert(hash(&key), bucket),
            }
            self.keys.extend_from_slice(&key);
            self.buckets.push(SmallVec::new());
            bucket
        });
        self.buckets[bucket as usize].push(atom);
        self.bucket_of.push(bucket);
        added
    }

    /// Whether the direct table has a cell for the key. It grows if it would not be too empty.
    fn reach(&mut self, key: TermId) -> bool {
        let id = key.0 as usize;
        if (self.direct.len()..IDS_PER_BUCKET * (self.buckets.len() + 16)).contains(&id) {
            self.direct.resize((id + 1).next_power_of_two(), NONE);
            for (bucket, old) in (0..).zip(&self.keys) {
                self.direct.get_mut(old.0 as usize).into_iter().for_each(|cell| *cell = bucket);
            }
        }
        id < self.direct.len()
    }
}

#[inline]
fn hash(key: &[TermId]) -> u32 {
    hash_words(0, key.iter().map(|term| term.0))
}

const IDS_PER_BUCKET: usize = 4;
const BYTES_PER_BUCKET: usize = 48;
const BYTES_PER_ROW: usize = 10;

/// A sample takes this many times the square root of the rows. With two rows for each key, it then
/// has about eight pairs that agree.
const SAMPLE_FACTOR: usize = 4;

/// What was measured when the relation had so many rows.
#[derive(Debug)]
struct Sample {
    paths: Vec<Path>,
    rows: usize,
    rows_per_key: f64,
}

#[derive(Debug, Default)]
pub(super) struct Relation {
    pub rows: Vec<AtomId>,
    /// The most rows that any branch has had.
    pub peak: usize,
    /// A bit for each of the first arguments that has ever been other than a small integer.
    symbolic: u32,
    indexes: Vec<Index>,
    samples: RefCell<Vec<Sample>>,
}

impl Relation {
    pub fn is_numeric(&self, argument: usize) -> bool {
        argument < 32 && self.symbolic >> argument & 1 == 0
    }

    /// The number of the index on these paths.
    pub fn index(&mut self, paths: Vec<Path>) -> usize {
        self.indexes.iter().position(|index| index.paths == paths).unwrap_or_else(|| {
            self.indexes.push(Index { paths, ..Index::default() });
            self.indexes.len() - 1
        })
    }

    /// About how many rows have the same values at these paths as a row that is picked at random.
    /// Unlike the mean over the keys, that shows a few keys that have very many rows.
    pub fn rows_per_key(&self, paths: Vec<Path>, atoms: &Atoms, terms: &Terms) -> f64 {
        let (rows, mut samples) = (self.rows.len(), self.samples.borrow_mut());
        let size = SAMPLE_FACTOR * rows.isqrt();
        samples.retain(|sample| sample.rows.abs_diff(rows) < size);
        if let Some(sample) = samples.iter().find(|sample| sample.paths == paths) {
            return sample.rows_per_key;
        }
        let mut random = fastrand::Rng::with_seed(0);
        let picked = FxHashSet::from_iter((0..size).map(|_| random.u32(..rows as u32)));
        let (mut counts, mut equal_pairs) = (FxHashMap::<Arguments, usize>::default(), 0);
        for &row in &picked {
            let key = paths.iter().map(|path| path.follow(self.rows[row as usize], atoms, terms));
            if let Some(key) = key.collect() {
                let count = counts.entry(key).or_default();
                equal_pairs += *count;
                *count += 1;
            }
        }
        let pairs = (picked.len() * picked.len().saturating_sub(1) / 2).max(1);
        let rows_per_key = 1.0 + rows as f64 * equal_pairs as f64 / pairs as f64;
        samples.push(Sample { paths, rows, rows_per_key });
        rows_per_key
    }

    #[inline]
    pub fn bucket(&self, index: usize, bucket: u32) -> &[AtomId] {
        &self.indexes[index].buckets[bucket as usize]
    }
}

#[derive(Debug, Default)]
pub(super) struct Relations {
    pub of: Vec<Relation>,
    bytes: usize,
}

impl Relations {
    pub fn new(predicates: usize) -> Self {
        Self { of: std::iter::repeat_with(Relation::default).take(predicates).collect(), bytes: 0 }
    }

    /// Says whether an argument has stopped being numeric.
    #[inline]
    pub fn push(&mut self, predicate: usize, atom: AtomId, arguments: &[TermId]) -> bool {
        let relation = &mut self.of[predicate];
        relation.rows.push(atom);
        relation.peak = relation.peak.max(relation.rows.len());
        let before = relation.symbolic;
        for (at, argument) in arguments.iter().take(32).enumerate() {
            relation.symbolic |= u32::from(!argument.is_small_integer()) << at;
        }
        relation.symbolic != before
    }

    #[inline]
    pub fn pop(&mut self, predicate: usize) {
        let relation = &mut self.of[predicate];
        for index in &mut relation.indexes {
            if index.bucket_of.len() == relation.rows.len() {
                let bucket = index.bucket_of.pop().unwrap_or(NONE);
                index.buckets.get_mut(bucket as usize).map(SmallVec::pop);
                self.bytes -= BYTES_PER_ROW;
            }
        }
        relation.rows.pop();
    }

    /// The bucket of the rows that have this key.
    #[inline]
    pub fn probe(
        &mut self,
        (predicate, index): (usize, usize),
        key: &[TermId],
        atoms: &Atoms,
        terms: &Terms,
    ) -> Option<u32> {
        let relation = &mut self.of[predicate];
        let index = &mut relation.indexes[index];
        while let Some(&atom) = relation.rows.get(index.bucket_of.len()) {
            self.bytes += BYTES_PER_ROW + index.add(atom, atoms, terms);
        }
        index.find(key)
    }

    /// Of the indexes alone.
    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
