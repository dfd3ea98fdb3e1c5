//! The order of terms: clingo's for MGTP, and SWI-Prolog's standard order for Prolog.

use std::cmp::Ordering;

use super::{BoxKind, Cell, Heap, Symbols, View};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Variable,
    Number,
    PrologString,
    PrologNil,
    Atom,
    String,
    Structure,
}

impl Heap {
    /// Variables by age, numbers, constants, strings, then structures by arity, name and arguments.
    /// Prolog has strings and then `[]` before the other constants.
    #[inline]
    pub fn compare(&mut self, left: Cell, right: Cell, names: &Symbols) -> Ordering {
        match (left.as_small(), right.as_small()) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => self.compare_terms(left, right, names),
        }
    }

    fn compare_terms(&mut self, left: Cell, right: Cell, names: &Symbols) -> Ordering {
        self.pairs.clear();
        let mut next = Some((left, right));
        while let Some((left, right)) = next {
            let (left, right) = (self.resolve(left), self.resolve(right));
            if left != right {
                let order = self.compare_outermost(left, right, names);
                if order.is_ne() || !left.is_structure() || !self.may_go_on(0) {
                    return order;
                }
                self.push_arguments(left, right);
            }
            next = self.pairs.pop();
        }
        Ordering::Equal
    }

    fn compare_outermost(&self, left: Cell, right: Cell, names: &Symbols) -> Ordering {
        let rank = self.rank(left);
        rank.cmp(&self.rank(right)).then_with(|| match (left.view(), right.view()) {
            (View::Integer(left), View::Integer(right)) => left.cmp(&right),
            (View::Variable(left), View::Variable(right)) => left.cmp(&right),
            (View::Atom(left), View::Atom(right)) => names.name(left).cmp(names.name(right)),
            (View::Structure(_), _) => match [left, right].map(|term| self.functor(term)) {
                [left, right] if left == right => Ordering::Equal,
                [left, right] => {
                    let key = |functor: Cell| (functor.arity(), names.name(functor.symbol()));
                    key(left).cmp(&key(right))
                }
            },
            _ => match self.as_number(left).zip(self.as_number(right)) {
                Some((left, right)) => left.standard_order(&right),
                None => self.as_string(left).cmp(&self.as_string(right)),
            },
        })
    }

    #[inline]
    fn rank(&self, term: Cell) -> Rank {
        match term.view() {
            View::Variable(_) => Rank::Variable,
            View::Boxed(BoxKind::String, _) if self.is_prolog => Rank::PrologString,
            View::Boxed(BoxKind::String, _) => Rank::String,
            View::Atom(_) if self.is_prolog && term == Cell::NIL => Rank::PrologNil,
            View::Atom(_) => Rank::Atom,
            View::Structure(_) => Rank::Structure,
            _ => Rank::Number,
        }
    }
}
