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
    /// No statement: a fact that a caller gave, or what defines a hidden atom.
    Given,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct GroundRule {
    /// From the lowest bit: whether it is a choice, two bits for the kind of origin, and its number.
    tag: u32,
    head: u32,
    body: u32,
    end: u32,
}

impl GroundRule {
    #[inline]
    pub fn origin(&self) -> Origin {
        match self.tag >> 1 & 3 {
            0 => Origin::Statement(self.tag >> 3),
            1 => Origin::Opposites(self.tag >> 3),
            2 => Origin::Acyclicity,
            _ => Origin::Given,
        }
    }

    /// A choice has one head. Any other head is a disjunction.
    #[inline]
    pub fn is_choice(&self) -> bool {
        self.tag & 1 == 1
    }
}

/// A tuple of a weak constraint.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cost {
    pub weight: i64,
    pub condition: Literal,
    /// The first statement that gave the tuple.
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Argument {
    pub predicate: usize,
    pub position: usize,
}

/// The arguments of one statement's atoms that are the same variable, for each that stands in several.
pub(crate) fn shared_variables(mut uses: Vec<(usize, Argument)>) -> Vec<Vec<Argument>> {
    uses.sort_by_key(|&(variable, _)| variable);
    let shared = uses.chunk_by(|one, other| one.0 == other.0).filter(|same| same.len() > 1);
    shared.map(|same| same.iter().map(|&(_, argument)| argument).collect()).collect()
}

#[derive(Default)]
pub(crate) struct Rules {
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
        self.literals.extend(literals.into_iter().filter(|&literal| literal != Literal::TRUE));
        debug_assert!(!is_choice || atoms.len() == 1);
        let (kind, number) = match origin {
            Origin::Statement(number) => (0, number),
            Origin::Opposites(number) => (1, number),
            Origin::Acyclicity => (2, 0),
            Origin::Given => (3, 0),
        };
        let tag = number << 3 | kind << 1 | u32::from(is_choice);
        self.list.push(GroundRule { tag, head, body, end: self.literals.len() as u32 });
    }

    /// Takes back all but the first rules.
    pub fn truncate(&mut self, count: usize) {
        self.list.truncate(count);
        self.literals.truncate(self.list.last().map_or(0, |last| last.end as usize));
    }

    /// Atoms without a sign, each once.
    pub fn head(&self, rule: &GroundRule) -> &[Literal] {
        &self.literals[rule.head as usize..rule.body as usize]
    }

    pub fn body(&self, rule: &GroundRule) -> &[Literal] {
        &self.literals[rule.body as usize..rule.end as usize]
    }

    /// The rules and their literals.
    pub fn size(&self) -> usize {
        self.list.len() + self.literals.len()
    }

    pub fn is_full(&self) -> bool {
        self.literals.len().max(self.list.len()) >= 1 << 30
    }

    pub fn bytes(&self) -> usize {
        self.list.capacity() * size_of::<GroundRule>() + 4 * self.literals.capacity()
    }
}

/// An instance of a statement that gives no ground rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Entry {
    Fact(AtomId),
    /// The tuple of the weight, the priority and the rest, with its condition.
    Cost(TermId, Literal),
    Show(TermId, Literal),
    /// An external atom that is false.
    External(AtomId),
}

/// Which statement gave each [`Entry`]. Only the printer asks, so by default nothing is noted.
#[derive(Default)]
pub(crate) struct Ledger {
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
    /// The language of the source, which decides how terms are spelled.
    pub language: Language,
    /// By [`Origin::Statement`]. A clause that was made from no one statement has none.
    pub statements: Vec<Option<Span>>,
    pub ledger: Ledger,
    /// The predicates whose atoms a model lists, in the order in which it does.
    pub shown_predicates: Vec<usize>,
    pub values: Values,
    pub atoms: Atoms,
    pub formulas: Formulas,
    pub rules: Rules,
    /// The weights of each priority, the highest first.
    pub costs: Vec<Vec<Cost>>,
    /// The priority of each list of costs.
    pub priorities: Vec<i32>,
    /// The terms of `#show`, in order, each with its condition.
    pub shown: Vec<(TermId, Literal)>,
    /// The tuples of values that may answer the goal, in order, each with its condition.
    pub answers: Vec<(TermId, Literal)>,
    /// The atoms that `#project` names.
    pub projected: Vec<AtomId>,
    /// Arguments that hold the same kind of value, which is where symmetry is looked for.
    pub shared_variables: Vec<Vec<Argument>>,
    /// Hidden atoms that stand for a conjunction in a head.
    pub stand_ins: Vec<(AtomId, Literal)>,
    /// Diagnostics for the operations that were undefined, or wrapped.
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
    pub fn statement(&self, origin: Origin) -> Option<Span> {
        match origin {
            Origin::Statement(number) => self.statements[number as usize],
            Origin::Opposites(_) | Origin::Acyclicity | Origin::Given => None,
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
