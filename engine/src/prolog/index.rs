//! The clauses of a predicate, and which of them a call may match.
//!
//! Every argument is compared by its outermost symbol, so a clause that cannot match leaves no
//! choice point. A long predicate also gets a hash index on an argument, when a call first binds it.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::store::{Cell, Heap, TermPattern};

/// Up to so many clauses are simply scanned.
const FEW: usize = 8;

/// A table has one for each fact, so it holds sizes and addresses in 32 bits.
#[derive(Debug)]
pub struct CompiledClause {
    pub head: Box<[TermPattern]>,
    pub frame_size: u32,
    /// The steps from here to `body` run before a choice point is made.
    pub guard: u32,
    pub body: u32,
    /// Whether a cut follows the guard.
    pub commits: bool,
    /// Whether it is a `=>` clause, which must see what its head binds.
    pub is_one_sided: bool,
    /// The position and the outermost symbol of each argument that is not a variable.
    pub keys: Box<[(usize, Cell)]>,
    /// Positions, with a value there that the guard is sure to reject.
    pub rejected: Box<[(usize, Cell)]>,
}

#[derive(Debug, Default)]
pub struct IndexedClauses {
    pub list: Vec<CompiledClause>,
    /// Whether, for ground inputs, no two pass their head and their guard.
    pub are_exclusive: bool,
    all: Vec<u32>,
    indexes: Vec<OnceCell<Option<ArgumentIndex>>>,
}

#[derive(Debug)]
struct ArgumentIndex {
    buckets: FxHashMap<Cell, smallvec::SmallVec<[u32; 2]>>,
    /// The clauses with a variable there. They are in each bucket too.
    open: Vec<u32>,
}

/// Of a resolved term. None for a variable.
#[inline]
pub fn key(heap: &Heap, term: Cell) -> Option<Cell> {
    if term.is_structure() {
        Some(heap.functor(term))
    } else {
        (!term.is_variable()).then_some(term)
    }
}

impl IndexedClauses {
    pub fn new(list: Vec<CompiledClause>, are_exclusive: bool) -> Self {
        let indexed = if list.len() > FEW { list[0].head.len() } else { 0 };
        let indexes = (0..indexed).map(|_| OnceCell::new()).collect();
        Self { all: (0..list.len() as u32).collect(), list, are_exclusive, indexes }
    }

    pub fn bytes(&self) -> usize {
        let arity = self.list.first().map_or(0, |clause| clause.head.len());
        self.list.len() * (size_of::<CompiledClause>() + 2 * arity * size_of::<TermPattern>())
    }

    /// The numbers of the clauses to try, in order. The first may match.
    #[inline(always)]
    pub fn candidates(&self, heap: &Heap, arguments: &[Cell]) -> &[u32] {
        let narrowed =
            if self.indexes.is_empty() { &self.all } else { self.narrow(heap, arguments) };
        self.skip(narrowed, heap, arguments)
    }

    /// Drops candidates from the front until one may match.
    #[inline(always)]
    pub fn skip<'c>(
        &self,
        mut candidates: &'c [u32],
        heap: &Heap,
        arguments: &[Cell],
    ) -> &'c [u32] {
        let fits = |&(position, wanted): &(usize, Cell)| {
            let argument = arguments[position];
            argument == wanted || key(heap, argument).is_none_or(|key| key == wanted)
        };
        let may_match = |clause: &CompiledClause| {
            clause.keys.iter().all(fits)
                && clause.rejected.iter().all(|&(position, value)| arguments[position] != value)
        };
        while let [first, rest @ ..] = candidates
            && !may_match(&self.list[*first as usize])
        {
            candidates = rest;
        }
        candidates
    }

    #[inline(never)]
    fn narrow(&self, heap: &Heap, arguments: &[Cell]) -> &[u32] {
        let mut fewest = &self.all[..];
        for (position, (index, &argument)) in self.indexes.iter().zip(arguments).enumerate() {
            if fewest.len() > FEW
                && let Some(key) = key(heap, argument)
                && let Some(index) = index.get_or_init(|| self.index(position))
            {
                let bucket = index.buckets.get(&key).map_or(&index.open[..], |bucket| bucket);
                fewest = if bucket.len() < fewest.len() { bucket } else { fewest };
            }
        }
        fewest
    }

    /// None if it would be much larger than the predicate.
    fn index(&self, position: usize) -> Option<ArgumentIndex> {
        let mut index = ArgumentIndex { buckets: FxHashMap::default(), open: Vec::new() };
        for (number, clause) in (0..).zip(&self.list) {
            if let Some(&(_, key)) = clause.keys.iter().find(|(at, _)| *at == position) {
                index.buckets.entry(key).or_insert_with(|| index.open[..].into()).push(number);
            } else {
                index.open.push(number);
                index.buckets.values_mut().for_each(|bucket| bucket.push(number));
            }
            if index.open.len() * index.buckets.len() > FEW * self.list.len() {
                return None;
            }
        }
        Some(index)
    }
}
