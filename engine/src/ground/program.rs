//! The ground program that answer-set statements and clauses are both instantiated to.
//!
//! It has normal, disjunctive and choice rules over atoms and formulas, with costs and shown terms.
//! An atom that is derived from facts alone is a fact, and needs no rule.

use rustc_hash::FxHashSet;

use super::atoms::{AtomId, Atoms};
use super::formula::{Formulas, Literal};
use super::values::Values;
use crate::diagnostic::Diagnostic;
use crate::program::{Language, Predicate};
use crate::source::Span;
use crate::term::TermId;

/// What a rule was made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Origin {
    /// Its number among the statements, or the clauses, that were instantiated.
    Statement(u32),
    /// The ban on an atom of this predicate together with its opposite.
    Opposites(u32),
    /// The ban on cycles, which all `#edge` statements share.
    Acyclicity,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct GroundRule {
    pub origin: Origin,
    /// Otherwise the head is a disjunction.
    pub is_choice: bool,
    head: u32,
    body: u32,
    end: u32,
}

#[derive(Default)]
pub(super) struct Rules {
    pub list: Vec<GroundRule>,
    literals: Vec<Literal>,
}

impl Rules {
    pub fn add(
        &mut self,
        origin: Origin,
        is_choice: bool,
        atoms: &[AtomId],
        literals: impl IntoIterator<Item = Literal>,
    ) {
        let head = self.literals.len() as u32;
        self.literals.extend(atoms.iter().map(|&atom| Literal::atom(atom)));
        let body = self.literals.len() as u32;
        self.literals.extend(literals.into_iter().filter(|&own| own != Literal::TRUE));
        self.list.push(GroundRule {
            origin,
            is_choice,
            head,
            body,
            end: self.literals.len() as u32,
        });
    }

    /// Atoms without a sign, each once.
    pub fn head(&self, rule: &GroundRule) -> &[Literal] {
        &self.literals[rule.head as usize..rule.body as usize]
    }

    pub fn body(&self, rule: &GroundRule) -> &[Literal] {
        &self.literals[rule.body as usize..rule.end as usize]
    }

    pub fn is_full(&self) -> bool {
        self.literals.len().max(self.list.len()) >= 1 << 30
    }

    pub fn bytes(&self) -> usize {
        self.list.capacity() * size_of::<GroundRule>() + 4 * self.literals.capacity()
    }
}

/// An instance that is no rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Entry {
    Fact(AtomId),
    /// The tuple of the weight, the priority and the rest, with its condition.
    Cost(TermId, Literal),
    Show(TermId, Literal),
    /// An external atom that is false.
    External(AtomId),
}

/// Which statement gave each [`Entry`]. Only the printer asks, so by default nothing is noted.
#[derive(Default)]
pub(super) struct Ledger {
    pub entries: Vec<(Origin, Entry)>,
    known: Option<FxHashSet<(Origin, Entry)>>,
}

impl Ledger {
    pub fn kept() -> Self {
        Self { entries: Vec::new(), known: Some(FxHashSet::default()) }
    }

    #[inline]
    pub fn note(&mut self, origin: Origin, entry: Entry) {
        if self.known.as_mut().is_some_and(|known| known.insert((origin, entry))) {
            self.entries.push((origin, entry));
        }
    }

    pub fn bytes(&self) -> usize {
        3 * self.entries.capacity() * size_of::<(Origin, Entry)>()
    }
}

pub(crate) struct GroundProgram {
    /// That of the text, which says how its terms are spelled.
    pub(super) language: Language,
    /// By [`Origin::Statement`]. A clause that was made from no one statement has none.
    pub(super) statements: Vec<Option<Span>>,
    pub(super) ledger: Ledger,
    /// The predicates whose atoms a model lists, in the order in which it does.
    pub(super) shown_predicates: Vec<usize>,
    pub(super) values: Values,
    pub(super) atoms: Atoms,
    pub(super) formulas: Formulas,
    pub(super) rules: Rules,
    /// The weights of each priority, the highest first.
    pub(super) costs: Vec<Vec<(i64, Literal)>>,
    /// The terms of `#show`, in order, each with its condition.
    pub(super) shown: Vec<(TermId, Literal)>,
    /// The tuples of values that may answer the goal, in order, each with its condition.
    pub(super) answers: Vec<(TermId, Literal)>,
    /// On the operations that were undefined, or wrapped.
    pub notes: Vec<Diagnostic>,
}

impl GroundProgram {
    pub fn has_costs(&self) -> bool {
        !self.costs.is_empty()
    }

    pub fn atom_count(&self) -> usize {
        self.atoms.count()
    }

    /// The predicate with this number, as an [`Origin`] names it.
    pub fn predicate(&self, number: u32) -> &Predicate {
        &self.atoms.relations[number as usize].predicate
    }

    /// The statement that rules of this origin are instances of.
    pub(super) fn statement(&self, origin: Origin) -> Option<Span> {
        match origin {
            Origin::Statement(number) => self.statements[number as usize],
            Origin::Opposites(_) | Origin::Acyclicity => None,
        }
    }

    pub fn bytes(&self) -> usize {
        self.values.terms.bytes()
            + self.atoms.bytes()
            + self.formulas.bytes()
            + self.rules.bytes()
            + self.ledger.bytes()
            + size_of_val(&self.statements[..])
    }
}
