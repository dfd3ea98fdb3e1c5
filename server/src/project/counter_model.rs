//! A counter-model as the command line and the editors show it.

use mgtp_engine::task::{CounterModel, FailureStep, ModelSort, ModelTable};
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::derivation::{Reason, Step};

/// A function of two arguments is a grid if that is no wider than this.
const MAX_COLUMNS: usize = 12;
const MAX_ROWS: usize = 200;

/// The table of a predicate or function.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct SymbolTable {
    /// Such as "senior/2".
    pub symbol: String,
    /// What the rows are, such as "holds for", or all that there is to say, such as "never holds".
    pub caption: String,
    /// Empty unless it is a grid, whose rows start with their own heading.
    pub columns: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

/// Why the conjecture fails.
pub fn steps(model: &CounterModel) -> Vec<Step> {
    let step = |FailureStep { depth, formula, holds, note, location, .. }: &FailureStep| {
        let truth = if *holds { "holds" } else { "fails" };
        let sentence = match note {
            None => truth.into(),
            Some(note) if note.starts_with("where") => format!("{truth}, {note}"),
            Some(note) => format!("{truth} {note}"),
        };
        let (text, location) = (formula.clone(), Some(location.clone()));
        Step { depth: *depth, text, reason: Reason::Sentence(sentence), location }
    };
    model.failure.iter().map(step).collect()
}

pub fn tables(model: &CounterModel) -> Vec<SymbolTable> {
    let atoms =
        model.tables.iter().filter(|it| it.is_predicate).flat_map(|it| it.rows.iter().flatten());
    let in_atoms = FxHashSet::from_iter(atoms.map(String::as_str));
    // Without predicates, the functions are all that there is to see.
    let is_mentioned = |element: &str| {
        in_atoms.is_empty()
            || !element.starts_with('@')
            || in_atoms.contains(element)
            || model.failure.iter().any(|it| it.formula.contains(element))
    };
    let mut tables = Vec::from_iter(model.tables.iter().map(|it| table(it, &is_mentioned)));
    if !model.equal_constants.is_empty() {
        let rows = model.equal_constants.iter().map(|equation| vec![equation.clone()]).collect();
        let (symbol, caption) = ("=".into(), "holds between these constants".into());
        tables.insert(0, SymbolTable { symbol, caption, columns: Vec::new(), rows });
    }
    tables.splice(0..0, model.sorts.iter().map(elements));
    tables
}

fn elements(ModelSort { name, elements, .. }: &ModelSort) -> SymbolTable {
    let mut caption = format!("= {{{}", elements[..elements.len().min(MAX_ROWS)].join(", "));
    caption += if elements.len() > MAX_ROWS { ", …}" } else { "}" };
    SymbolTable { symbol: name.clone(), caption, columns: Vec::new(), rows: Vec::new() }
}

fn table(
    ModelTable { symbol, is_predicate, arguments, rows, .. }: &ModelTable,
    is_mentioned: &dyn Fn(&str) -> bool,
) -> SymbolTable {
    let (mut columns, mut rows) = (Vec::new(), rows.clone());
    let mut caption = String::from(match (is_predicate, &arguments[..]) {
        (true, []) if rows.is_empty() => "fails",
        (true, []) => "holds",
        (true, _) if rows.is_empty() => "never holds",
        (true, _) => "holds for",
        (false, [_, across]) if (2..=MAX_COLUMNS).contains(&across.len()) => {
            let line = |cells: &[Vec<String>]| {
                [&cells[0][0]].into_iter().chain(cells.iter().map(|it| &it[2])).cloned().collect()
            };
            columns = [String::new()].into_iter().chain(across.iter().cloned()).collect();
            rows = rows.chunks(across.len()).map(line).collect();
            "maps row and column to"
        }
        (false, _) => {
            let all = rows.len();
            rows.retain(|row| row[..arguments.len()].iter().all(|it| is_mentioned(it)));
            rows.iter_mut().for_each(|row| row.insert(arguments.len(), "→".into()));
            if rows.len() < all { "maps, among others" } else { "maps" }
        }
    });
    rows.retain(|row| !row.is_empty());
    if rows.len() > MAX_ROWS {
        caption += &format!(" (the first {MAX_ROWS} of {} rows)", rows.len());
        rows.truncate(MAX_ROWS);
    }
    SymbolTable { symbol: symbol.clone(), caption, columns, rows }
}

impl SymbolTable {
    /// Its heading, and then its rows, indented and in columns.
    pub fn lines(&self) -> Vec<String> {
        let rows = || [&self.columns].into_iter().filter(|it| !it.is_empty()).chain(&self.rows);
        let width = |at: usize| rows().map(|row| row[at].chars().count()).max().unwrap_or(0);
        let widths = Vec::from_iter((0..rows().next().map_or(0, Vec::len)).map(width));
        let line = |row: &Vec<String>| {
            let cells = row.iter().zip(&widths).map(|(cell, &width)| format!("  {cell:width$}"));
            String::from_iter(cells).trim_end().to_owned()
        };
        [format!("{} {}", self.symbol, self.caption)].into_iter().chain(rows().map(line)).collect()
    }
}
