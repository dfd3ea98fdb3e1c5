//! Renames a predicate or a constant across files, and a variable within its statement.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use mgtp_engine::budget::{Budget, Stop};
use mgtp_engine::program::{Atom, Language, Predicate};
use mgtp_engine::read::{self, TokenKind};
use rustc_hash::FxHashMap;

use super::index::{Role, Symbol};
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
    let Some(at) = file.unit.index().at(file.id, offset) else { return Ok(None) };
    let written = file.program().sources.text(at.span);
    let is_defined = || file.unit.index().of(&at.symbol).any(|it| it.role == Role::Definition);
    match &at.symbol {
        Symbol::Variable(..) if written == "_" => {
            refuse("`_` cannot be renamed: each one is a variable of its own.")
        }
        Symbol::Predicate(name, _) if name == Atom::EQUALITY => refuse("`=` is built in."),
        Symbol::Predicate(name, arity) if is_built_in(file, name, *arity) && !is_defined() => {
            refuse(format!("`{written}/{arity}` is built in."))
        }
        Symbol::Function(name, 0) if file.unit.configured(name).is_some() => {
            refuse(format!("`{written}` has its value from mgtp.toml. Take it out there first."))
        }
        _ => Ok(Some(at.span.range())),
    }
}

/// The places where `new_name` is to be written.
pub fn rename(
    snapshot: &Snapshot,
    file: &File,
    offset: usize,
    new_name: &str,
    budget: &Budget,
) -> Result<Vec<Place>, Refusal> {
    let (Some(old), Some(reach)) =
        (prepare(file, offset)?, Reach::find(snapshot, file, offset, budget)?)
    else {
        return refuse("There is no predicate, constant or variable here.");
    };
    let old_name = &file.text()[old];
    if old_name == new_name {
        return Ok(Vec::new());
    }
    check_name(file, &reach.symbol, new_name)?;
    if reach.is_partial {
        return refuse(format!("Too many files may use `{old_name}` for all of them to be read."));
    }
    if !matches!(reach.symbol, Symbol::Variable(..)) {
        reach.programs.iter().try_for_each(|it| check_unbroken(&it.unit, old_name))?;
    }
    let renamed = with_new_name(snapshot, &reach, new_name);
    for before in &reach.programs {
        if let Some(after) = renamed.program(before.unit.root().path(), budget)? {
            compare(&before.unit, &after.unit, old_name, new_name)?;
        }
    }
    Ok(reach.references(true))
}

fn is_built_in(file: &File, name: &str, arity: usize) -> bool {
    predicate::built_in(file.program().language, &Predicate::new(name, arity)).is_some()
}

fn check_name(file: &File, symbol: &Symbol, name: &str) -> Result<(), Refusal> {
    let tokens = read::tokens(name, file.program().language);
    let kind = tokens.first().filter(|only| only.range() == (0..name.len())).map(|only| only.kind);
    match symbol {
        Symbol::Variable(..) if kind != Some(TokenKind::Variable) || name == "_" => {
            refuse(format!("`{name}` cannot name a variable. Write one word with a capital."))
        }
        Symbol::Variable(..) => Ok(()),
        _ if kind != Some(TokenKind::Name) => refuse(format!(
            "`{name}` is not a name. Write one word that starts with a small letter, or use quotes."
        )),
        Symbol::Predicate(_, arity) if is_built_in(file, name.trim_matches('\''), *arity) => {
            refuse(format!("`{name}/{arity}` is built in."))
        }
        Symbol::Function(_, 0) if file.unit.configured(name).is_some() => {
            refuse(format!("`{name}` is already a constant in mgtp.toml."))
        }
        _ => Ok(()),
    }
}

