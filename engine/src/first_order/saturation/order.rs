//! The Knuth-Bendix order, with every symbol of weight 1, and its extension to literals.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use crate::first_order::clauses::{Bank, Literal, Problem, Term};

/// Which symbols are the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precedence {
    Rare,
    ManyArguments,
}

#[derive(Debug)]
pub(super) struct Order {
    ranks: Vec<u32>,
    /// By variable: how much more often it occurs on the left. All zero between comparisons.
    balance: Vec<i32>,
    touched: Vec<usize>,
}

impl Order {
    pub fn new(problem: &Problem, precedence: Precedence) -> Self {
        let bank = &problem.bank;
        let mut uses = vec![0_i64; bank.symbols().len()];
        for literal in problem.literals() {
            bank.visit(literal.atom(), &mut |term| {
                if !term.is_variable() {
                    uses[bank.symbol(term).index()] += 1;
                }
            });
        }
        let mut symbols: Vec<_> = bank.symbols().collect();
        symbols.sort_by_key(|&symbol| {
            let (arity, rarity) = (bank.arity(symbol), -uses[symbol.index()]);
            (if precedence == Precedence::Rare { arity.min(1) } else { arity }, rarity, arity)
        });
        let mut ranks = vec![0; symbols.len()];
        (0..).zip(symbols).for_each(|(rank, symbol)| ranks[symbol.index()] = rank);
        Self { ranks, balance: Vec::new(), touched: Vec::new() }
    }

    /// None if some instances compare one way and some another.
    pub fn compare(&mut self, bank: &Bank, left: Term, right: Term) -> Option<Ordering> {
        if left == right {
            return Some(Equal);
        }
        if left.is_variable() || right.is_variable() {
            let (greater, less) = (bank.contains(left, right), bank.contains(right, left));
            return (greater || less).then_some(if greater { Greater } else { Less });
        }
        let key = |term| (bank.size(term), self.ranks[bank.symbol(term).index()]);
        let order = match key(left).cmp(&key(right)) {
            Equal => {
                let mut pairs = bank.arguments(left).iter().zip(bank.arguments(right));
                let (&left, &right) = pairs.find(|(left, right)| left != right)?;
                self.compare(bank, left, right)?
            }
            order => order,
        };
        let (greater, less) = if order == Greater { (left, right) } else { (right, left) };
        self.has_variables_of(bank, greater, less).then_some(order)
    }

    pub fn is_greater(&mut self, bank: &Bank, left: Term, right: Term) -> bool {
        bank.size(left) >= bank.size(right) && self.compare(bank, left, right) == Some(Greater)
    }

    /// Whether every variable occurs at least as often in `greater` as in `less`.
    fn has_variables_of(&mut self, bank: &Bank, greater: Term, less: Term) -> bool {
        if bank.is_ground(less) {
            return true;
        }
        debug_assert!(self.touched.is_empty(), "the last comparison left a balance");
        for (term, change) in [(greater, 1), (less, -1)] {
            bank.visit_variables(term, &mut |number| {
                self.balance.resize(self.balance.len().max(number + 1), 0);
                self.balance[number] += change;
                self.touched.push(number);
            });
        }
        let holds = self.touched.iter().all(|&number| self.balance[number] >= 0);
        self.touched.drain(..).for_each(|number| self.balance[number] = 0);
        holds
    }

    /// Equations are below all other atoms, and an atom is just below its negation.
    pub fn is_greater_literal(&mut self, bank: &Bank, left: Literal, right: Literal) -> bool {
        let only_by_sign = !left.is_positive() && right.is_positive();
        match (bank.sides(left.atom()), bank.sides(right.atom())) {
            _ if left.atom() == right.atom() => only_by_sign,
            (None, None) => self.is_greater(bank, left.atom(), right.atom()),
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
