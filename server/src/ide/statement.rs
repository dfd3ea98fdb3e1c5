//! The clauses, formulas and queries of a file, taken alike.

use mgtp_engine::program::{Atom, Clause, NamedFormula, Query};
use mgtp_engine::source::Span;

use super::File;

#[derive(Clone, Copy)]
pub enum Statement<'a> {
    Clause(&'a Clause),
    Abducible(&'a Clause),
    Formula(&'a NamedFormula),
    Query(&'a Query),
    /// A Prolog `:- Goal.`
    Directive(&'a Query),
}

impl<'a> Statement<'a> {
    /// In no order.
    pub fn all(file: &'a File) -> impl Iterator<Item = Self> {
        let program = file.program();
        (program.clauses.iter().map(Self::Clause))
            .chain(program.abducibles.iter().map(Self::Abducible))
            .chain(program.formulas.iter().map(Self::Formula))
            .chain(program.queries.iter().map(Self::Query))
            .chain(program.directives.iter().map(Self::Directive))
            .filter(|statement| statement.span().file == file.id)
    }

    /// Between two that touch, the later.
    pub fn at(file: &'a File, offset: usize) -> Option<Self> {
        Self::all(file).filter(|it| it.span().touches(file.id, offset)).max_by_key(|it| it.span())
    }

    pub fn span(self) -> Span {
        match self {
            Self::Clause(clause) | Self::Abducible(clause) => clause.span,
            Self::Formula(named) => named.span,
            Self::Query(query) | Self::Directive(query) => query.span,
        }
    }

    pub fn atom_at(self, offset: usize) -> Option<&'a Atom> {
        let mut found = None;
        let mut visit = |atom: &'a Atom| {
            if atom.span.touches(self.span().file, offset) {
                found = Some(atom);
            }
        };
        match self {
            Self::Clause(clause) | Self::Abducible(clause) => clause.visit_atoms(&mut visit),
            Self::Formula(named) => named.formula.visit_atoms(&mut visit),
            Self::Query(query) | Self::Directive(query) => {
                query.body.iter().for_each(|literal| literal.visit_atoms(&mut visit));
            }
        }
        found
    }
}
