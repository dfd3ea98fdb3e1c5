//! From a cell to a term, and from a printed term back to a cell.

use std::borrow::Cow;

use super::rows::Cell;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::program::{FlatFact, Language, Leaf};
use crate::read::statement::{Lowered, quote};
use crate::term::is_plain_name;

/// What the cells of a column become.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnType {
    /// An integer or a name if it would be printed just so, and else a string.
    #[default]
    Auto,
    Integer,
    Name,
    String,
    /// The column is left out.
    Skip,
}

impl ColumnType {
    pub const ALL: &[Self] = &[Self::Auto, Self::Integer, Self::Name, Self::String, Self::Skip];

    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Integer => "integer",
            Self::Name => "name",
            Self::String => "string",
            Self::Skip => "skip",
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|it| it.name() == name)
    }
}

fn integer_bits(language: Language) -> u32 {
    if language.dialect().is_answer_set { 32 } else { 64 }
}

fn integer(text: &str, language: Language) -> Option<i64> {
    text.parse().ok().filter(|&value| integer_bits(language) == 64 || i32::try_from(value).is_ok())
}

/// Not `007`, `+7` or `-0`, which would not come out as they went in.
fn is_printed_integer(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    text == "0"
        || digits.starts_with(|it| matches!(it, '1'..='9'))
            && digits.bytes().all(|it| it.is_ascii_digit())
}

fn is_name(text: &str, language: Language) -> bool {
    let is_word = is_plain_name(text) || matches!(text, "is" | "mod");
    if language.dialect().is_answer_set {
        is_word && text.is_ascii()
    } else {
        is_word || text == "not"
    }
}

pub(super) fn value<'c>(
    cell: &'c Cell,
    column: ColumnType,
    language: Language,
) -> Lowered<Leaf<'c>> {
    let text = &*cell.text;
    let refuse = |what: String| {
        let help = "change the cell or the type of its column; if this row is a header, say so";
        Diagnostic::new(Code::Table, cell.span, format!("expected {what}, not {}", quote(text)))
            .with_help(help)
    };
    Ok(match column {
        ColumnType::Auto if is_printed_integer(text) => {
            integer(text, language).map_or(Leaf::String(text), Leaf::Integer)
        }
        ColumnType::Auto if is_name(text, language) => Leaf::Constant(text),
        ColumnType::Integer => {
            let fault = || refuse(format!("an integer of {} bits", integer_bits(language)));
            Leaf::Integer(integer(text, language).ok_or_else(fault)?)
        }
        ColumnType::Name if language.dialect().is_answer_set && !is_name(text, language) => {
            return Err(refuse("a name, which clingo starts with a small letter".into()).into());
        }
        ColumnType::Name => Leaf::Constant(text),
        _ => Leaf::String(text),
    })
}

/// Finds the cells of a column that the user may take for integers, and that are strings.
#[derive(Clone, Default)]
pub(super) struct Numbers {
    has_integer: bool,
    too_large: Option<Diagnostic>,
    /// The first such as `1,200` or `12.0`.
    spelt_otherwise: Option<Diagnostic>,
}

impl Numbers {
    pub fn note(&mut self, cell: &Cell, leaf: Leaf, language: Language) {
        self.has_integer |= matches!(leaf, Leaf::Integer(_));
        let Leaf::String(text) = leaf else { return };
        let warning = |what: &str| {
            let message =
                format!("{} {what}, so it is a string, as are others like it", quote(text));
            Diagnostic::new(Code::Table, cell.span, message)
                .with_severity(Severity::Warning)
                .with_help("write plain integers, or declare the column as `string`")
        };
        if is_printed_integer(text) {
            let bits = integer_bits(language);
            self.too_large.get_or_insert_with(|| warning(&format!("does not fit in {bits} bits")));
        } else if self.spelt_otherwise.is_none() && is_spelt_number(text) {
            self.spelt_otherwise = Some(warning("stands among integers and is not written as one"));
        }
    }

    pub fn warning(self) -> Option<Diagnostic> {
        self.too_large.or(self.spelt_otherwise.filter(|_| self.has_integer))
    }
}

/// Digits alone, as in `007`, are a code.
fn is_spelt_number(text: &str) -> bool {
    let is_part = |it: char| it.is_numeric() || it.is_whitespace() || ".,'+-eE".contains(it);
    text.chars().all(is_part)
        && text.contains(char::is_numeric)
        && !text.bytes().all(|it| it.is_ascii_digit())
}

/// A value as a run prints it, without the quotes and escapes if it is one string or one name.
#[doc(hidden)]
pub fn cell_text(value: &str, language: Language) -> Cow<'_, str> {
    let Some(mark) = value.chars().next().filter(|it| matches!(it, '"' | '\'')) else {
        return value.into();
    };
    let Some(inside) = value[1..].strip_suffix(mark) else { return value.into() };
    if !inside.contains([mark, '\\']) {
        return inside.into();
    }
    let read = crate::read::lean_text(&format!("cell({value})."), language);
    let fact = read.clauses.first().and_then(FlatFact::of_clause);
    let fact = fact.or_else(|| FlatFact::of_statement(read.asp.statements.first()?));
    match fact.and_then(|fact| fact.leaves().next()) {
        Some(Leaf::String(text) | Leaf::Constant(text)) => text.to_owned().into(),
        _ => value.into(),
    }
}
