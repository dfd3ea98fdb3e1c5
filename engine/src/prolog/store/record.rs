//! A copy of a term that backtracking does not touch.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Cell, Heap, View};

/// The term in preorder, with its variables numbered as they first occur. So two records are equal
/// exactly when their terms differ at most in the names of their variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Record(Rc<[Cell]>);

impl Record {
    /// With what it takes to keep it in a list and in a set.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.0) + 6 * size_of::<Self>()
    }
}

impl Heap {
    /// None if the budget ran out, as it may: a term can be exponentially longer written out.
    pub fn record(&mut self, term: Cell) -> Option<Record> {
        let mut cells = smallvec::SmallVec::<[Cell; 32]>::new();
        let mut numbers = FxHashMap::default();
        let mut open = smallvec::SmallVec::<[Cell; 16]>::from_elem(self.resolve(term), 1);
        while let Some(next) = open.pop() {
            cells.push(match next.view() {
                View::Variable(address) => {
                    let count = numbers.len();
                    Cell::variable(*numbers.entry(address).or_insert(count))
                }
                View::Structure(_) => {
                    self.may_go_on(2 * size_of_val(&cells[..])).then_some(())?;
                    open.extend(self.arguments(next).rev());
                    self.functor(next)
                }
                _ => self.pinned(next),
            });
        }
        Some(Record(cells[..].into()))
    }

    /// A copy of a term of another heap for the same code. If the budget runs out, `self.trouble`
    /// is set.
    pub fn import(&mut self, other: &mut Heap, term: Cell) -> Cell {
        let Some(record) = other.record(term) else {
            self.trouble = other.trouble;
            return Cell::NIL;
        };
        self.restore(&record)
    }

    /// The term is resolved. A flat ground record is matched without being built.
    pub fn unify_record(&mut self, record: &Record, term: Cell) -> bool {
        if let [functor, values @ ..] = &*record.0
            && term.is_structure()
            && !values.iter().any(|value| value.is_functor() || value.is_variable())
        {
            return *functor == self.functor(term)
                && (0..)
                    .zip(values)
                    .all(|(at, &value)| self.unify(self.argument(term, at), value));
        }
        let restored = self.restore(record);
        self.unify(term, restored)
    }

    /// The term again, with new variables.
    pub fn restore(&mut self, record: &Record) -> Cell {
        if let [only] = *record.0
            && !only.is_variable()
            && !only.is_functor()
        {
            return only;
        }
        let root = self.fresh();
        let mut holes = smallvec::SmallVec::<[usize; 16]>::from_elem(root.value(), 1);
        let mut variables = smallvec::SmallVec::<[Cell; 8]>::new();
        for &cell in record.0.iter() {
            let Some(hole) = holes.pop() else { break };
            self.cells[hole] = match cell.view() {
                View::Variable(number) => {
                    if number == variables.len() {
                        variables.push(Cell::variable(hole));
                    }
                    variables[number]
                }
                View::Functor(_, arity) => {
                    let structure = self.structure(cell, std::iter::repeat_n(Cell::ZERO, arity));
                    holes.extend((structure.value() + 1..self.cells.len()).rev());
                    structure
                }
                _ => cell,
            };
        }
        self.resolve(root)
    }
}
