//! The Knuth-Bendix order: by weight, then by the top symbol, then by the arguments.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use crate::first_order::clauses::{Bank, Term};

/// The heaviest symbol weighs this much, and a variable 1.
const MAX_WEIGHT: usize = 12;

#[derive(Debug, Default)]
pub(super) struct KnuthBendix {
    /// Both are empty if every symbol weighs 1. The terms are filled in as they are needed.
    symbol_weights: Vec<u32>,
    term_weights: Vec<u32>,
    /// By variable: how much more often it occurs on the left. All zero between comparisons.
    balance: Vec<i32>,
    touched: Vec<usize>,
}

impl KnuthBendix {
    pub fn by_rank(bank: &Bank, ranks: &[u32]) -> Self {
        let is_constant = |symbol| bank.arity(symbol) == 0;
        let mut others = Vec::from_iter(bank.symbols().filter(|&it| !is_constant(it)));
        others.sort_unstable_by_key(|symbol| ranks[symbol.index()]);
        let mut symbol_weights = vec![1; ranks.len()];
        for (at, symbol) in others.iter().enumerate() {
            symbol_weights[symbol.index()] +=
                (at * MAX_WEIGHT / others.len().max(MAX_WEIGHT)) as u32;
        }
        Self { symbol_weights, ..Self::default() }
    }

    #[inline]
    pub fn weight(&mut self, bank: &Bank, term: Term) -> u32 {
        if self.symbol_weights.is_empty() || term.is_variable() {
            return bank.size(term) as u32;
        }
        match self.term_weights.get(term.index()) {
            Some(&known) if known > 0 => known,
            _ => self.new_weight(bank, term),
        }
    }

    fn new_weight(&mut self, bank: &Bank, term: Term) -> u32 {
        let own = self.symbol_weights[bank.symbol(term).index()];
        let inside = bank.arguments(term).iter().map(|&it| self.weight(bank, it));
        let weight = inside.fold(own, u32::saturating_add);
        self.term_weights.resize(self.term_weights.len().max(term.index() + 1), 0);
        self.term_weights[term.index()] = weight;
        weight
    }

    pub fn compare(
        &mut self,
        bank: &Bank,
        ranks: &[u32],
        left: Term,
        right: Term,
    ) -> Option<Ordering> {
        if left.is_variable() || right.is_variable() {
            let (greater, less) = (bank.contains(left, right), bank.contains(right, left));
            return (greater || less).then_some(if greater { Greater } else { Less });
        }
        let mut key = |term| (self.weight(bank, term), ranks[bank.symbol(term).index()]);
        let order = match key(left).cmp(&key(right)) {
            Equal => {
                let mut pairs = bank.arguments(left).iter().zip(bank.arguments(right));
                let (&left, &right) = pairs.find(|(left, right)| left != right)?;
                self.compare(bank, ranks, left, right)?
            }
            order => order,
        };
        let (greater, less) = if order == Greater { (left, right) } else { (right, left) };
        self.has_variables_of(bank, greater, less).then_some(order)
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

    pub fn bytes(&self) -> usize {
        size_of_val(&self.term_weights[..])
    }
}
