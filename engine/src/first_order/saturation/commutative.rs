//! Symbols that are associative and commutative.
//!
//! Their two laws give endless equations that only reorder a sum. Those with three variables are
//! enough to sort any sum by rewriting, so the larger ones are dropped.

use super::clause::DerivedClause;
use crate::first_order::clauses::{Bank, Literal, Symbol, Term};

/// The size of `X + (Y + Z)`.
const LAW_SIZE: usize = 5;

#[derive(Debug, Default)]
pub(super) struct Laws {
    commutative: Vec<Symbol>,
    associative: Vec<Symbol>,
    both: Vec<Symbol>,
}

impl Laws {
    /// Takes note if the clause is one of the laws.
    pub fn note(&mut self, bank: &Bank, clause: &DerivedClause) {
        let Some([left, right]) = clause.as_equation(bank) else { return };
        if left.is_variable() || bank.size(left) > LAW_SIZE || !clause.assumptions.is_empty() {
            return;
        }
        let symbol = bank.symbol(left);
        let pair = |term: Term| match *bank.arguments(term) {
            [one, other] if bank.symbol(term) == symbol => Some((one, other)),
            _ => None,
        };
        let are_variables = |terms: &[Term]| {
            (0..terms.len()).all(|at| terms[at].is_variable() && !terms[..at].contains(&terms[at]))
        };
        let associates = |left, right| {
            let ((inner, z), (first, rest)) = (pair(left)?, pair(right)?);
            let (x, y) = pair(inner)?;
            Some(are_variables(&[x, y, z]) && first == x && pair(rest)? == (y, z))
        };
        if pair(left).is_some_and(|(x, y)| are_variables(&[x, y]) && pair(right) == Some((y, x))) {
            self.commutative.push(symbol);
        } else if associates(left, right) == Some(true) || associates(right, left) == Some(true) {
            self.associative.push(symbol);
        }
        if [&self.commutative, &self.associative].map(|it| it.contains(&symbol)) == [true; 2]
            && !self.both.contains(&symbol)
        {
            self.both.push(symbol);
        }
    }

    /// Whether the literal is an equation that follows from the laws, and is not needed beside them.
    pub fn imply(&self, bank: &Bank, literal: Literal) -> bool {
        !self.both.is_empty()
            && literal.is_positive()
            && bank.sides(literal.atom()).is_some_and(|[left, right]| {
                bank.size(left) > LAW_SIZE
                    && bank.size(left) == bank.size(right)
                    && self.fingerprint(bank, left) == self.fingerprint(bank, right)
            })
    }

    /// The same for terms that the laws make equal. A chance match would only cost a clause.
    fn fingerprint(&self, bank: &Bank, term: Term) -> u64 {
        let mix = |it: u64| (it ^ it >> 29).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        if let Some(number) = term.as_variable() {
            return mix(mix(!(number as u64)));
        }
        let symbol = bank.symbol(term);
        let start = mix(symbol.0.into());
        if self.both.contains(&symbol) {
            return mix(mix(start ^ self.sum(bank, symbol, term)));
        }
        bank.arguments(term)
            .iter()
            .fold(start, |all, &it| mix(mix(all) ^ self.fingerprint(bank, it)))
    }

    fn sum(&self, bank: &Bank, plus: Symbol, term: Term) -> u64 {
        match *bank.arguments(term) {
            [one, other] if bank.symbol(term) == plus => {
                self.sum(bank, plus, one).wrapping_add(self.sum(bank, plus, other))
            }
            _ => self.fingerprint(bank, term),
        }
    }
}
