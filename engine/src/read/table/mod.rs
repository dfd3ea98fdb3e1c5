//! Tables as facts: CSV and TSV files, as spreadsheets save them.
//!
//! A first pass surveys the columns, and a second adds the rows. What could be read in two ways is
//! reported with its line, and never guessed in silence.

mod cell;
mod header;
mod rows;
mod separator;

use std::path::PathBuf;
use std::sync::Arc;

pub use cell::{ColumnType, cell_text};

use self::cell::Numbers;
use self::header::Columns;
use self::rows::{Row, Rows};
use super::limits::MAX_ERRORS;
use super::reading::Reading;
use super::statement::Lowered;
use crate::budget::Stop;
use crate::diagnostic::{Code, Diagnostic};
use crate::program::{FlatFact, Mention, Predicate, Property};
use crate::source::{FileId, Span};

/// A file of which each row is a fact.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Table {
    /// The name of the facts' predicate.
    pub name: String,
    pub path: PathBuf,
    /// Whether the first row is skipped. With None it is a fact, and is reported if it looks like a header.
    pub has_header: Option<bool>,
    /// An ASCII character. With None it is told from the file.
    pub separator: Option<u8>,
    /// One for each column, or none at all.
    pub columns: Vec<ColumnType>,
}

impl Table {
    pub fn new(name: impl Into<String>, path: impl Into<PathBuf>) -> Self {
        Self { name: name.into(), path: path.into(), ..Self::default() }
    }
}

/// After this many faulty rows, the separator or the file is wrong, and more reports would not help.
const MOST_FAULTS: usize = MAX_ERRORS / 100;

pub(super) fn read(reading: &mut Reading, table: &Table) -> Result<(), Stop> {
    let Some(file) = reading.open(&table.path) else { return Ok(()) };
    reading.program.tables.0.push((file, table.name.as_str().into()));
    let text = Arc::clone(reading.program.sources.get(file).text());
    reading.hold(text.len())?;
    let known = reading.program.diagnostics.len();
    match separator::layout(file, &text, table) {
        Ok((start, separator)) => {
            let rows = || Rows::new(file, &text, start, separator);
            if let Some(arity) = survey(reading, table, rows())? {
                add_rows(reading, table, file, arity, rows())?;
            }
        }
        Err(fault) => reading.program.diagnostics.push(*fault),
    }
    // The rules that use it are not to blame for a table that could not be read.
    reading.program.is_open |=
        reading.program.diagnostics[known..].iter().any(Diagnostic::is_error);
    Ok(())
}

/// The number of columns, without the empty ones at the end. None if the rows are faulty.
fn survey(reading: &mut Reading, table: &Table, mut rows: Rows) -> Result<Option<usize>, Stop> {
    let (mut faults, mut first) = (Vec::new(), None);
    let (mut columns, mut used) = (Columns::new(table), 0);
    while faults.len() < MOST_FAULTS
        && let Some(row) = rows.next()
    {
        reading.budget.tick()?;
        match row.and_then(|row| check_width(row, table, &mut first)) {
            Ok(row) => {
                used = used.max(row.filled_width());
                columns.note(&row);
            }
            Err(fault) => faults.push(*fault),
        }
    }
    let declared = table.columns.len();
    if let Some((span, width)) =
        first.filter(|&(_, width)| declared > 0 && !(used..=width).contains(&declared))
    {
        let message = format!(
            "this row has {}, and `{}` is declared with {declared}",
            cells(width),
            table.name
        );
        faults.push(
            Diagnostic::new(Code::Table, span, message).with_help("give each column one type"),
        );
    }
    let arity = faults.is_empty().then_some(used.max(declared));
    reading.program.diagnostics.extend(arity.and_then(|_| columns.likely_header()));
    reading.program.diagnostics.extend(arity.and_then(|_| columns.likely_total()));
    reading.program.diagnostics.extend(faults);
    Ok(arity)
}

fn cells(count: usize) -> String {
    format!("{count} {}", if count == 1 { "cell" } else { "cells" })
}

/// `first` is the place and the width of the first row.
fn check_width<'r>(
    row: Row<'r>,
    table: &Table,
    first: &mut Option<(Span, usize)>,
) -> Lowered<Row<'r>> {
    let (first_span, width) = *first.get_or_insert((row.span, row.cells.len()));
    if row.cells.len() == width {
        return Ok(row);
    }
    let message = format!("this row has {}, and the first has {width}", cells(row.cells.len()));
    let help = format!(
        "give every row the same number of cells, put quotes around a cell that holds the separator, \
         and remove any title or note; `--separator '{}=;'` names the separator",
        table.name
    );
    let fault = Diagnostic::new(Code::Table, row.span, message).with_help(help);
    Err(fault.with_related(first_span, "the first row").into())
}

fn add_rows(
    reading: &mut Reading,
    table: &Table,
    file: FileId,
    arity: usize,
    mut rows: Rows,
) -> Result<(), Stop> {
    let (language, mut faults) = (reading.program.language, Vec::new());
    let column_type = |column| table.columns.get(column).copied().unwrap_or_default();
    let kept = Vec::from_iter((0..arity).filter(|&column| column_type(column) != ColumnType::Skip));
    let predicate = Predicate::new(table.name.as_str(), kept.len());
    if table.has_header == Some(true) {
        rows.next();
    }
    let (mut is_empty, mut numbers) = (true, vec![Numbers::default(); arity]);
    while faults.len() < MOST_FAULTS
        && let Some(Ok(row)) = rows.next()
    {
        is_empty = false;
        let arguments = kept.iter().map(|&column| {
            let cell = &row.cells[column];
            let leaf = cell::value(cell, column_type(column), language)?;
            if column_type(column) == ColumnType::Auto {
                numbers[column].note(cell, leaf, language);
            }
            Ok((cell.span, leaf))
        });
        match arguments.collect::<Lowered<_>>() {
            Ok(arguments) => {
                reading.add_row(&FlatFact::of_row(row.span, predicate.clone(), arguments))?
            }
            Err(fault) => faults.push(*fault),
        }
    }
    if is_empty {
        let span = Span::new(file, 0..0);
        let mention = Mention { span, name_span: span, predicate };
        if reading.program.dialect().is_top_down {
            reading.program.prolog.unresolved.push((mention.clone(), Property::Dynamic));
        }
        reading.program.dynamic.push(mention);
    }
    reading
        .program
        .diagnostics
        .extend(faults.into_iter().chain(numbers.into_iter().filter_map(Numbers::warning)));
    Ok(())
}
