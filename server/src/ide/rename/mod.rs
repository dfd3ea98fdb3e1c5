//! Renames a predicate, a constant or a sort across files, and a variable within its statement.

mod caveat;
#[cfg(test)]
mod oracle;
mod outsiders;
mod prolog;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use mgtp_engine::budget::{Budget, Stop};
use mgtp_engine::program::{Atom, Language, Predicate};
use mgtp_engine::read::{self, TokenKind};
use mgtp_engine::source::Span;
use mgtp_engine::symbols::{Role, Symbol};
use rustc_hash::FxHashMap;

pub use self::caveat::caveat;
use super::navigation::Reach;
use super::{File, Place, Snapshot, Unit, predicate};

/// Why the name stays, as a sentence for the user.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(String);

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Self {
        Self(format!("Renaming was cut short: {stop}."))
    }
}

fn refuse<T>(reason: impl Into<String>) -> Result<T, Refusal> {
    Err(Refusal(reason.into()))
}

/// The name at `offset`, if there is one.
pub fn prepare(file: &File, offset: usize) -> Result<Option<Range<usize>>, Refusal> {
    let Some(at) = file.unit.symbols().at(file.id, offset) else { return Ok(None) };
    let written = file.program().sources.text(at.span);
    let is_defined = || file.unit.symbols().of(&at.symbol).any(|it| it.role == Role::Definition);
    match &at.symbol {
        Symbol::Variable(..) if written == "_" => {
            refuse("`_` cannot be renamed: each one is a variable of its own.")
        }
        Symbol::Predicate(name, _) if name == Atom::EQUALITY => refuse("`=` is built in."),
        _ if file.dialect().is_classical && written.starts_with('$') => {
            refuse(format!("`{written}` is built in."))
        }
        Symbol::Predicate(name, arity) if is_built_in(file, name, *arity) && !is_defined() => {
            refuse(format!("`{written}/{arity}` is built in."))
        }
        symbol if file.program().is_incremental() && is_of_incmode(symbol) => {
            refuse(format!("`#include <incmode>` knows `{written}` by this name."))
        }
        Symbol::Function(name, 0) if file.unit.configured(name).is_some() => refuse(format!(
            "`{written}` has its value from mgtp.toml or the instance lens. Take it out there first."
        )),
        _ => Ok(Some(at.span.range())),
    }
}

fn is_of_incmode(symbol: &Symbol) -> bool {
    match symbol {
        Symbol::Predicate(name, 1) => name == "query",
        Symbol::Function(name, 0) => ["imin", "imax", "istop"].contains(&&**name),
        _ => false,
    }
}

#[cfg(test)]
pub fn rename(
    snapshot: &Snapshot,
    file: &File,
    offset: usize,
    new_name: &str,
    budget: &Budget,
) -> Result<Vec<Place>, Refusal> {
    rename_among(snapshot, file, offset, new_name, false, budget)
}

/// The places where `new_name` is to be written: in the [doubtful](Reach::doubtful) files too, if
/// it takes them.
pub fn rename_among(
    snapshot: &Snapshot,
    file: &File,
    offset: usize,
    new_name: &str,
    takes_doubtful: bool,
    budget: &Budget,
) -> Result<Vec<Place>, Refusal> {
    let (Some(old), Some(reach)) = (
        prepare(file, offset)?,
        Reach::find_among(snapshot, file, offset, takes_doubtful, budget)?,
    ) else {
        return refuse("There is no predicate, constant or variable here.");
    };
    let old_name = &file.text()[old];
    if old_name == new_name {
        return Ok(Vec::new());
    }
    check_name(file, &reach.symbol, new_name)?;
    let is_complete = file.dialect().is_top_down && outsiders::check(snapshot, &reach, budget)?;
    if reach.is_partial && !is_complete {
        return refuse(format!(
            "The files that may use `{old_name}` are too many or too large to read."
        ));
    }
    if !matches!(reach.symbol, Symbol::Variable(..)) {
        for File { unit, .. } in &reach.programs {
            check_not_in_a_table(unit, &reach.symbol, [old_name, new_name])?;
            check_unbroken(unit, old_name)?;
            check_analysed(unit, old_name)?;
            check_unshared(unit, &reach.symbol, old_name)?;
            if unit.dialect().is_top_down {
                prolog::check(unit, reach.symbol_in(unit), new_name)?;
            } else if unit.dialect().is_answer_set {
                check_not_a_setting(unit, &reach.symbol)?;
            }
        }
    }
    check_neighbours(snapshot, &reach, new_name, budget)?;
    let renamed = with_new_name(snapshot, &reach, new_name);
    for before in &reach.programs {
        if let Some(after) = renamed.program(before.unit.root().path(), budget)? {
            compare(&before.unit, &after.unit, old_name, new_name)?;
        }
    }
    Ok(reach.references(true))
}

