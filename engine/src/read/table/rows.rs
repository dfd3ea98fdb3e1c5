//! The rows of a table that are not empty, with the place of each cell.

use std::borrow::Cow;

use csv::{Reader, ReaderBuilder, StringRecord};
use smallvec::SmallVec;

use crate::diagnostic::{Code, Diagnostic};
use crate::read::statement::Lowered;
use crate::source::{FileId, Span};

pub(super) struct Cell<'r> {
    /// Without its quotes, and without the white space outside them.
    pub span: Span,
    pub text: Cow<'r, str>,
}

pub(super) struct Row<'r> {
    pub span: Span,
    pub cells: SmallVec<[Cell<'r>; 4]>,
}

impl Row<'_> {
    /// Up to the last cell that is not empty.
    pub fn filled_width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.text.is_empty()).map_or(0, |last| last + 1)
    }
}

pub(super) struct Rows<'t> {
    file: FileId,
    text: &'t str,
    /// Where in `text` the reader began.
    start: usize,
    reader: Reader<&'t [u8]>,
    record: StringRecord,
}

impl<'t> Rows<'t> {
    pub fn new(file: FileId, text: &'t str, start: usize, separator: u8) -> Self {
        // The reader would drop a second byte-order mark by itself, and so shift every place.
        let start = text.len() - text[start..].trim_start_matches('\u{feff}').len();
        let mut builder = ReaderBuilder::new();
        builder.has_headers(false).flexible(true).delimiter(separator);
        let reader = builder.from_reader(&text.as_bytes()[start..]);
        Self { file, text, start, reader, record: StringRecord::new() }
    }

    pub fn next(&mut self) -> Option<Lowered<Row<'_>>> {
        loop {
            // A text in memory, cut at ASCII characters, cannot fail to be read.
            if !self.reader.read_record(&mut self.record).ok()? {
                return None;
            } else if self.record.iter().any(|field| !field.trim().is_empty()) {
                return Some(self.row());
            }
        }
    }

    /// The reader tells only where a record starts, so its fields are laid along the text from there.
    fn row(&self) -> Lowered<Row<'_>> {
        let after_last = self.start + self.record.position().map_or(0, |it| it.byte() as usize);
        let start =
            self.text.len() - self.text[after_last..].trim_start_matches(['\r', '\n']).len();
        let (mut at, mut cells) = (start, SmallVec::new());
        for field in &self.record {
            let (cell, length) = match self.text[at..].starts_with('"') {
                true => self.quoted(at, field)?,
                false => (self.bare(at, field)?, field.len()),
            };
            cells.push(cell);
            at += length + 1;
        }
        Ok(Row { span: Span::new(self.file, start..at - 1), cells })
    }

    /// With its length in the text.
    fn quoted<'r>(&self, at: usize, field: &'r str) -> Lowered<(Cell<'r>, usize)> {
        let (inside, mut end, mut doubled) = (at + 1, at + 1, 0);
        loop {
            end += self.text[end..].find('"').ok_or_else(|| self.unclosed(at))?;
            if !self.text[end + 1..].starts_with('"') {
                break;
            }
            (end, doubled) = (end + 2, doubled + 1);
        }
        let (text, after) = field.split_at(end - inside - doubled);
        if !after.trim().is_empty() {
            return Err(self.unclosed(at));
        }
        let text =
            if text.contains('\r') { text.replace("\r\n", "\n").into() } else { text.into() };
        Ok((Cell { span: Span::new(self.file, inside..end), text }, end + 1 - at + after.len()))
    }

    /// After a space, as in `a, "b"`, the reader takes quotes for part of the field.
    fn bare<'r>(&self, at: usize, field: &'r str) -> Lowered<Cell<'r>> {
        let (start, text) = (at + field.len() - field.trim_start().len(), field.trim());
        let Some(opened) = text.strip_prefix('"') else {
            return Ok(Cell {
                span: Span::new(self.file, start..start + text.len()),
                text: text.into(),
            });
        };
        let inside = opened.strip_suffix('"').ok_or_else(|| self.unclosed(start))?;
        let span = Span::new(self.file, start + 1..start + 1 + inside.len());
        Ok(Cell { span, text: inside.replace("\"\"", "\"").into() })
    }

    fn unclosed(&self, quote: usize) -> Box<Diagnostic> {
        let span = Span::new(self.file, quote..quote + 1);
        let help = "a quoted cell starts right after the separator and ends right before the next; \
                    write a quote inside it twice";
        Diagnostic::new(Code::Table, span, "this quote is not closed at the end of its cell")
            .with_help(help)
            .into()
    }
}
