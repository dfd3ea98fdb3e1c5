//! Document and workspace symbols.

use std::ops::Range;

use mgtp_engine::budget::{Budget, Stop};
use mgtp_engine::program::{Clause, Program};
use mgtp_engine::read::{self, Files};
use mgtp_engine::source::{FileId, Source, Span};
use rustc_hash::FxHashSet;

use super::wording::{clip, count};
use super::{Place, Snapshot};

pub const MAX_MATCHES: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Predicate,
    Constant,
    Declaration,
    Goal,
    Query,
    /// A named TPTP clause or formula.
    Formula,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    pub kind: Kind,
    pub detail: Option<String>,
    pub range: Range<usize>,
    /// Inside `range`.
    pub focus: Range<usize>,
}

impl Entry {
    pub fn new(name: &str, kind: Kind, span: Span, focus: Span) -> Self {
        let name = Some(clip(name, 80)).filter(|name| !name.is_empty()).unwrap_or("''".into());
        let focus = if span.covers(focus) { focus } else { span };
        Self { name, kind, detail: None, range: span.range(), focus: focus.range() }
    }
}

/// In the order of the text. Clauses of one predicate that follow each other are one entry.
pub fn outline(program: &Program, file: FileId) -> Vec<Entry> {
    let quoted = |kind, span| Entry::new(program.sources.text(span), kind, span, span);
    let mut entries = Vec::new();
    let clauses: Vec<_> = program.clauses.iter().filter(|it| it.span.file == file).collect();
    for run in clauses.chunk_by(|one, next| one.name.is_none() && have_same_heads(one, next)) {
        let (first, span) = (run[0], run[0].span.to(run[run.len() - 1].span));
        if let Some(name) = &first.name {
            entries.push(Entry::new(name, Kind::Formula, span, span));
        } else if first.is_negative() {
            entries.extend(run.iter().map(|goal| quoted(Kind::Goal, goal.span)));
        } else {
            let detail = Some(count(run.len(), "clause"));
            entries.extend(heads(first, span).map(|it| Entry { detail: detail.clone(), ..it }));
        }
    }
    for abducible in program.abducibles.iter().filter(|it| it.span.file == file) {
        let found = heads(abducible, abducible.span);
        entries.extend(found.map(|it| Entry { detail: Some("abducible".into()), ..it }));
    }
    for named in program.formulas.iter().filter(|it| it.span.file == file) {
        let detail = named.is_conjecture.then(|| "conjecture".into());
        entries.push(Entry {
            detail,
            ..Entry::new(&named.name, Kind::Formula, named.span, named.span)
        });
    }
    for constant in program.constants.iter().filter(|it| it.span.file == file) {
        let entry = Entry::new(&constant.name, Kind::Constant, constant.span, constant.name_span);
        let detail = Some(clip(&constant.value.display(&[]).to_string(), 40));
        entries.push(Entry { detail, ..entry });
    }
    for declared in program.declarations.iter().filter(|it| it.span.file == file) {
        let name = format!("{}/{}", declared.name, declared.positions.len());
        entries.push(Entry::new(&name, Kind::Declaration, declared.span, declared.name_span));
    }
    let queries = program.queries.iter().filter(|query| query.span.file == file);
    entries.extend(queries.map(|query| quoted(Kind::Query, query.span)));
    entries.sort_by_key(|entry| entry.range.start);
    entries
}

fn have_same_heads(one: &Clause, other: &Clause) -> bool {
    one.head_atoms().map(|it| it.predicate()).eq(other.head_atoms().map(|it| it.predicate()))
}

fn heads(clause: &Clause, span: Span) -> impl Iterator<Item = Entry> {
    let mut seen = FxHashSet::default();
    let distinct = clause.head_atoms().filter(move |atom| seen.insert(atom.predicate()));
    distinct
        .map(move |it| Entry::new(&it.predicate().to_string(), Kind::Predicate, span, it.name_span))
}

/// The first entry of each name, in each file, that has the letters of `query` in their order.
pub fn search(
    snapshot: &Snapshot,
    query: &str,
    budget: &Budget,
) -> Result<Vec<(Entry, Place)>, Stop> {
    let query = query.to_lowercase();
    let matches = |name: &str| {
        let name = name.to_lowercase();
        let mut letters = name.chars();
        query.chars().all(|wanted| letters.any(|letter| letter == wanted))
    };
    let mut found = Vec::new();
    for (path, language) in snapshot.sources() {
        budget.check()?;
        let Ok(read) = snapshot.buffers.read(&path) else { continue };
        let program = read::text(&read.text, language);
        let source = std::sync::Arc::new(Source::new(path, read.text));
        let mut seen = FxHashSet::default();
        for entry in outline(&program, FileId::default()) {
            let is_named = !matches!(entry.kind, Kind::Goal | Kind::Query);
            if is_named && matches(&entry.name) && seen.insert(entry.name.clone()) {
                let place = Place { source: source.clone(), range: entry.focus.clone() };
                found.push((entry, place));
            }
        }
        found.sort_by_cached_key(|(entry, _)| !entry.name.to_lowercase().starts_with(&query));
        found.truncate(MAX_MATCHES);
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::fixture::Fixture;

    fn check(text: &str, expected: &[&str]) {
        let file = Fixture::new(text).file();
        let line =
            |it: Entry| format!("{:?} {} {}", it.kind, it.name, it.detail.unwrap_or_default());
        let lines: Vec<_> = outline(file.program(), file.id).into_iter().map(line).collect();
        assert_eq!(lines.iter().map(|line| line.trim()).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn neighbouring_clauses_of_a_predicate_are_one_entry() {
        check(
            "#const n = 2 + 1. e(1). e(2). e(X) -> r(X) ; g(X). :- r(1),\n g(2). ?- e(X).",
            &[
                "Constant n 3",
                "Predicate e/1 2 clauses",
                "Predicate r/1 1 clause",
                "Predicate g/1 1 clause",
                "Goal :- r(1), g(2).",
                "Query ?- e(X).",
            ],
        );
    }

    #[test]
    fn tptp_statements_go_by_their_names() {
        check(
            "//- a.p\ncnf(one, axiom, p). cnf(two, axiom, p). fof(goal, conjecture, p).",
            &["Formula one", "Formula two", "Formula goal conjecture"],
        );
    }

    #[test]
    fn the_search_covers_closed_files_and_leaves_perl_alone() {
        let fixture = Fixture::new(
            "//- a.mgtp\n«path»(a). q. path(b).\n//- deep/b.mgtp\n«party_hat».\n//- c.pl\npath(c).",
        );
        let found = search(&fixture.snapshot, "PaTh", &Budget::unlimited()).unwrap();
        fixture.assert_marked(found.into_iter().map(|(_, place)| place));
    }
}
