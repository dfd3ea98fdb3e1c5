//! A long predicate whose clauses are all facts with atomic arguments: one cell for each argument.

use std::cell::OnceCell;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::store::Cell;

/// A call that has so few candidates is not worth another index.
const FEW: usize = 8;

#[derive(Debug)]
pub struct FactTable {
    /// Row after row.
    cells: Vec<Cell>,
    all: Vec<u32>,
    /// One for each argument, made when a call first binds it.
    indexes: Vec<OnceCell<ColumnIndex>>,
}

/// The rows, grouped by the hash of one argument and in order within each group.
#[derive(Debug)]
struct ColumnIndex {
    rows: Vec<u32>,
    /// Where each group starts, and where the last one ends.
    starts: Vec<u32>,
}

impl FactTable {
    pub fn new(cells: Vec<Cell>, arity: usize) -> Self {
        let all = (0..(cells.len() / arity) as u32).collect();
        Self { cells, all, indexes: (0..arity).map(|_| OnceCell::new()).collect() }
    }

    pub fn bytes(&self) -> usize {
        2 * size_of_val(&self.cells[..]) + size_of_val(&self.all[..])
    }

    pub fn row(&self, number: u32) -> &[Cell] {
        let arity = self.indexes.len();
        &self.cells[number as usize * arity..][..arity]
    }

    /// The rows to try for these resolved arguments, in order. The first may match.
    pub fn candidates(&self, arguments: &[Cell]) -> &[u32] {
        let mut fewest = &self.all[..];
        for (position, &argument) in arguments.iter().enumerate() {
            if fewest.len() > FEW && !argument.is_variable() {
                let index = self.indexes[position].get_or_init(|| self.index(position));
                let group = self.group(argument);
                let rows = index.starts[group] as usize..index.starts[group + 1] as usize;
                if rows.len() < fewest.len() {
                    fewest = &index.rows[rows];
                }
            }
        }
        self.skip(fewest, arguments)
    }

    /// Drops candidates from the front until one may match.
    pub fn skip<'c>(&self, candidates: &'c [u32], arguments: &[Cell]) -> &'c [u32] {
        let fits = |(value, argument): (&Cell, &Cell)| value == argument || argument.is_variable();
        let first =
            candidates.iter().position(|&row| self.row(row).iter().zip(arguments).all(fits));
        &candidates[first.unwrap_or(candidates.len())..]
    }

    fn group(&self, value: Cell) -> usize {
        (FxBuildHasher.hash_one(value) % self.all.len() as u64) as usize
    }

    /// A counting sort of the rows.
    fn index(&self, position: usize) -> ColumnIndex {
        let group = |row: u32| self.group(self.row(row)[position]);
        let mut starts = vec![0; self.all.len() + 1];
        self.all.iter().for_each(|&row| starts[group(row)] += 1);
        for at in 1..starts.len() {
            starts[at] += starts[at - 1];
        }
        let mut rows = vec![0; self.all.len()];
        for &row in self.all.iter().rev() {
            let start = &mut starts[group(row)];
            *start -= 1;
            rows[*start as usize] = row;
        }
        ColumnIndex { rows, starts }
    }
}