fn is_built_in(file: &File, name: &str, arity: usize) -> bool {
    predicate::built_in(file.program(), &Predicate::new(name, arity)).is_some()
}

fn check_name(file: &File, symbol: &Symbol, name: &str) -> Result<(), Refusal> {
    let tokens = read::tokens(name, file.program().language);
    let kind = tokens.first().filter(|only| only.range() == (0..name.len())).map(|only| only.kind);
    match symbol {
        Symbol::Variable(..) if kind != Some(TokenKind::Variable) || name == "_" => {
            refuse(format!("`{name}` cannot name a variable. Write one word with a capital."))
        }
        Symbol::Variable(..) => Ok(()),
        _ if kind != Some(TokenKind::Name)
            || file.dialect().is_classical && name.starts_with(['$', '*']) =>
        {
            refuse(format!(
                "`{name}` is not a name. Write one word that starts with a small letter, or use quotes."
            ))
        }
        Symbol::Predicate(_, arity) if is_built_in(file, name.trim_matches('\''), *arity) => {
            refuse(format!("`{name}/{arity}` is built in."))
        }
        Symbol::Function(_, 0) if file.unit.configured(name).is_some() => {
            refuse(format!("`{name}` is already a constant in mgtp.toml."))
        }
        _ => Ok(()),
    }
}

/// Tables are data, and no rename changes them.
fn check_not_in_a_table(unit: &Unit, symbol: &Symbol, names: [&str; 2]) -> Result<(), Refusal> {
    let is_predicate = matches!(symbol, Symbol::Predicate(..));
    for name in names.into_iter().filter(|_| !matches!(symbol, Symbol::Function(_, 1..))) {
        if let Some(row) = unit.program.row_with_name(name.trim_matches('\''), is_predicate) {
            let place = unit.place(row).describe();
            return refuse(format!(
                "`{name}` comes from a table, at {place}, which a rename does not change."
            ));
        }
    }
    Ok(())
}

/// A statement that could not be read would keep the old name.
fn check_unbroken(unit: &Unit, name: &str) -> Result<(), Refusal> {
    let (sources, language) = (&unit.program.sources, unit.program.language);
    let is_name = |word: &str| word.trim_matches('\'') == name.trim_matches('\'');
    let has_name =
        |text: &str| read::tokens(text, language).iter().any(|it| is_name(it.text(text)));
    match unit.program.broken.iter().find(|&&span| has_name(sources.text(span))) {
        Some(&span) => {
            let place = unit.place(span).describe();
            refuse(format!("`{name}` stands in a statement with an error: mend {place} first."))
        }
        None => Ok(()),
    }
}

/// So would valid text that reading keeps nothing of: a theory atom or a script.
fn check_analysed(unit: &Unit, name: &str) -> Result<(), Refusal> {
    let program = &unit.program;
    if program.unsupported.is_empty() || !unit.dialect().is_answer_set {
        return Ok(());
    }
    let is_word_part = |character: char| character.is_alphanumeric() || character == '_';
    for (file, source) in program.sources.iter() {
        let text = source.text();
        for token in read::tokens(text, program.language) {
            let (written, span) = (token.text(text), Span::new(file, token.range()));
            let has_name = match token.kind {
                TokenKind::Name => written == name,
                TokenKind::Comment | TokenKind::String if !written.contains("#end") => false,
                _ => written.split(|it| !is_word_part(it)).any(|word| word == name),
            };
            if has_name && unit.symbols().within(span).is_empty() {
                let place = unit.place(span).describe();
                return refuse(format!(
                    "`{name}` stands at {place}, in text that is not analysed."
                ));
            }
        }
    }
    Ok(())
}

