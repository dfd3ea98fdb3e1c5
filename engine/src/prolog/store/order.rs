//! The order of terms: clingo's for MGTP, and SWI-Prolog's standard order for Prolog.

use std::cmp::Ordering;

use super::{Cell, Heap, View};
use crate::term::Terms;

impl Heap {
    /// Variables by age, integers, constants, strings, then structures by arity, name and arguments.
    /// Prolog has strings and then `[]` before the other constants.
    pub fn compare(&mut self, left: Cell, right: Cell, names: &Terms) -> Ordering {
        self.pairs.clear();
        self.pairs.push((left, right));
        while let Some((left, right)) = self.pairs.pop() {
            let (left, right) = (self.resolve(left), self.resolve(right));
            if left == right {
                continue;
            }
            let order = self.rank(left, names).cmp(&self.rank(right, names));
            if order.is_ne() || !self.may_go_on(0) {
                return order;
            }
            self.push_arguments(left, right);
        }
        Ordering::Equal
    }

    #[inline]
    fn rank<'n>(&self, term: Cell, names: &'n Terms) -> (u8, i64, &'n str) {
        match term.view() {
            View::Variable(address) => (0, address as i64, ""),
            View::String(symbol) if self.is_prolog => (2, -2, names.name(symbol)),
            View::Atom(_) if self.is_prolog && term == Cell::NIL => (2, -1, ""),
            View::Atom(symbol) => (2, 0, names.name(symbol)),
            View::String(symbol) => (3, 0, names.name(symbol)),
            View::Structure(_) => {
                let functor = self.functor(term);
                (4, functor.arity() as i64, names.name(functor.symbol()))
            }
            _ => (1, self.as_integer(term).unwrap_or_default(), ""),
        }
    }
}
