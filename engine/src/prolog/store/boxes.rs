//! The atomic values that do not fit in a cell: strings, and large or unusual numbers.
//!
//! Each is held once, so two cells are equal exactly when their values are. A value that was copied
//! off the heap is pinned. The others are dropped once no cell names them.

use std::rc::Rc;

use dashu_int::IBig;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use super::{BoxKind, Cell, Heap, View};
use crate::prolog::arithmetic::Number;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Boxed {
    Wide(i64),
    Big(Rc<IBig>),
    Rational(Rc<RBig>),
    /// Its bits.
    Float(u64),
    String(Rc<str>),
}

impl Boxed {
    fn kind(&self) -> BoxKind {
        match self {
            Self::Wide(_) | Self::Big(_) => BoxKind::Integer,
            Self::Rational(_) => BoxKind::Rational,
            Self::Float(_) => BoxKind::Float,
            Self::String(_) => BoxKind::String,
        }
    }

    fn as_number(&self) -> Option<Number> {
        Some(match self {
            Self::Wide(value) => Number::Integer(*value),
            Self::Big(value) => Number::Big(value.clone()),
            Self::Rational(value) => Number::Rational(value.clone()),
            Self::Float(bits) => Number::Float(f64::from_bits(*bits)),
            Self::String(_) => return None,
        })
    }

    fn bytes(&self) -> usize {
        let own = match self {
            Self::String(text) => text.len(),
            number => number.as_number().map_or(0, |number| number.bits() / 8),
        };
        own + 4 * size_of::<Self>()
    }
}

#[derive(Debug, Default)]
pub struct Boxes {
    values: Vec<Boxed>,
    is_pinned: Vec<bool>,
    numbers: FxHashMap<Boxed, usize>,
    free: Vec<usize>,
    pub bytes: usize,
}

impl Boxes {
    fn add(&mut self, value: Boxed) -> Cell {
        let kind = value.kind();
        let number = *self.numbers.entry(value).or_insert_with_key(|value| {
            self.bytes += value.bytes();
            let number = self.free.pop().unwrap_or(self.values.len());
            if number == self.values.len() {
                self.values.push(value.clone());
                self.is_pinned.push(false);
            } else {
                self.values[number] = value.clone();
            }
            number
        });
        Cell::boxed(kind, number)
    }

    pub fn pin(&mut self, number: usize) {
        self.is_pinned[number] = true;
    }
}

impl Heap {
    #[inline]
    pub fn integer(&mut self, value: i64) -> Cell {
        Cell::small(value).unwrap_or_else(|| self.boxed(Boxed::Wide(value)))
    }

    #[inline]
    pub fn number(&mut self, number: Number) -> Cell {
        match number {
            Number::Integer(value) => self.integer(value),
            Number::Big(value) => self.boxed(Boxed::Big(value)),
            Number::Rational(value) => self.boxed(Boxed::Rational(value)),
            Number::Float(value) => {
                Cell::float(value).unwrap_or_else(|| self.boxed(Boxed::Float(value.to_bits())))
            }
        }
    }

    pub fn string(&mut self, text: &str) -> Cell {
        self.boxed(Boxed::String(text.into()))
    }

    #[inline(never)]
    fn boxed(&mut self, value: Boxed) -> Cell {
        self.boxes.borrow_mut().add(value)
    }

    /// Keeps an atomic value for good, so that it may stand in code or in a record.
    pub fn pinned(&self, cell: Cell) -> Cell {
        if let View::Boxed(_, number) = cell.view() {
            self.boxes.borrow_mut().pin(number);
        }
        cell
    }

    /// None too for an integer beyond 64 bits.
    #[inline]
    pub fn as_integer(&self, cell: Cell) -> Option<i64> {
        cell.as_small().or_else(|| match self.as_number(cell) {
            Some(Number::Integer(value)) => Some(value),
            _ => None,
        })
    }

    #[inline]
    pub fn as_number(&self, cell: Cell) -> Option<Number> {
        match cell.view() {
            View::Integer(value) => Some(Number::Integer(value)),
            View::Float(value) => Some(Number::Float(value)),
            View::Boxed(_, number) => self.boxes.borrow().values[number].as_number(),
            _ => None,
        }
    }

    pub fn as_string(&self, cell: Cell) -> Option<Rc<str>> {
        let View::Boxed(_, number) = cell.view() else { return None };
        match &self.boxes.borrow().values[number] {
            Boxed::String(text) => Some(text.clone()),
            _ => None,
        }
    }

    pub fn boxed_bytes(&self) -> usize {
        self.boxes.borrow().bytes
    }

    /// Drops the values that neither this heap nor the roots name. No other heap may be in use.
    pub fn sweep(&mut self, roots: &[&mut [Cell]]) {
        let Boxes { values, is_pinned, numbers, free, bytes } = &mut *self.boxes.borrow_mut();
        let mut is_live = is_pinned.clone();
        let trailed = self.trail.iter().map(|(_, old)| old);
        for cell in self.cells.iter().chain(trailed).chain(roots.iter().flat_map(|it| it.iter())) {
            if let View::Boxed(_, number) = cell.view() {
                is_live[number] = true;
            }
        }
        numbers.retain(|value, &mut number| {
            if !is_live[number] {
                *bytes -= value.bytes();
                values[number] = Boxed::Wide(0);
                free.push(number);
            }
            is_live[number]
        });
    }
}
