//! Whether the first row that is taken as a fact looks like a header or a title, or the last like a total.

use super::Table;
use super::rows::Row;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::source::Span;
use crate::term::is_plain_name;

/// A row of just these is a header, whatever follows.
const COLUMN_WORDS: &[&str] = &[
    "category",
    "child",
    "city",
    "country",
    "date",
    "dest",
    "destination",
    "dst",
    "end",
    "from",
    "id",
    "item",
    "key",
    "label",
    "name",
    "node",
    "object",
    "origin",
    "parent",
    "person",
    "role",
    "source",
    "src",
    "start",
    "subject",
    "target",
    "title",
    "to",
    "type",
    "user",
    "value",
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Look {
    Empty,
    /// A number, an amount or a date.
    Figure,
    Name,
    Text,
}

impl Look {
    fn of(text: &str) -> Self {
        match text.trim_start_matches(['-', '+', '.', '$', '€', '£']).chars().next() {
            _ if text.is_empty() => Self::Empty,
            Some('0'..='9') => Self::Figure,
            _ if is_plain_name(text) => Self::Name,
            _ => Self::Text,
        }
    }
}

struct Column {
    first: Look,
    /// A bit for each look that a later row has.
    later: u8,
}

pub(super) struct Columns<'a> {
    table: &'a Table,
    rows: usize,
    /// The first row that is a fact, and whether it has only words for columns.
    first: Option<(Span, bool)>,
    /// The last row, if it starts with a word for a sum.
    total: Option<Span>,
    columns: Vec<Column>,
}

impl<'a> Columns<'a> {
    pub fn new(table: &'a Table) -> Self {
        Self { table, rows: 0, first: None, total: None, columns: Vec::new() }
    }

    pub fn note(&mut self, row: &Row) {
        self.rows += 1;
        self.total = ["Total", "TOTAL", "Grand Total", "Sum"]
            .contains(&&*row.cells[0].text)
            .then_some(row.span);
        let looks = row.cells.iter().map(|cell| Look::of(&cell.text));
        if self.first.is_some() {
            self.columns
                .iter_mut()
                .zip(looks)
                .for_each(|(column, look)| column.later |= 1 << look as u8);
        } else if self.rows > 1 || self.table.has_header != Some(true) {
            let is_worded =
                row.cells[..row.filled_width()].iter().all(|cell| is_column_word(&cell.text));
            self.first = Some((row.span, is_worded));
            self.columns = looks.map(|first| Column { first, later: 0 }).collect();
        }
    }

    pub fn likely_total(&self) -> Option<Diagnostic> {
        let span = self.total.filter(|_| self.table.columns.is_empty())?;
        let message =
            format!("this row looks like a total, and is read as a fact of `{}`", self.table.name);
        let warning = Diagnostic::new(Code::Table, span, message).with_severity(Severity::Warning);
        Some(warning.with_help("remove it, or declare the columns to keep it"))
    }

    pub fn likely_header(&self) -> Option<Diagnostic> {
        let (span, is_worded) = self.first.filter(|_| self.table.has_header != Some(false))?;
        let stands_out = |column: &Column| {
            let is_only = |look: Look| column.later & !(1 << Look::Empty as u8) == 1 << look as u8;
            match column.first {
                Look::Figure | Look::Empty => false,
                Look::Name => is_only(Look::Figure),
                Look::Text => is_only(Look::Figure) || is_only(Look::Name) && self.rows > 2,
            }
        };
        let has_figure = self.columns.iter().any(|column| column.first == Look::Figure);
        let is_title = matches!(&self.columns[..], [first, others @ ..] if first.first == Look::Text
            && !others.is_empty()
            && others.iter().all(|it| it.first == Look::Empty)
            && others.iter().any(|it| it.later != 0 && it.later & 1 << Look::Empty as u8 == 0));
        let name = &self.table.name;
        let (kind, help) = match self.table.has_header {
            _ if is_title => ("a title", "remove the lines above the table".to_owned()),
            _ if !is_worded && (has_figure || !self.columns.iter().any(stands_out)) => return None,
            Some(_) => (
                "a header",
                "only the first row is skipped: remove the lines above the header".to_owned(),
            ),
            None => (
                "a header",
                format!(
                    "skip it with `--header {name}`, or keep it with `--no-header {name}`; in mgtp.toml, set `header`"
                ),
            ),
        };
        let message = format!("this row looks like {kind}, and is read as a fact of `{name}`");
        Some(
            Diagnostic::new(Code::Table, span, message)
                .with_severity(Severity::Warning)
                .with_help(help),
        )
    }
}

fn is_column_word(text: &str) -> bool {
    let text = text.to_lowercase();
    let last_word = text.rsplit([' ', '_']).next().unwrap_or_default();
    COLUMN_WORDS.contains(&last_word)
}
