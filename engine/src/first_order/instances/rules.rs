//! Clauses as rules whose premises bind every variable.

use rustc_hash::FxHashSet;

use crate::first_order::clauses::{
    Bank, CutPolicy, Literal, Problem, Sorts, Split, Symbol, SymbolRole, Term, split,
};

/// A join keeps the premises that it has yet to match in one word.
const MAX_PREMISES: usize = u64::BITS as usize;

#[derive(Debug)]
pub(super) struct JoinRule {
    /// The clause's negative atoms, then a domain atom for each variable that they do not bind.
    pub premises: Vec<Term>,
    pub conclusions: Vec<Term>,
    pub source: usize,
    /// Its place among the pieces of that clause.
    pub piece: usize,
    pub is_ground: bool,
}

#[derive(Debug)]
pub(super) struct JoinRules {
    pub rules: Vec<JoinRule>,
    /// By clause.
    pub splits: Vec<Split>,
    pub sorts: Sorts,
    /// The predicate that holds the terms of a sort, if some rule needs it.
    pub domains: Vec<Option<Symbol>>,
    /// Whether the rules say all that the clauses say, once the domains hold their constants.
    pub is_exact: bool,
    /// The symbols from this one on are not the problem's, and have no sorts.
    first_helper: usize,
}

impl JoinRules {
    pub fn new(problem: &Problem, bank: &mut Bank) -> Self {
        let sorts = Sorts::infer(problem);
        let mut rules = Self {
            rules: Vec::new(),
            splits: Vec::new(),
            domains: vec![None; sorts.count()],
            sorts,
            is_exact: true,
            first_helper: bank.symbols().len(),
        };
        for (source, clause) in problem.clauses.iter().enumerate() {
            let split = split(bank, &clause.literals, CutPolicy::KeepingVariablesBound);
            for (at, piece) in split.pieces.iter().enumerate() {
                rules.add(bank, &piece.literals, source, at);
            }
            rules.splits.push(split);
        }
        let is_finite = rules.ranged_sorts().all(|(sort, _)| rules.sorts.is_finite(bank, sort));
        rules.is_exact &= is_finite;
        rules
    }

    fn add(&mut self, bank: &mut Bank, literals: &[Literal], source: usize, piece: usize) {
        let atoms = |sign| {
            let signed = literals.iter().filter(|literal| literal.is_positive() == sign);
            signed.map(|literal| literal.atom()).collect::<Vec<_>>()
        };
        let (mut premises, conclusions) = (atoms(false), atoms(true));
        let (mut bound, mut unbound) = (FxHashSet::default(), Vec::new());
        premises
            .iter()
            .for_each(|&it| bank.visit_variables(it, &mut |number| _ = bound.insert(number)));
        for &atom in &conclusions {
            bank.visit_variables(atom, &mut |number| {
                if bound.insert(number) {
                    unbound.push(number);
                }
            });
        }
        for number in unbound {
            let domain = &mut self.domains[self.sorts.of_variable(source, number)];
            let domain = *domain.get_or_insert_with(|| bank.declare("", 1, SymbolRole::Helper));
            premises.push(bank.apply(domain, &[Term::variable(number)]));
        }
        if bound.is_empty() || premises.len() <= MAX_PREMISES {
            self.rules.push(JoinRule {
                premises,
                conclusions,
                source,
                piece,
                is_ground: bound.is_empty(),
            });
        } else {
            self.is_exact = false;
        }
    }

    /// The sorts that some variable ranges over, with their domain predicates.
    pub fn ranged_sorts(&self) -> impl Iterator<Item = (usize, Symbol)> {
        self.domains.iter().enumerate().filter_map(|(sort, domain)| Some((sort, (*domain)?)))
    }

    /// The domain atoms of the constants, with a new constant for a sort that has none.
    pub fn first_members(&self, bank: &mut Bank) -> Vec<Term> {
        let mut members = Vec::new();
        for (sort, domain) in self.ranged_sorts() {
            let mut constants = self.sorts.functions[sort].clone();
            constants.retain(|&function| bank.arity(function) == 0);
            if constants.is_empty() {
                constants.push(bank.declare("@1", 0, SymbolRole::Function));
            }
            for constant in constants {
                let term = bank.apply(constant, &[]);
                members.push(bank.apply(domain, &[term]));
            }
        }
        members
    }

    /// The domain atom of a ground term, if its sort has a domain.
    pub fn membership(&self, bank: &mut Bank, term: Term) -> Option<Term> {
        let symbol = Some(bank.symbol(term)).filter(|symbol| symbol.index() < self.first_helper)?;
        Some(bank.apply(self.domains[self.sorts.of_value(symbol)]?, &[term]))
    }
}
