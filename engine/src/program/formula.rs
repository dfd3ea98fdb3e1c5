//! First-order formulas, as TPTP's `fof` and `tff` write them.

use super::{Atom, SortName, SortUse, Variable};
use crate::source::Span;
use crate::term::Name;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedFormula {
    pub span: Span,
    pub name: Name,
    /// Whether it is to be shown rather than assumed.
    pub is_conjecture: bool,
    /// A conjecture whose witnesses are wanted.
    pub(crate) is_question: bool,
    pub formula: Formula,
    /// Each quantified variable has its own entry, even where names repeat.
    pub variables: Vec<Name>,
    /// By variable, the sort that its quantifier gives it. None unless the formula is `tff` or `tcf`.
    pub(crate) sorts: Option<Vec<Option<SortUse>>>,
}

impl NamedFormula {
    /// `$i` unless its quantifier says otherwise.
    #[doc(hidden)]
    pub fn sort_of(&self, variable: Variable) -> &SortName {
        self.written_sort(variable).map_or(SortName::INDIVIDUAL, |written| &written.sort)
    }

    pub(crate) fn written_sort(&self, variable: Variable) -> Option<&SortUse> {
        self.sorts.as_ref()?.get(variable.index())?.as_ref()
    }

    /// Where its quantifier names it. A free variable is bound where it first stands.
    pub(crate) fn binding_of(&self, variable: Variable) -> Option<Span> {
        let mut open = vec![&self.formula];
        loop {
            match open.pop()? {
                Formula::Truth(_) | Formula::Atom(_) => {}
                Formula::Not(inner) => open.push(inner),
                Formula::Connected(_, parts) => open.extend(parts),
                Formula::Quantified(_, bound, scope) => {
                    if let Some(&(_, span)) = bound.iter().find(|(it, _)| *it == variable) {
                        return Some(span);
                    }
                    open.push(scope);
                }
            }
        }
    }

    /// The sorts that its quantifiers name.
    pub(crate) fn written_sorts(&self) -> impl Iterator<Item = &SortUse> {
        self.sorts.iter().flatten().flatten()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formula {
    Truth(bool),
    Atom(Atom),
    Not(Box<Formula>),
    /// `And` and `Or` join any number of formulas, the others two.
    Connected(Connective, Vec<Formula>),
    Quantified(Quantifier, Vec<(Variable, Span)>, Box<Formula>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Connective {
    And,
    Or,
    Implies,
    Equivalent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantifier {
    All,
    Exists,
}

impl NamedFormula {
    /// An axiom.
    pub(crate) fn new(span: Span, name: Name, formula: Formula, variables: Vec<Name>) -> Self {
        Self {
            span,
            name,
            is_conjecture: false,
            is_question: false,
            formula,
            variables,
            sorts: None,
        }
    }
}

impl Formula {
    pub fn visit_atoms<'a>(&'a self, visit: &mut impl FnMut(&'a Atom)) {
        match self {
            Formula::Truth(_) => {}
            Formula::Atom(atom) => visit(atom),
            Formula::Not(inner) | Formula::Quantified(_, _, inner) => inner.visit_atoms(visit),
            Formula::Connected(_, parts) => parts.iter().for_each(|part| part.visit_atoms(visit)),
        }
    }
}
