//! The clauses of a saturation, each with where it came from.

use smallvec::SmallVec;

use super::record::Record;
use crate::first_order::clauses::{Bank, Literal, Term};
use crate::sat::Lit;

pub(super) type Id = u32;
pub(super) type ClauseLiterals = SmallVec<[Literal; 4]>;

/// Clauses with a larger literal are dropped, which bounds all recursion on terms.
pub(super) const MAX_SIZE: usize = 1000;
/// Choosing literals and subsumption take quadratic time, so longer clauses are dropped.
pub(super) const MAX_LITERALS: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ClauseState {
    /// Waiting for its turn.
    Passive,
    /// Waiting too, but already used to simplify others.
    Simplifying,
    Active,
    /// Redundant only while certain assumptions hold.
    Frozen,
    Retired,
}

impl ClauseState {
    pub fn simplifies(self) -> bool {
        matches!(self, Self::Simplifying | Self::Active)
    }
}

#[derive(Clone, Debug)]
pub(super) struct DerivedClause {
    pub literals: ClauseLiterals,
    /// The split-off components that it follows from, sorted.
    pub assumptions: SmallVec<[Lit; 4]>,
    pub parents: SmallVec<[Id; 4]>,
    /// The premises of the generating inference that led to it, until it simplifies others.
    pub premises: Option<[Id; 2]>,
    /// Its number in the problem, if it is given there.
    pub source: Option<u32>,
    /// How many generating inferences deep it is.
    pub depth: u32,
    pub is_goal: bool,
    pub state: ClauseState,
    /// See [`features`]. Set when it becomes active.
    pub features: u64,
    pub record: Option<Box<Record>>,
}

impl DerivedClause {
    pub fn new(literals: ClauseLiterals) -> Self {
        Self {
            literals,
            assumptions: SmallVec::new(),
            parents: SmallVec::new(),
            premises: None,
            source: None,
            depth: 0,
            is_goal: false,
            state: ClauseState::Passive,
            features: 0,
            record: None,
        }
    }

    pub fn inherit(&mut self, id: Id, parent: &DerivedClause) {
        self.parents.push(id);
        self.is_goal |= parent.is_goal;
        for &assumption in &parent.assumptions {
            if let Err(at) = self.assumptions.binary_search(&assumption) {
                self.assumptions.insert(at, assumption);
            }
        }
    }

    /// The sides, if the clause is one positive equation.
    pub fn as_equation(&self, bank: &Bank) -> Option<[Term; 2]> {
        match self.literals[..] {
            [only] if only.is_positive() => bank.sides(only.atom()),
            _ => None,
        }
    }
}

/// A bit for each symbol, roughly. A clause subsumes only clauses that have all of its bits.
pub(super) fn features(bank: &Bank, literals: &[Literal]) -> u64 {
    let mut bits = 0;
    for literal in literals {
        bank.visit(literal.atom(), &mut |term| {
            if !term.is_variable() {
                bits |= 1 << (bank.symbol(term).0 % 64);
            }
        });
    }
    bits
}

/// The atom with its sides exchanged, if it is an equation.
pub(super) fn mirrored(bank: &mut Bank, atom: Term) -> Option<Term> {
    bank.sides(atom).map(|[left, right]| bank.equation(right, left))
}

pub(super) fn size(bank: &Bank, literals: &[Literal]) -> usize {
    literals.iter().map(|literal| bank.size(literal.atom())).sum()
}

/// Removes repeated and plainly false literals, solves each `X != t`, and sorts the rest.
/// False if the clause is a tautology.
pub(super) fn tidy(bank: &mut Bank, clause: &mut DerivedClause) -> bool {
    let DerivedClause { literals, record, .. } = clause;
    while let Some((at, variable, value)) = solved_variable(bank, literals) {
        literals.swap_remove(at);
        let mut replace =
            |it| if Term::variable(it) == variable { value } else { Term::variable(it) };
        literals.iter_mut().for_each(|it| *it = it.with(bank.substitute(it.atom(), &mut replace)));
        if let Some((record, number)) = record.as_mut().zip(variable.as_variable()) {
            record.solved.push((number, value));
        }
    }
    let mut is_trivial = false;
    literals.retain(|literal| {
        let Some([left, right]) = bank.sides(literal.atom()) else { return true };
        if left < right {
            *literal = literal.with(bank.equation(right, left));
        }
        is_trivial |= left == right && literal.is_positive();
        left != right
    });
    literals.sort_unstable();
    literals.dedup();
    !is_trivial && literals.windows(2).all(|pair| pair[0] != !pair[1])
}

fn solved_variable(bank: &Bank, literals: &[Literal]) -> Option<(usize, Term, Term)> {
    if literals.len() > MAX_LITERALS
        || literals.iter().any(|literal| bank.size(literal.atom()) > MAX_SIZE)
    {
        return None;
    }
    let negative = literals.iter().enumerate().filter(|(_, literal)| !literal.is_positive());
    let sides = negative.filter_map(|(at, literal)| Some((at, bank.sides(literal.atom())?)));
    sides
        .flat_map(|(at, [left, right])| [(at, left, right), (at, right, left)])
        .find(|&(_, variable, value)| variable.is_variable() && !bank.contains(value, variable))
}
