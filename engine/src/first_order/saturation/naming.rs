//! Gives ground terms constants of their own, as Twee does for the terms of the goal.
//!
//! A named term is light and small in the order, so the search rewrites towards it. Each constant is
//! spelt as its term. So in a proof the names are gone, and their definitions read `t = t`.

use rustc_hash::FxHashMap;

use super::Naming;
use crate::first_order::clauses::{Bank, InputClause, Literal, Problem, SymbolRole, Term};

/// The spellings of nested terms take quadratic room.
const MAX_BYTES: usize = 1 << 22;

#[derive(Default)]
struct Namer {
    names: FxHashMap<Term, Term>,
    definitions: Vec<InputClause>,
    bytes: usize,
}

/// The clauses keep their numbers, and the definitions follow them.
pub(super) fn with_names(problem: &Problem, naming: Naming) -> Problem {
    let (mut named, mut namer) = (problem.clone(), Namer::default());
    let Problem { bank, clauses, .. } = &mut named;
    for clause in clauses.iter_mut().filter(|it| it.is_goal || naming == Naming::GroundTerms) {
        let like = InputClause { literals: Vec::new(), variables: 0, ..*clause };
        for literal in &mut clause.literals {
            *literal =
                literal.with(bank.map(literal.atom(), |bank, it| namer.name(bank, it, &like)));
        }
    }
    clauses.extend(namer.definitions);
    named
}

impl Namer {
    fn name(&mut self, bank: &mut Bank, term: Term, like: &InputClause) -> Term {
        if bank.size(term) == 1 || self.bytes > MAX_BYTES {
            return term;
        } else if let Some(&known) = self.names.get(&term) {
            return known;
        }
        let flat = bank.map(term, |bank, argument| self.name(bank, argument, like));
        if !bank.is_ground(flat) {
            return flat;
        }
        let spelling = bank.text(flat);
        self.bytes += spelling.len();
        let symbol = bank.declare(&spelling, 0, SymbolRole::Function);
        let name = bank.apply(symbol, &[]);
        let literals = vec![Literal::new(bank.equation(flat, name), true)];
        self.definitions.push(InputClause { literals, ..*like });
        self.names.insert(term, name);
        name
    }
}
