//! The tables of the user's predicates and functions.

use super::{ModelTable, Structure};
use crate::first_order::advance;
use crate::first_order::clauses::{Symbol, SymbolRole};

/// Nobody reads more.
const MAX_ENTRIES: usize = 100_000;

impl Structure {
    /// The predicates first. None if they are too large.
    pub(super) fn tables(&self) -> Option<Vec<ModelTable>> {
        let bank = &self.bank;
        let functions = bank.functions().filter(|&it| bank.arity(it) > 0);
        let symbols =
            Vec::from_iter(bank.predicates().chain(functions).filter(|&it| bank.is_written(it)));
        let entries: usize = symbols.iter().map(|&symbol| self.model.table(symbol).len()).sum();
        (entries <= MAX_ENTRIES).then(|| symbols.into_iter().map(|it| self.table(it)).collect())
    }

    fn table(&self, symbol: Symbol) -> ModelTable {
        let (bank, arity) = (&self.bank, self.bank.arity(symbol));
        let is_predicate = bank.role(symbol) != SymbolRole::Function;
        let arguments = Vec::from_iter(
            (0..arity).map(|at| self.names[self.sorts.of_argument(symbol, at)].clone()),
        );
        let (mut tuple, mut rows) = (vec![0; arity], Vec::new());
        loop {
            let entry = self.model.entry(symbol, tuple.iter().copied());
            let row = tuple.iter().zip(&arguments).map(|(&element, names)| names[element].clone());
            if !is_predicate {
                rows.push(
                    row.chain([self.names[self.sorts.of_value(symbol)][entry].clone()]).collect(),
                );
            } else if entry == 1 {
                rows.push(row.collect());
            }
            if !advance(&mut tuple, arity, |at| arguments[at].len()) {
                let symbol = format!("{}/{arity}", bank.name(symbol));
                return ModelTable { symbol, is_predicate, arguments, rows };
            }
        }
    }

    /// For each constant whose element is named after another.
    pub(super) fn equal_constants(&self) -> Vec<String> {
        let bank = &self.bank;
        let constants = bank.functions().filter(|&it| bank.arity(it) == 0 && bank.is_written(it));
        let equation = |constant: Symbol| {
            let element = self.model.entry(constant, std::iter::empty());
            let (own, other) =
                (bank.name(constant), &self.names[self.sorts.of_value(constant)][element]);
            (own != other).then(|| format!("{own} = {other}"))
        };
        constants.filter_map(equation).collect()
    }
}
