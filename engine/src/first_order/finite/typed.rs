//! Finite models of problems with declared sorts, each of which has a guard.

use super::model::{MAX_PRINTED, application};
use super::{Interpretation, advance};
use crate::first_order::clauses::{Problem, Sorts, SymbolRole};

impl Interpretation {
    /// With only the elements that the guards hold of.
    pub fn within_guards(self, problem: &Problem, sorts: &Sorts) -> Self {
        if problem.guards.is_empty() {
            return self;
        }
        let mut kept =
            Vec::from_iter((0..sorts.count()).map(|sort| Vec::from_iter(0..self.size(sort))));
        for &(_, guard) in &problem.guards {
            kept[sorts.of_argument(guard, 0)].retain(|&element| self.table(guard)[element] == 1);
        }
        self.restricted(&problem.bank, sorts, &kept)
    }

    /// The elements of each sort, the true atoms and the values of the user's functions, unless they
    /// are too many. No two sorts share the number of an element.
    pub fn atoms_by_sort(&self, problem: &Problem, sorts: &Sorts) -> Option<Vec<String>> {
        let (bank, mut atoms, mut offsets) = (&problem.bank, Vec::new(), vec![0; sorts.count()]);
        for (name, guard) in &problem.guards {
            let (sort, first) = (sorts.of_argument(*guard, 0), atoms.len());
            offsets[sort] = first;
            atoms.extend(
                (1..=self.size(sort)).map(|at| format!("$element({name},@{})", first + at)),
            );
        }
        let written = || bank.symbols().filter(|&symbol| bank.is_written(symbol));
        if written().map(|symbol| self.table(symbol).len()).sum::<usize>() > MAX_PRINTED {
            return None;
        }
        for symbol in written() {
            let (arity, sort_at) = (bank.arity(symbol), |at| sorts.of_argument(symbol, at));
            let mut tuple = vec![0; arity];
            for &entry in self.table(symbol) {
                let elements =
                    Vec::from_iter((0..arity).map(|at| offsets[sort_at(at)] + tuple[at]));
                let text = application(bank.name(symbol), &elements);
                if bank.role(symbol) == SymbolRole::Function {
                    atoms.push(format!("{text}=@{}", offsets[sorts.of_value(symbol)] + entry + 1));
                } else if entry == 1 {
                    atoms.push(text);
                }
                advance(&mut tuple, arity, |at| self.size(sort_at(at)));
            }
        }
        Some(atoms)
    }
}
