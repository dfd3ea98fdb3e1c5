//! The rank of each symbol, on which the term orders rest.

use crate::first_order::clauses::{Problem, Symbol};
use crate::first_order::saturation::Precedence;

/// By symbol. No two are the same.
pub(super) fn ranks(problem: &Problem, precedence: Precedence) -> Vec<u32> {
    let bank = &problem.bank;
    let mut uses = vec![0_i64; bank.symbols().len()];
    let mut is_in_goal = vec![false; uses.len()];
    for clause in &problem.clauses {
        problem.visit_symbols(clause, |symbol| {
            uses[symbol.index()] += 1;
            is_in_goal[symbol.index()] |= clause.is_goal;
        });
    }
    let key = |&symbol: &Symbol| {
        let (arity, rarity) = (bank.arity(symbol), -uses[symbol.index()]);
        match precedence {
            Precedence::Rare => (arity.min(1), rarity, arity),
            Precedence::ManyArguments => (arity, rarity, 0),
            Precedence::Unary => (arity.min(1) + usize::from(arity == 1), rarity, arity),
            Precedence::Late if bank.is_written(symbol) => (1 + arity.min(1), 0, 0),
            Precedence::Late => (0, 0, 0),
            Precedence::OutsideGoal => {
                (arity.min(1) * (1 + usize::from(!is_in_goal[symbol.index()])), rarity, arity)
            }
        }
    };
    let mut symbols = Vec::from_iter(bank.symbols());
    symbols.sort_by_key(key);
    let mut ranks = vec![0; symbols.len()];
    (0..).zip(symbols).for_each(|(rank, symbol)| ranks[symbol.index()] = rank);
    ranks
}
