//! Which character separates the cells.

use super::Table;
use super::rows::Rows;
use crate::diagnostic::{Code, Diagnostic};
use crate::read::statement::Lowered;
use crate::source::{FileId, Span};

const CANDIDATES: [(u8, &str); 4] =
    [(b'\t', "tabs"), (b',', "commas"), (b';', "semicolons"), (b'|', "bars")];
const SAMPLED_ROWS: usize = 1000;

/// What one candidate makes of the first rows.
struct Trial {
    separator: u8,
    name: &'static str,
    first_row: Span,
    rows: usize,
    /// Those with several cells.
    split_rows: usize,
    /// Whether all rows are sound, and have as many cells as the first.
    is_even: bool,
}

/// Where the rows start, and their separator.
pub(super) fn layout(file: FileId, text: &str, table: &Table) -> Lowered<(usize, u8)> {
    // Excel reads and writes this line.
    let (start, announced) = match text.as_bytes() {
        [b's', b'e', b'p', b'=', separator, b'\r' | b'\n', ..] => (5, Some(*separator)),
        _ => (0, None),
    };
    if let Some(separator) = table.separator.or(announced).filter(u8::is_ascii) {
        return Ok((start, separator));
    }
    let trials = CANDIDATES
        .map(|(separator, name)| try_out(Rows::new(file, text, 0, separator), separator, name));
    let is_tsv = table.path.extension().is_some_and(|it| it.eq_ignore_ascii_case("tsv"));
    let mut fitting = trials.iter().filter(|it| it.is_even && it.split_rows > 0);
    let separator = match (fitting.next(), fitting.next()) {
        // Commas in a cell are common, and need no quotes between tabs. Tabs in a cell are not.
        (Some(Trial { separator: b'\t', .. }), _) => b'\t',
        _ if is_tsv && trials[0].split_rows > 0 => b'\t',
        (Some(one), Some(other)) if other.separator != b'|' => {
            return Err(ambiguous(table, one, other));
        }
        (Some(only), _) if !is_tsv => only.separator,
        _ if is_tsv => b'\t',
        _ => {
            let likely = trials.iter().rev().filter(|it| 2 * it.split_rows > it.rows);
            likely.max_by_key(|it| it.split_rows).map_or(b',', |it| it.separator)
        }
    };
    Ok((0, separator))
}

fn try_out(mut rows: Rows, separator: u8, name: &'static str) -> Trial {
    let mut trial = Trial {
        separator,
        name,
        first_row: Span::default(),
        rows: 0,
        split_rows: 0,
        is_even: true,
    };
    let mut first_width = None;
    while trial.rows < SAMPLED_ROWS
        && let Some(row) = rows.next()
    {
        trial.rows += 1;
        let Ok(row) = row else {
            trial.is_even = false;
            continue;
        };
        if first_width.is_none() {
            trial.first_row = row.span;
        }
        trial.split_rows += usize::from(row.cells.len() > 1);
        trial.is_even &= *first_width.get_or_insert(row.cells.len()) == row.cells.len();
    }
    trial
}

fn ambiguous(table: &Table, one: &Trial, other: &Trial) -> Box<Diagnostic> {
    let message = format!("the cells may be separated by {} or by {}", one.name, other.name);
    let mark = char::from(other.separator);
    let help = format!(
        "say which, as with `--separator '{}={mark}'`, or `separator = \"{mark}\"` in mgtp.toml",
        table.name
    );
    Diagnostic::new(Code::Table, one.first_row, message).with_help(help).into()
}
