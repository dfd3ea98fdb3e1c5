//! Sets of calls: arguments in which some parts stand for any term, or for a range of integers.

use rustc_hash::FxHashMap;

use crate::termination::fuel::OrGaveUp;
use crate::termination::heap::{AbstractCell, AbstractHeap, Address};
use crate::termination::logic::row::{Functor, Row, RowToken};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ShapePart {
    Functor(Functor),
    /// A free variable, which occurs in no [`ShapePart::Anything`].
    Variable(u32),
    Integers(i64, i64),
    Anything,
}

/// The parts of the arguments, in prefix order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CallShape(pub Vec<ShapePart>);

impl CallShape {
    pub fn of(row: &[RowToken]) -> Self {
        let part = |token: &RowToken| match *token {
            RowToken::Variable(variable) => ShapePart::Variable(variable),
            RowToken::Integer(value) => ShapePart::Integers(value, value),
            RowToken::Functor(functor) => ShapePart::Functor(functor),
            RowToken::Opaque(_) => ShapePart::Anything,
        };
        Self(row.iter().map(part).collect())
    }

    /// Builds arguments that stand for every call of the set.
    pub fn load(&self, heap: &mut AbstractHeap) -> OrGaveUp<Address> {
        let free = self.0.iter().filter_map(|part| match part {
            ShapePart::Variable(variable) => Some(*variable as usize + 1),
            _ => None,
        });
        let base = heap.variables(free.max().unwrap_or(0));
        let mut stand_in = |cell| RowToken::Variable((heap.push(cell) - base) as u32);
        let row: Row = (self.0.iter())
            .map(|part| match *part {
                ShapePart::Functor(functor) => RowToken::Functor(functor),
                ShapePart::Variable(variable) => RowToken::Variable(variable),
                ShapePart::Integers(low, high) if low == high => RowToken::Integer(low),
                ShapePart::Integers(low, high) => stand_in(AbstractCell::Interval(low, high)),
                ShapePart::Anything => stand_in(AbstractCell::Opaque),
            })
            .collect();
        heap.load(&row, base)
    }

    /// A shape like this one that holds the call, and is the same if this one does. An integer that
    /// has moved is taken to go on moving that way. None if the call's variables are too entangled.
    pub fn widened(
        &self,
        heap: &AbstractHeap,
        arguments: Address,
        arity: usize,
    ) -> OrGaveUp<Option<CallShape>> {
        heap.fuel.spend(self.0.len())?;
        let mut open: Vec<Address> = (arguments..arguments + arity).rev().collect();
        let (mut parts, mut hidden) = (Vec::new(), Vec::new());
        let (mut address_of, mut variable_at) = (FxHashMap::default(), FxHashMap::default());
        let mut at = 0;
        while let Some(next) = open.pop() {
            let (address, cell) = heap.resolve(next);
            let part = match (self.0[at], cell, cell.bounds()) {
                (ShapePart::Functor(functor), AbstractCell::Compound(same, first), _)
                    if functor == same =>
                {
                    open.extend((first..first + functor.arity as usize).rev());
                    self.0[at]
                }
                (ShapePart::Variable(variable), AbstractCell::Free, _)
                    if *address_of.entry(variable).or_insert(address) == address
                        && *variable_at.entry(address).or_insert(variable) == variable =>
                {
                    self.0[at]
                }
                (ShapePart::Integers(low, high), _, Some((least, greatest))) => {
                    ShapePart::Integers(
                        if least < low { i64::MIN } else { low },
                        if greatest > high { i64::MAX } else { high },
                    )
                }
                _ => ShapePart::Anything,
            };
            parts.push(part);
            if part == ShapePart::Anything {
                hidden.push(address);
                at = self.end_of_term(at);
            } else {
                at += 1;
            }
        }
        for address in hidden {
            if !heap.all(address, 1, |inner, _| !variable_at.contains_key(&inner))? {
                return Ok(None);
            }
        }
        Ok(Some(CallShape(parts)))
    }

    fn end_of_term(&self, mut at: usize) -> usize {
        let mut missing = 1;
        while missing > 0 {
            if let ShapePart::Functor(functor) = self.0[at] {
                missing += functor.arity;
            }
            (missing, at) = (missing - 1, at + 1);
        }
        at
    }
}
