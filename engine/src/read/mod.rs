//! From text to a [`Program`]. Reading gives the statements that it could read, and diagnostics.
//!
//! A language is one `Frontend`. Files, encodings, includes, limits and the formatter are shared.

mod asp;
mod encoding;
mod files;
mod format;
mod frontend;
mod lexer;
mod limits;
mod lookalike;
mod mgtp;
mod parsing;
#[doc(hidden)]
pub mod prolog;
mod reading;
mod safe_fixes;
mod selection;
mod statement;
mod table;
mod token;
mod tptp;

use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::PathBuf;

pub use encoding::{Encoding, Text, decode};
pub use files::{Disk, Files};
#[doc(hidden)]
pub use format::Indentation;
pub use limits::MAX_FILE_BYTES;
#[doc(hidden)]
pub use safe_fixes::safe_fixes;
#[doc(hidden)]
pub use table::cell_text;
pub use table::{ColumnType, Table};
pub use token::{Token, TokenKind};

use crate::budget::{Budget, Stop};
use crate::diagnostic::Edit;
use crate::program::{Language, Program};
use crate::source::Source;
use frontend::Frontend;
use reading::Reading;
use statement::Cache;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Overrides the extension of the first file.
    pub language: Option<Language>,
    /// Names and the text of their values. They override `#const`, and the last one wins.
    pub constants: Vec<(String, String)>,
    /// Where TPTP includes are looked for when they are not beside the problem.
    pub tptp_root: Option<PathBuf>,
    /// The `#program` parts to ground together with `base`, such as `step(1)` or `step(1..3)`.
    pub parts: Vec<String>,
    /// External atoms as text, each with `true`, `false` or `free`. The last one wins.
    pub externals: Vec<(String, String)>,
    /// Files whose rows are facts. A TPTP problem takes none.
    pub tables: Vec<Table>,
    /// Leaves out the clauses that mirror an answer-set program, which only library callers read.
    #[doc(hidden)]
    pub lean: bool,
    /// Packs the flat facts of a predicate that follow its first so many in a file. Such a program
    /// is lean, and is only for `prove`, `models` and `query` until it is unpacked.
    #[doc(hidden)]
    pub packs_after: Option<NonZeroUsize>,
}

/// Reads programs. Keep one between edits: it parses again only the statements that changed.
#[derive(Default)]
pub struct Reader {
    cache: Cache,
}

impl Reader {
    /// Reads `roots`, and all that they include, as one program.
    ///
    /// A file that cannot be read is a diagnostic. Only the budget makes reading fail.
    pub fn read(
        &mut self,
        roots: &[PathBuf],
        settings: &Settings,
        files: &dyn Files,
        budget: &Budget,
    ) -> Result<Program, Stop> {
        let by_extension = || roots.iter().find_map(|root| Language::from_path(root));
        let language = settings.language.or_else(by_extension).unwrap_or_default();
        let mut reading = Reading::new(language, settings, Some(files), budget);
        self.cache.start(language);
        // A program with packed facts is run once, and never edited.
        if settings.packs_after.is_none() {
            reading.cache = Some(&mut self.cache);
        }
        roots.iter().try_for_each(|root| reading.root(root))?;
        if language != Language::Tptp {
            settings.tables.iter().try_for_each(|table| table::read(&mut reading, table))?;
        }
        let program = reading.finish()?;
        self.cache.drop_unused();
        Ok(program)
    }
}

/// Reads one text that stands alone: its includes are not followed.
pub fn text(text: &str, language: Language) -> Program {
    alone(text, language, &Settings::default())
}

/// As [`text`], but [lean](Settings::lean).
#[doc(hidden)]
pub fn lean_text(text: &str, language: Language) -> Program {
    alone(text, language, &Settings { lean: true, ..Settings::default() })
}

fn alone(text: &str, language: Language, settings: &Settings) -> Program {
    let budget = Budget::unlimited();
    let mut reading = Reading::new(language, settings, None, &budget);
    let path = format!("input.{}", language.extensions()[0]);
    let read = reading.file(path.as_ref(), text.into()).and_then(|_| reading.finish());
    read.expect("an unlimited budget does not run out")
}

/// Replaces the program's queries by `goal`, whose `?-` and full stop may be left out.
///
/// The goal becomes the source `<goal>`. Its faults are added to the program's diagnostics.
pub fn goal(program: &mut Program, goal: &str) {
    let goal = goal.trim();
    let goal = goal.strip_prefix("?-").unwrap_or(goal).trim_start();
    let stop = if goal.ends_with('.') { "" } else { "." };
    let file = program.sources.add(Source::new("<goal>", format!("?- {goal}{stop}")));
    program.queries.clear();
    program.asp.goals.clear();
    (Frontend::of(program.language).goal)(program, file);
}

/// Every token and comment, in order. Only white space lies between them.
pub fn tokens(text: &str, language: Language) -> Vec<Token> {
    (Frontend::of(language).tokens)(text)
}

/// As [`tokens`] for clingo, one at a time, so that a large text takes no memory.
pub(crate) fn asp_tokens(text: &str) -> impl Iterator<Item = Token> {
    asp::Lexer::new(text, 0)
}

/// The ranges of the syntax around `offset`, each inside the next.
pub fn enclosing(text: &str, language: Language, offset: usize) -> Vec<Range<usize>> {
    selection::enclosing(text, Frontend::of(language), offset)
}

/// The text with its white space tidied. A statement with a syntax error is left as it is.
pub fn format(text: &str, language: Language) -> String {
    format_indented(text, language, None)
}

/// As [`format`], with `indentation` in place of the text's own.
#[doc(hidden)]
pub fn format_indented(text: &str, language: Language, indentation: Option<Indentation>) -> String {
    let mut formatted = String::with_capacity(text.len());
    let mut copied = 0;
    for edit in format_range_indented(text, language, 0..text.len(), indentation) {
        formatted.push_str(&text[copied..edit.span.range().start]);
        formatted.push_str(&edit.text);
        copied = edit.span.range().end;
    }
    formatted + &text[copied..]
}

/// The edits that format the statements that `range` touches. They are in order and do not overlap.
pub fn format_range(text: &str, language: Language, range: Range<usize>) -> Vec<Edit> {
    format_range_indented(text, language, range, None)
}

/// As [`format_range`], with `indentation` in place of the text's own.
#[doc(hidden)]
pub fn format_range_indented(
    text: &str,
    language: Language,
    range: Range<usize>,
    indentation: Option<Indentation>,
) -> Vec<Edit> {
    format::edits(text, &lean_text(text, language), range, indentation)
}