/// A statement that could not be read would keep the old name.
fn check_unbroken(unit: &Unit, name: &str) -> Result<(), Refusal> {
    let (sources, language) = (&unit.program.sources, unit.program.language);
    let has_name = |text: &str| read::tokens(text, language).iter().any(|it| it.text(text) == name);
    match unit.program.broken.iter().find(|&&span| has_name(sources.text(span))) {
        Some(&span) => {
            let place = unit.place(span).describe();
            refuse(format!("`{name}` stands in a statement with an error: mend {place} first."))
        }
        None => Ok(()),
    }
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
    let shape = |unit: &Unit| (unit.index().all().len(), unit.program.broken.len());
    // For each occurrence, the first one of its symbol.
    let sharing = |unit: &Unit| {
        let mut first = FxHashMap::default();
        let all = unit.index().all().iter().enumerate();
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::fixture::Fixture;

    fn attempt(fixture: &Fixture, name: &str) -> Result<Vec<Place>, Refusal> {
        rename(&fixture.snapshot, &fixture.file(), fixture.offset, name, &Budget::unlimited())
    }

    fn check(text: &str, name: &str) {
        let fixture = Fixture::new(text);
        fixture.assert_marked(attempt(&fixture, name).unwrap());
    }

    #[track_caller]
    fn check_refused(text: &str, name: &str, reason: &str) {
        let refusal = attempt(&Fixture::new(text), name).unwrap_err().0;
        assert!(refusal.contains(reason), "{refusal}");
    }

    #[test]
    fn a_predicate_is_renamed_with_its_negation_and_directives() {
        check("«p$0»(p). -«p»(b). p(a, b). #show «p»/1. #mode «p»(i). % p", "q");
        check("«p$0»(a). q(a, b).", "q");
        check("«'a b'$0»(1). :- «'a b'»(2).", "'c d'");
    }

    #[test]
    fn a_variable_is_renamed_in_its_clause_only() {
        check("p(«X$0») :- q(«X», Y), r(Y). s(X, Z) :- q(X, Z).", "Z");
    }

    #[test]
    fn a_constant_is_renamed_across_files() {
        check(
            "//- a.mgtp\n#include \"b.mgtp\". p(1..«n$0»). declare d(«n»).\n\
             //- b.mgtp\n#const «n» = 3. #const m = «n» + 1.",
            "size",
        );
    }

    #[test]
    fn an_invalid_name_is_refused() {
        for name in ["Big", "two words", "", "1", "p(", "not"] {
            check_refused("p$0(a).", name, "is not a name");
        }
        for name in ["small", "_", "A B"] {
            check_refused("p(X$0) :- q(X).", name, "cannot name a variable");
        }
        check_refused("p$0. q :- p.", "false", "false");
    }

    #[test]
    fn a_merge_is_refused() {
        check_refused("p$0(a). q(b).", "q", "already in use");
        check_refused("p$0(a). q(b).", "'q'", "already in use");
        check_refused("p(a$0). #const n = 1.", "n", "already in use");
        check_refused("p(X$0) :- q(X, Y).", "Y", "already in use");
        check_refused("next$0(1, 2). a(Y) :- succ(1, Y).", "succ", "built in");
        check_refused("//- a.p\nfof(f, axiom, ![X$0]: ?[Y]: p(X, Y)).", "Y", "already in use");
        check_refused(
            "//- lib.mgtp\np$0.\n//- a.mgtp\n#include \"lib.mgtp\".\n\
             //- b.mgtp\n#include \"lib.mgtp\". q.",
            "q",
            "already in use",
        );
    }

    #[test]
    fn what_cannot_be_renamed_whole_is_refused() {
        check_refused("r(X) :- t(X), not a(X, _$0), not b(X, _).", "Y", "`_` cannot");
        check_refused("p$0(a).\nq :- p(b, .\n", "r", "main.mgtp:2");
        check_refused("//- a.pl\np(L) :- len$0gth(L, 1).", "size", "built in");
        check_refused("//- mgtp.toml\n[constants]\nn = 1\n//- a.mgtp\np(n$0).", "m", "mgtp.toml");
    }
}
