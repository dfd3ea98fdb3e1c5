//! The order on terms, and its extension to literals.

mod knuth_bendix;
mod path;
mod precedence;

use std::cmp::Ordering::{self, Equal, Greater, Less};

use knuth_bendix::KnuthBendix;
use path::PathOrder;

use super::{SaturationSettings, TermOrder};
use crate::first_order::clauses::{Bank, Literal, Problem, Term};

#[derive(Debug)]
pub(super) struct Order {
    ranks: Vec<u32>,
    /// None for the path order.
    knuth_bendix: Option<KnuthBendix>,
    ranks_predicates: bool,
    pub steps: usize,
}

impl Order {
    pub fn new(problem: &Problem, settings: SaturationSettings) -> Self {
        let ranks = precedence::ranks(problem, settings.precedence);
        let knuth_bendix = match settings.order {
            TermOrder::Kbo => Some(KnuthBendix::default()),
            TermOrder::KboByRank => Some(KnuthBendix::by_rank(&problem.bank, &ranks)),
            TermOrder::Lpo => None,
        };
        Self { ranks, knuth_bendix, ranks_predicates: settings.ranks_predicates, steps: 0 }
    }

    /// None if some instances compare one way and some another.
    pub fn compare(&mut self, bank: &Bank, left: Term, right: Term) -> Option<Ordering> {
        if left == right {
            Some(Equal)
        } else if let Some(order) = &mut self.knuth_bendix {
            order.compare(bank, &self.ranks, left, right)
        } else if self.is_greater(bank, left, right) {
            Some(Greater)
        } else {
            self.is_greater(bank, right, left).then_some(Less)
        }
    }

    pub fn is_greater(&mut self, bank: &Bank, left: Term, right: Term) -> bool {
        let Self { ranks, steps, .. } = self;
        let Some(order) = &mut self.knuth_bendix else {
            return PathOrder { bank, ranks, steps }.is_greater(left, right);
        };
        left != right
            && order.weight(bank, left) >= order.weight(bank, right)
            && order.compare(bank, ranks, left, right) == Some(Greater)
    }

    fn is_greater_atom(&mut self, bank: &Bank, left: Term, right: Term) -> bool {
        let [left_rank, right_rank] = [left, right].map(|it| self.ranks[bank.symbol(it).index()]);
        if self.ranks_predicates && left_rank != right_rank {
            left_rank > right_rank
        } else {
            self.is_greater(bank, left, right)
        }
    }

    pub fn bytes(&self) -> usize {
        self.knuth_bendix.as_ref().map_or(0, KnuthBendix::bytes)
    }

    /// Equations are below all other atoms, and an atom is just below its negation.
    pub fn is_greater_literal(&mut self, bank: &Bank, left: Literal, right: Literal) -> bool {
        let only_by_sign = !left.is_positive() && right.is_positive();
        match (bank.sides(left.atom()), bank.sides(right.atom())) {
            _ if left.atom() == right.atom() => only_by_sign,
            (None, None) => self.is_greater_atom(bank, left.atom(), right.atom()),
            (None, Some(_)) => true,
            (Some(_), None) => false,
            (Some(left_sides), Some(right_sides)) => {
                // As multisets: {s, t} for `s = t`, and {s, s, t, t} for `s != t`.
                let count = |sides: [Term; 2], literal: Literal, term| {
                    let copies = if literal.is_positive() { 1 } else { 2 };
                    copies * sides.iter().filter(|&&side| side == term).count()
                };
                let surplus =
                    |term| count(left_sides, left, term).cmp(&count(right_sides, right, term));
                let larger = || left_sides.into_iter().filter(|&term| surplus(term) == Greater);
                let mut smaller = right_sides.into_iter().filter(|&term| surplus(term) == Less);
                larger().next().is_some()
                    && smaller
                        .all(|small| larger().any(|large| self.is_greater(bank, large, small)))
            }
        }
    }

    /// Whether no literal of the clause is greater.
    pub fn is_maximal(&mut self, bank: &Bank, literal: Literal, clause: &[Literal]) -> bool {
        !clause.iter().any(|&other| self.is_greater_literal(bank, other, literal))
    }
}
