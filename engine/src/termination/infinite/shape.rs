//! Sets of calls: arguments in which some parts stand for any term, or for a range of integers.

use rustc_hash::FxHashMap;

use crate::termination::fuel::Work;
use crate::termination::heap::{Address, Cell, Heap};
use crate::termination::logic::row::{Functor, Row, Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Functor(Functor),
    /// A free variable, which occurs in no [`Part::Anything`].
    Variable(u32),
    Integers(i64, i64),
    Anything,
}

/// The parts of the arguments, in prefix order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape(pub Vec<Part>);

impl Shape {
    pub fn of(row: &[Token]) -> Self {
        let part = |token: &Token| match *token {
            Token::Variable(variable) => Part::Variable(variable),
            Token::Integer(value) => Part::Integers(value, value),
            Token::Functor(functor) => Part::Functor(functor),
            Token::Opaque(_) => Part::Anything,
        };
        Self(row.iter().map(part).collect())
    }

    /// Builds arguments that stand for every call of the set.
    pub fn load(&self, heap: &mut Heap) -> Work<Address> {
        let free = self.0.iter().filter_map(|part| match part {
            Part::Variable(variable) => Some(*variable as usize + 1),
            _ => None,
        });
        let base = heap.variables(free.max().unwrap_or(0));
        let mut stand_in = |cell| Token::Variable((heap.push(cell) - base) as u32);
        let row: Row = (self.0.iter())
            .map(|part| match *part {
                Part::Functor(functor) => Token::Functor(functor),
                Part::Variable(variable) => Token::Variable(variable),
                Part::Integers(low, high) if low == high => Token::Integer(low),
                Part::Integers(low, high) => stand_in(Cell::Interval(low, high)),
                Part::Anything => stand_in(Cell::Opaque),
            })
            .collect();
        heap.load(&row, base)
    }

    /// A shape like this one that holds the call, and is the same if this one does. An integer that
    /// has moved is taken to go on moving that way. None if the call's variables are too entangled.
    pub fn widened(&self, heap: &Heap, arguments: Address, arity: usize) -> Work<Option<Shape>> {
        heap.fuel.spend(self.0.len())?;
        let mut open: Vec<Address> = (arguments..arguments + arity).rev().collect();
        let (mut parts, mut hidden) = (Vec::new(), Vec::new());
        let (mut address_of, mut variable_at) = (FxHashMap::default(), FxHashMap::default());
        let mut at = 0;
        while let Some(next) = open.pop() {
            let (address, cell) = heap.resolve(next);
            let part = match (self.0[at], cell, cell.bounds()) {
                (Part::Functor(functor), Cell::Compound(same, first), _) if functor == same => {
                    open.extend((first..first + functor.arity as usize).rev());
                    self.0[at]
                }
                (Part::Variable(variable), Cell::Free, _)
                    if *address_of.entry(variable).or_insert(address) == address
                        && *variable_at.entry(address).or_insert(variable) == variable =>
                {
                    self.0[at]
                }
                (Part::Integers(low, high), _, Some((least, greatest))) => Part::Integers(
                    if least < low { i64::MIN } else { low },
                    if greatest > high { i64::MAX } else { high },
                ),
                _ => Part::Anything,
            };
            parts.push(part);
            if part == Part::Anything {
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
        Ok(Some(Shape(parts)))
    }

    fn end_of_term(&self, mut at: usize) -> usize {
        let mut missing = 1;
        while missing > 0 {
            if let Part::Functor(functor) = self.0[at] {
                missing += functor.arity;
            }
            (missing, at) = (missing - 1, at + 1);
        }
        at
    }
}
