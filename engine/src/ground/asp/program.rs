//! A ground answer-set program.

use super::atoms::{AtomId, Atoms};
use super::formula::{Formulas, Literal};
use super::values::Values;
use crate::diagnostic::Diagnostic;
use crate::term::TermId;

/// What a rule was made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Origin {
    /// Its number among those that were instantiated.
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

pub(crate) struct Ground {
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

impl Ground {
    pub fn has_costs(&self) -> bool {
        !self.costs.is_empty()
    }

    pub fn atom_count(&self) -> usize {
        self.atoms.count()
    }

    pub fn bytes(&self) -> usize {
        self.values.terms.bytes() + self.atoms.bytes() + self.formulas.bytes() + self.rules.bytes()
    }
}
