//! Names each element after a term that has it as its value.

use crate::first_order::clauses::{Bank, Problem, Sorts, Symbol, SymbolRole};
use crate::first_order::{Interpretation, advance};

/// A longer term is no help as a name.
const MAX_NAME: usize = 24;

/// The constants that clausification has made for the conjecture's variables.
pub(super) fn goal_witnesses(problem: &Problem) -> Vec<Symbol> {
    let (bank, mut witnesses) = (&problem.bank, Vec::new());
    for goal in problem.clauses.iter().filter(|clause| clause.is_goal) {
        problem.visit_symbols(goal, |symbol| witnesses.push(symbol));
    }
    witnesses.retain(|&it| {
        bank.role(it) == SymbolRole::Function && bank.arity(it) == 0 && !bank.is_written(it)
    });
    witnesses.sort_unstable();
    witnesses.dedup();
    witnesses
}

/// By sort and element. One that no short term reaches is `@1`, `@2` and so on.
pub(super) fn of_elements(
    bank: &Bank,
    sorts: &Sorts,
    model: &Interpretation,
    witnesses: &[Symbol],
) -> Vec<Vec<String>> {
    let mut names =
        Vec::from_iter((0..sorts.count()).map(|sort| vec![String::new(); model.size(sort)]));
    let written = Vec::from_iter(bank.functions().filter(|&it| bank.is_written(it)));
    let (constants, functions): (Vec<_>, Vec<_>) =
        written.iter().partition(|&&it| bank.arity(it) == 0);
    for &constant in constants.iter().chain(witnesses) {
        let name = &mut names[sorts.of_value(constant)][model.entry(constant, std::iter::empty())];
        if name.is_empty() {
            *name = bank.name(constant).into();
        }
    }
    // Each round names the values of the elements that have names so far.
    let mut known = Vec::new();
    while known != names {
        known.clone_from(&names);
        for &function in &functions {
            let sort_at = |at| sorts.of_argument(function, at);
            let mut tuple = vec![0; bank.arity(function)];
            loop {
                let name = &mut names[sorts.of_value(function)]
                    [model.entry(function, tuple.iter().copied())];
                let arguments =
                    Vec::from_iter((0..tuple.len()).map(|at| &*known[sort_at(at)][tuple[at]]));
                if name.is_empty() && !arguments.contains(&"") {
                    let term = format!("{}({})", bank.name(function), arguments.join(","));
                    *name = if term.chars().count() <= MAX_NAME { term } else { String::new() };
                }
                if !advance(&mut tuple, bank.arity(function), |at| model.size(sort_at(at))) {
                    break;
                }
            }
        }
    }
    let mut number = 0;
    for sort in shown_sorts(bank, sorts).chain(0..sorts.count()) {
        for name in names[sort].iter_mut().filter(|name| name.is_empty()) {
            number += 1;
            *name = format!("@{number}");
        }
    }
    names
}

/// Those that some table has, so that their elements get the first numbers.
fn shown_sorts<'a>(bank: &'a Bank, sorts: &'a Sorts) -> impl Iterator<Item = usize> + 'a {
    bank.symbols().filter(|&symbol| bank.is_written(symbol)).flat_map(move |symbol| {
        let value = (bank.role(symbol) == SymbolRole::Function).then(|| sorts.of_value(symbol));
        (0..bank.arity(symbol)).map(move |at| sorts.of_argument(symbol, at)).chain(value)
    })
}
