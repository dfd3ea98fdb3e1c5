//! A predicate that has only one sign can be made true, or false, everywhere. That satisfies all
//! its clauses, and may leave other predicates with one sign.

use super::{Problem, Symbol, SymbolRole};

#[derive(Debug)]
pub(crate) struct Purity {
    /// By symbol: the value that a pure predicate is given.
    pub values: Vec<Option<bool>>,
    /// The numbers of the clauses that remain. They have a model exactly when all the clauses do.
    pub remaining: Vec<usize>,
}

impl Purity {
    pub fn of(problem: &Problem) -> Self {
        Self::among(problem, vec![true; problem.clauses.len()])
    }

    /// For models in which no predicate has to be the same everywhere.
    pub fn ignored(problem: &Problem) -> Self {
        let values = vec![None; problem.bank.symbols().len()];
        Self { values, remaining: (0..problem.clauses.len()).collect() }
    }

    /// As if the problem had only the clauses that are marked.
    pub fn among(problem: &Problem, mut is_kept: Vec<bool>) -> Self {
        let Problem { bank, clauses, .. } = problem;
        let mut users = vec![Vec::new(); bank.symbols().len()];
        let mut counts = vec![[0_usize; 2]; users.len()];
        let uses = |number: usize| {
            let literals = clauses[number].literals.iter();
            literals.map(|it| (bank.symbol(it.atom()), usize::from(it.is_positive())))
        };
        for number in (0..clauses.len()).filter(|&number| is_kept[number]) {
            for (predicate, sign) in uses(number) {
                users[predicate.index()].push(number);
                counts[predicate.index()][sign] += 1;
            }
        }
        let mut values = vec![None; users.len()];
        let mut open: Vec<_> =
            bank.symbols().filter(|&it| bank.role(it) != SymbolRole::Function).collect();
        while let Some(predicate) = open.pop() {
            let [negative, positive] = counts[predicate.index()];
            if predicate == Symbol::EQUALITY || negative.min(positive) > 0 {
                continue;
            }
            values[predicate.index()].get_or_insert(positive > 0);
            for number in std::mem::take(&mut users[predicate.index()]) {
                if std::mem::replace(&mut is_kept[number], false) {
                    for (other, sign) in uses(number) {
                        counts[other.index()][sign] -= 1;
                        open.push(other);
                    }
                }
            }
        }
        Self { values, remaining: (0..clauses.len()).filter(|&number| is_kept[number]).collect() }
    }
}
