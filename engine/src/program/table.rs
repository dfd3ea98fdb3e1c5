//! The sources that are tables. Each row is a fact among the others, and has the row as its span.

use super::{FlatFact, Leaf, Program, asp};
use crate::source::{FileId, Span};
use crate::term::Name;

/// Each with the name of its predicate.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tables(pub Vec<(FileId, Name)>);

impl Tables {
    pub fn has(&self, file: FileId) -> bool {
        self.0.iter().any(|&(table, _)| table == file)
    }
}

impl Program {
    #[doc(hidden)]
    pub fn is_table(&self, file: FileId) -> bool {
        self.tables.has(file)
    }

    /// The rows that are not packed.
    fn rows(&self) -> impl Iterator<Item = FlatFact<'_>> {
        let clauses = self.true_clauses().iter().filter(|it| self.is_table(it.span.file));
        let statements = self.asp.statements.iter().filter(|it| self.is_table(it.span.file));
        clauses.filter_map(FlatFact::of_clause).chain(statements.filter_map(FlatFact::of_statement))
    }

    /// The first row that has this name as its predicate's, or else in a cell.
    #[doc(hidden)]
    pub fn row_with_name(&self, name: &str, is_predicate: bool) -> Option<Span> {
        let has_name = |row: &FlatFact| match is_predicate {
            true => row.predicate.name == name,
            false => row.leaves().any(|leaf| leaf == Leaf::Constant(name)),
        };
        self.rows().find(has_name).map(|row| row.span())
    }

    /// The rows that have the plain values of the atom whose name stands at `name_span`, in their
    /// places. None if the atom has no such value.
    #[doc(hidden)]
    pub fn rows_matching(&self, name_span: Span) -> Option<Vec<Span>> {
        let mut wanted = None;
        self.visit_atoms(&mut |atom| {
            if atom.name_span.covers(name_span) {
                wanted = Some((&atom.name, Vec::from_iter(atom.arguments.iter().map(Leaf::of))));
            }
        });
        let literals = self.asp.all().flat_map(asp::Statement::literals);
        if let Some(atom) =
            literals.filter_map(asp::Literal::atom).find(|it| it.name_span == name_span)
        {
            wanted = Some((&atom.name, atom.pool[0].iter().map(Leaf::of_asp).collect()));
        }
        let (name, values) = wanted.filter(|(_, values)| values.iter().any(Option::is_some))?;
        let matches = |row: &FlatFact| {
            (&row.predicate.name, row.predicate.arity) == (name, values.len())
                && row.leaves().zip(&values).all(|(leaf, value)| value.is_none_or(|it| it == leaf))
        };
        Some(self.rows().filter(matches).map(|row| row.span()).collect())
    }
}