fn check_unshared(unit: &Unit, symbol: &Symbol, name: &str) -> Result<(), Refusal> {
    let Some(span) = unit.symbols().shared_place(symbol) else { return Ok(()) };
    refuse(format!(
        "At {}, one `{name}` stands for several numbers of arguments. Write them apart first.",
        unit.place(span).describe()
    ))
}

/// clingo reads the brackets after two of its directives as terms, and knows some by name.
fn check_not_a_setting(unit: &Unit, symbol: &Symbol) -> Result<(), Refusal> {
    const SETTINGS: [(&str, &[&str]); 2] = [
        ("#external", &["true", "false", "free", "release"]),
        ("#heuristic", &["true", "false", "sign", "level", "init", "factor"]),
    ];
    let Symbol::Function(name, 0) = symbol else { return Ok(()) };
    let is_used =
        |directive| unit.program.sources.iter().any(|(_, it)| it.text().contains(directive));
    match SETTINGS
        .iter()
        .find(|&&(directive, words)| words.contains(&&**name) && is_used(directive))
    {
        Some((directive, _)) => {
            refuse(format!("`{name}` has a meaning of its own after `{directive}`."))
        }
        None => Ok(()),
    }
}

/// A file that is run together with a renamed one may have the new name, and not the old.
fn check_neighbours(
    snapshot: &Snapshot,
    reach: &Reach,
    name: &str,
    budget: &Budget,
) -> Result<(), Refusal> {
    let symbol = match reach.symbol {
        _ if !reach.programs[0].dialect().is_answer_set => return Ok(()),
        Symbol::Predicate(_, arity) => Symbol::Predicate(name.into(), arity),
        Symbol::Function(_, arity) => Symbol::Function(name.into(), arity),
        Symbol::Variable(..) | Symbol::Sort(_) => return Ok(()),
    };
    for path in snapshot.sharing(&reach.paths(), &symbol, false).sure {
        if let Some(File { unit, .. }) = snapshot.program(&path, budget)?
            && let Some(there) = unit.symbols().of(&symbol).next()
        {
            return refuse(format!(
                "`{name}` is already in use, at {}.",
                unit.place(there.span).describe()
            ));
        }
    }
    Ok(())
}

/// A workspace of its own, so that the trial leaves no trace.
fn with_new_name(snapshot: &Snapshot, reach: &Reach, name: &str) -> Snapshot {
    let mut texts: BTreeMap<&Path, (&str, Language, Vec<Range<usize>>)> = BTreeMap::new();
    for (unit, occurrence) in reach.occurrences() {
        let (file, program) = (occurrence.span.file, &unit.program);
        let fresh = || (&**program.sources.get(file).text(), program.language, Vec::new());
        texts.entry(unit.path(file)).or_insert_with(fresh).2.push(occurrence.span.range());
    }
    let mut buffers = snapshot.buffers.clone();
    for (path, (old, language, mut ranges)) in texts {
        ranges.sort_by_key(|range| range.start);
        let (mut new, mut copied) = (String::new(), 0);
        for range in ranges {
            new.extend([&old[copied..range.start], name]);
            copied = range.end;
        }
        buffers.set(path.to_owned(), new + &old[copied..], Some(language));
    }
    Snapshot { buffers, ..Snapshot::default() }
}

/// A rename is sound if the program reads as before: the same places share a name.
fn compare(before: &Unit, after: &Unit, old_name: &str, new_name: &str) -> Result<(), Refusal> {
    let shape = |unit: &Unit| (unit.symbols().all().len(), unit.program.broken.len());
    // For each occurrence, the first one of its symbol.
    let sharing = |unit: &Unit| {
        let mut first = FxHashMap::default();
        let all = unit.symbols().all().iter().enumerate();
        all.map(|(at, it)| *first.entry(&it.symbol).or_insert(at)).collect::<Vec<_>>()
    };
    if shape(before) != shape(after) {
        refuse(format!("`{new_name}` means something else in the place of `{old_name}`."))
    } else if sharing(before) != sharing(after) {
        refuse(format!("`{new_name}` is already in use: `{old_name}` would merge with it."))
    } else {
        Ok(())
    }
}
