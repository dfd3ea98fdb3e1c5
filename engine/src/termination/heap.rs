//! Terms that can be bound and unbound again. Unification has the occurs check.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::fuel::{Fuel, OrGaveUp};
use super::logic::row::{Functor, Row, RowToken};

pub(super) type Address = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum AbstractCell {
    Free,
    Bound(Address),
    Integer(i64),
    /// The arguments lie side by side from this address on.
    Compound(Functor, Address),
    /// Some term, of which nothing is known. It is never bound.
    Opaque,
    /// Some integer from the first to the second. The ends of `i64` stand for no bound.
    Interval(i64, i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Holds {
    Yes,
    No,
    /// It depends on what an opaque term or an interval stands for, or it may be an error.
    Undecided,
}

impl From<bool> for Holds {
    fn from(holds: bool) -> Self {
        if holds { Holds::Yes } else { Holds::No }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct TrailMark {
    cells: usize,
    trail: usize,
}

/// Numbers the free variables of stored terms in order of first occurrence.
#[derive(Debug, Default)]
pub(super) struct Renaming {
    pub addresses: Vec<Address>,
    numbers: FxHashMap<Address, u32>,
}

/// No stored row is longer: shared subterms can make a term exponentially longer than its cells.
const LONGEST_ROW: usize = 400;

pub(super) struct AbstractHeap<'a> {
    cells: Vec<AbstractCell>,
    trail: Vec<Address>,
    pub fuel: &'a Fuel<'a>,
    /// What unification gives where it would build a cyclic term.
    pub on_cycle: Holds,
}

impl<'a> AbstractHeap<'a> {
    pub fn new(fuel: &'a Fuel<'a>) -> Self {
        Self { cells: Vec::new(), trail: Vec::new(), fuel, on_cycle: Holds::No }
    }

    pub fn mark(&self) -> TrailMark {
        TrailMark { cells: self.cells.len(), trail: self.trail.len() }
    }

    pub fn undo(&mut self, mark: TrailMark) {
        self.trail.drain(mark.trail..).for_each(|address| self.cells[address] = AbstractCell::Free);
        self.cells.truncate(mark.cells);
    }

    pub fn has_bound_older_than(&self, mark: TrailMark) -> bool {
        self.trail[mark.trail..].iter().any(|&address| address < mark.cells)
    }

    pub fn push(&mut self, cell: AbstractCell) -> Address {
        self.cells.push(cell);
        self.cells.len() - 1
    }

    /// The address of the first of `count` new variables.
    pub fn variables(&mut self, count: usize) -> Address {
        self.cells.resize(self.cells.len() + count, AbstractCell::Free);
        self.cells.len() - count
    }

    #[inline]
    pub fn resolve(&self, mut address: Address) -> (Address, AbstractCell) {
        while let AbstractCell::Bound(next) = self.cells[address] {
            address = next;
        }
        (address, self.cells[address])
    }

    /// The cell at the end of the address's bindings.
    #[inline]
    pub fn cell(&self, address: Address) -> AbstractCell {
        let (_, cell) = self.resolve(address);
        cell
    }

    /// Builds the row's terms side by side. Its variable n is the one at `base + n`.
    pub fn load(&mut self, row: &[RowToken], base: Address) -> OrGaveUp<Address> {
        self.fuel.spend(row.len() + 1)?;
        let count = row.len() - row.iter().map(|token| token.arity()).sum::<usize>();
        let first = self.variables(count);
        let mut open: SmallVec<[Address; 16]> = (first..first + count).rev().collect();
        for &token in row {
            let Some(slot) = open.pop() else { break };
            self.cells[slot] = match token {
                RowToken::Variable(variable) => AbstractCell::Bound(base + variable as usize),
                RowToken::Integer(value) => AbstractCell::Integer(value),
                RowToken::Opaque(_) => AbstractCell::Opaque,
                RowToken::Functor(functor) => {
                    let arguments = self.variables(token.arity());
                    open.extend((arguments..arguments + token.arity()).rev());
                    AbstractCell::Compound(functor, arguments)
                }
            };
        }
        Ok(first)
    }

    /// Visits the cells of `count` terms in prefix order, until `visit` says to stop.
    /// Gives whether it went through them all.
    pub fn all(
        &self,
        first: Address,
        count: usize,
        mut visit: impl FnMut(Address, AbstractCell) -> bool,
    ) -> OrGaveUp<bool> {
        let mut open: SmallVec<[Address; 16]> = (first..first + count).rev().collect();
        while let Some(next) = open.pop() {
            self.fuel.spend(1)?;
            let (address, cell) = self.resolve(next);
            if !visit(address, cell) {
                return Ok(false);
            }
            if let AbstractCell::Compound(functor, arguments) = cell {
                open.extend((arguments..arguments + functor.arity as usize).rev());
            }
        }
        Ok(true)
    }

    /// None if the terms are too large.
    pub fn store(
        &self,
        first: Address,
        count: usize,
        renaming: &mut Renaming,
    ) -> OrGaveUp<Option<Row>> {
        let mut row = Row::new();
        let is_whole = self.all(first, count, |address, cell| {
            row.push(match cell {
                AbstractCell::Integer(value) => RowToken::Integer(value),
                AbstractCell::Compound(functor, _) => RowToken::Functor(functor),
                AbstractCell::Opaque | AbstractCell::Interval(..) => {
                    RowToken::Opaque(address as u32)
                }
                AbstractCell::Free | AbstractCell::Bound(_) => {
                    RowToken::Variable(*renaming.numbers.entry(address).or_insert_with(|| {
                        renaming.addresses.push(address);
                        renaming.addresses.len() as u32 - 1
                    }))
                }
            });
            row.len() <= LONGEST_ROW
        })?;
        Ok(is_whole.then_some(row))
    }

    /// Unifies `count` terms with as many others. The caller undoes a failure.
    pub fn unify(&mut self, left: Address, right: Address, count: usize) -> OrGaveUp<Holds> {
        let mut outcome = Holds::Yes;
        let mut open: SmallVec<[(Address, Address, usize); 16]> = smallvec![(left, right, count)];
        while let Some((left, right, count)) = open.pop() {
            self.fuel.spend(count)?;
            for at in 0..count {
                let ((one, first), (other, second)) =
                    (self.resolve(left + at), self.resolve(right + at));
                let step = match (first, second) {
                    _ if one == other => Holds::Yes,
                    (AbstractCell::Free, AbstractCell::Free) => {
                        self.bind(one.max(other), one.min(other))?
                    }
                    (AbstractCell::Free, _) => self.bind(one, other)?,
                    (_, AbstractCell::Free) => self.bind(other, one)?,
                    (AbstractCell::Opaque, _) | (_, AbstractCell::Opaque) => Holds::Undecided,
                    (
                        AbstractCell::Compound(functor, left),
                        AbstractCell::Compound(same, right),
                    ) if functor == same => {
                        open.push((left, right, functor.arity as usize));
                        Holds::Yes
                    }
                    _ => match (first.bounds(), second.bounds()) {
                        (Some((low, high)), Some((least, most)))
                            if low <= most && least <= high =>
                        {
                            let are_exact = matches!(
                                (first, second),
                                (AbstractCell::Integer(_), AbstractCell::Integer(_))
                            );
                            if are_exact { Holds::Yes } else { Holds::Undecided }
                        }
                        _ => Holds::No,
                    },
                };
                match step {
                    Holds::No => return Ok(step),
                    Holds::Undecided => outcome = step,
                    Holds::Yes => {}
                }
            }
        }
        Ok(outcome)
    }

    fn bind(&mut self, variable: Address, value: Address) -> OrGaveUp<Holds> {
        debug_assert!(self.cells[variable] == AbstractCell::Free, "only a free variable is bound");
        if matches!(self.cells[value], AbstractCell::Compound(..))
            && !self.all(value, 1, |address, _| address != variable)?
        {
            return Ok(self.on_cycle);
        }
        self.cells[variable] = AbstractCell::Bound(value);
        self.trail.push(variable);
        Ok(Holds::Yes)
    }
}

impl AbstractCell {
    /// The least and the greatest value of an integer.
    pub fn bounds(self) -> Option<(i64, i64)> {
        match self {
            AbstractCell::Integer(value) => Some((value, value)),
            AbstractCell::Interval(low, high) => Some((low, high)),
            _ => None,
        }
    }

    /// What clause indexing goes by.
    pub fn token(self) -> Option<RowToken> {
        match self {
            AbstractCell::Integer(value) => Some(RowToken::Integer(value)),
            AbstractCell::Compound(functor, _) => Some(RowToken::Functor(functor)),
            _ => None,
        }
    }
}
