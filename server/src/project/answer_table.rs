//! Answers as a table, written a row at a time.

use std::borrow::Cow;
use std::io::{self, Write};

use mgtp_engine::program::{Language, Program, Query};
use mgtp_engine::read::cell_text;
use mgtp_engine::task::Answer;

pub struct AnswerTable<W: Write> {
    writer: csv::Writer<W>,
    language: Language,
    /// Whether cells that a spreadsheet would run are left as they are.
    is_raw: bool,
    has_assumptions: bool,
    /// Until the first row, or the end. A query that cannot run writes nothing.
    header: Option<Vec<String>>,
    /// Whether an answer had constraints on its variables, for which there is no column.
    pub has_lost_residuals: bool,
}

pub const LOST_RESIDUALS: &str =
    "some answers have constraints on their variables, which the table leaves out";

/// That of the format `csv` or `tsv`.
pub fn separator_of(format: &str) -> Option<u8> {
    match format {
        "csv" => Some(b','),
        "tsv" => Some(b'\t'),
        _ => None,
    }
}

impl<W: Write> AnswerTable<W> {
    pub fn new(out: W, separator: u8, is_raw: bool, program: &Program, query: &Query) -> Self {
        let mut header = Vec::from_iter(query.answer_variables().map(|(_, name)| name.to_string()));
        if header.is_empty() {
            header.push("holds".into());
        }
        let has_assumptions = !program.abducibles.is_empty();
        if has_assumptions {
            header.push("assuming".into());
        }
        let writer = csv::WriterBuilder::new().delimiter(separator).from_writer(out);
        let (language, header) = (program.language, Some(header));
        Self { writer, language, is_raw, has_assumptions, header, has_lost_residuals: false }
    }

    pub fn add(&mut self, answer: &Answer) -> io::Result<()> {
        self.begin()?;
        for value in &answer.values {
            self.add_cell(cell_text(value, self.language))?;
        }
        if answer.values.is_empty() {
            self.add_cell("true".into())?;
        }
        if self.has_assumptions {
            self.add_cell(answer.assumed.join(", ").into())?;
        }
        self.has_lost_residuals |= !answer.residuals.is_empty();
        Ok(self.writer.write_record(None::<&[u8]>)?)
    }

    /// Passes on the header and the rows so far.
    pub fn flush(&mut self) -> io::Result<()> {
        self.begin()?;
        self.writer.flush()
    }

    fn begin(&mut self) -> csv::Result<()> {
        self.header.take().map_or(Ok(()), |header| self.writer.write_record(header))
    }

    fn add_cell(&mut self, mut text: Cow<str>) -> csv::Result<()> {
        if !self.is_raw && is_formula(&text) {
            text.to_mut().insert(0, '\'');
        }
        self.writer.write_field(&*text)
    }
}

/// Whether a spreadsheet may run the cell. A negative number is only a number.
fn is_formula(text: &str) -> bool {
    let is_number = |digits: &str| {
        digits.starts_with(|it: char| it.is_ascii_digit()) && digits.parse::<f64>().is_ok()
    };
    text.starts_with(['\t', '\r'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
            && !text.strip_prefix('-').is_some_and(is_number)
}
