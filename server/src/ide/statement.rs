//! The statement at a place, and the clause or atom there.

use mgtp_engine::program::{Atom, Clause, Program};
use mgtp_engine::source::Span;
use mgtp_engine::symbols::{self, Statement};

use super::File;

impl File {
    /// In no order.
    pub fn statements(&self) -> impl Iterator<Item = Statement<'_>> {
        symbols::statements(self.program()).filter(|statement| statement.span.file == self.id)
    }

    /// Between two that touch, the later.
    pub fn statement_at(&self, offset: usize) -> Option<Statement<'_>> {
        self.statements().filter(|it| it.span.touches(self.id, offset)).max_by_key(|it| it.span)
    }

    /// In a clause, a formula or a query.
    pub fn atom_at(&self, offset: usize) -> Option<&Atom> {
        let (statement, mut found) = (self.statement_at(offset)?.span, None);
        self.program().visit_atoms(&mut |atom| {
            if statement.covers(atom.span) && atom.span.touches(self.id, offset) {
                found = Some(atom);
            }
        });
        found
    }
}

pub fn clause(program: &Program, statement: Span) -> Option<&Clause> {
    program.clauses.iter().find(|clause| clause.span == statement)
}
