//! Document and workspace symbols.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use mgtp_engine::budget::{Budget, Stop};
use mgtp_engine::program::{Language, Program};
use mgtp_engine::read::{self, Files};
use mgtp_engine::source::{FileId, Source, Span};
use mgtp_engine::symbols::{self, Occurrence, Statement, StatementKind, Symbol, Symbols};
use rustc_hash::{FxHashMap, FxHashSet};

use super::wording::{clip, count};
use super::workspace::Version;
use super::{File, Place, Snapshot};

pub const MAX_MATCHES: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Predicate,
    Constant,
    Declaration,
    Sort,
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
pub fn outline(file: &File) -> Vec<Entry> {
    entries(file.program(), file.unit.symbols(), file.id)
}

fn entries(program: &Program, symbols: &Symbols, file: FileId) -> Vec<Entry> {
    let mut statements =
        Vec::from_iter(symbols::statements(program).filter(|it| it.span.file == file));
    // Queries and directives do not part the clauses around them.
    let is_clause = |it: &Statement| matches!(it.kind, StatementKind::Rule | StatementKind::Goal);
    statements.sort_by_key(|statement| (!is_clause(statement), statement.span));
    let predicates = |statement: &Statement| {
        symbols.heads(statement.span).into_iter().map(Occurrence::predicate)
    };
    let is_rule = |it: &Statement| it.kind == StatementKind::Rule && it.name.is_none();
    let go_together = |one: &Statement, next: &Statement| {
        is_rule(one) && is_rule(next) && predicates(one).eq(predicates(next))
    };
    let mut entries = Vec::new();
    for run in statements.chunk_by(go_together) {
        let (first, span) = (run[0], run[0].span.to(run[run.len() - 1].span));
        let quoted = |kind| Entry::new(program.sources.text(span), kind, span, span);
        let heads = |detail: String| {
            symbols.heads(first.span).into_iter().filter_map(move |head| {
                let entry = Entry::new(
                    &head.predicate()?.unqualified().to_string(),
                    Kind::Predicate,
                    span,
                    head.span,
                );
                Some(Entry { detail: Some(detail.clone()), ..entry })
            })
        };
        match (first.name, first.kind) {
            (_, StatementKind::Type) => {}
            (Some(name), kind) => {
                let detail = (kind == StatementKind::Conjecture).then(|| "conjecture".into());
                entries.push(Entry { detail, ..Entry::new(name, Kind::Formula, span, span) });
            }
            (_, StatementKind::Rule) => entries.extend(heads(count(run.len(), "clause"))),
            (_, StatementKind::Abducible) => entries.extend(heads("abducible".into())),
            (_, StatementKind::Goal) => entries.push(quoted(Kind::Goal)),
            (_, StatementKind::Query) => entries.push(quoted(Kind::Query)),
            (_, StatementKind::Conjecture | StatementKind::Directive) => {}
        }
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
    for declared in program.typing.declarations().iter().filter(|it| it.span.file == file) {
        let kind = match Symbol::declared_by(declared) {
            Symbol::Sort(_) => Kind::Sort,
            Symbol::Predicate(..) => Kind::Predicate,
            _ => Kind::Constant,
        };
        let entry = Entry::new(&declared.name, kind, declared.span, declared.name_span);
        let detail = Some(clip(program.sources.text(declared.type_span), 80));
        entries.push(Entry { detail, ..entry });
    }
    entries.sort_by_key(|entry| entry.range.start);
    entries
}

/// What a search needs of one file. It is kept until the file changes.
pub struct Listing {
    version: Version,
    /// The first entry of each name, with that name in small letters.
    named: Vec<(String, Entry)>,
}

impl Listing {
    fn new(snapshot: &Snapshot, path: &Path, language: Language) -> Self {
        let version = snapshot.buffers.version(path);
        let text = snapshot.buffers.read(path).map_or_else(|_| "".into(), |read| read.text);
        let program = read::lean_text(&text, language);
        let mut entries = entries(&program, &Symbols::new(&program), FileId::default());
        let mut seen = FxHashSet::default();
        entries.retain(|it| {
            !matches!(it.kind, Kind::Goal | Kind::Query) && seen.insert(it.name.clone())
        });
        let named = entries.into_iter().map(|entry| (entry.name.to_lowercase(), entry)).collect();
        Self { version, named }
    }
}

/// The first entry of each name, in each file, that has the letters of `query` in their order.
/// Those that start with it come first.
pub fn search(
    snapshot: &Snapshot,
    query: &str,
    budget: &Budget,
) -> Result<Vec<(Entry, Place)>, Stop> {
    let query = query.to_lowercase();
    let sources = snapshot.sources();
    let mut listings = snapshot.workspace.listings.lock();
    listings.retain(|source, listing| {
        let (path, _) = source;
        sources.binary_search_by_key(&path, |(path, _)| path).is_ok()
            && listing.version == snapshot.buffers.version(path)
    });
    for source @ (path, language) in &sources {
        budget.check()?;
        if !listings.contains_key(source) {
            listings.insert(source.clone(), Listing::new(snapshot, path, *language));
        }
    }
    let all = sources.iter().flat_map(|source @ (path, _)| {
        listings[source].named.iter().map(move |(name, entry)| (name, entry, path))
    });
    let has_letters = |name: &str| {
        let mut letters = name.chars();
        query.chars().all(|wanted| letters.any(|letter| letter == wanted))
    };
    let best = all.clone().filter(|(name, ..)| name.starts_with(&query));
    let others = all.filter(|(name, ..)| !name.starts_with(&query) && has_letters(name));
    // Only the files with a match are read again, so no text need be kept.
    let mut texts = FxHashMap::default();
    let place = |(_, entry, path): (_, &Entry, &_)| {
        let source = texts.entry(PathBuf::clone(path)).or_insert_with_key(|path| {
            let read = snapshot.buffers.read(path).ok()?;
            Some(Arc::new(Source::new(path, read.text)))
        });
        let source = source.clone().filter(|it| it.text().get(entry.focus.clone()).is_some())?;
        Some((entry.clone(), Place { source, range: entry.focus.clone() }))
    };
    Ok(best.chain(others).take(MAX_MATCHES).filter_map(place).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::fixture::Fixture;

    fn check(text: &str, expected: &[&str]) {
        let file = Fixture::new(text).file();
        let line =
            |it: Entry| format!("{:?} {} {}", it.kind, it.name, it.detail.unwrap_or_default());
        let lines: Vec<_> = outline(&file).into_iter().map(line).collect();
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
    fn an_answer_set_program_is_listed_by_its_heads() {
        check(
            "//- a.lp\n{ a(X) ; -b(X) } :- e(X). e(1;2,3). :- a(1). :~ a(X). [X] #external x. #external x.",
            &[
                "Predicate a/1 1 clause",
                "Predicate -b/1 1 clause",
                "Predicate e/1 1 clause",
                "Predicate e/2 1 clause",
                "Goal :- a(1).",
                "Predicate x/0 2 clauses",
            ],
        );
    }

    #[test]
    fn the_search_follows_changes_in_buffers_and_on_the_disk() {
        let mut fixture = Fixture::new("//- a.mgtp\nopen_one.\n//- b.mgtp\nclosed_one.");
        let names = |fixture: &Fixture| {
            let found = search(&fixture.snapshot, "", &Budget::unlimited()).unwrap();
            Vec::from_iter(found.into_iter().map(|(entry, _)| entry.name))
        };
        assert_eq!(names(&fixture), ["open_one/0", "closed_one/0"]);
        let closed = fixture.path.with_file_name("b.mgtp");
        fixture.snapshot.buffers.set(fixture.path.clone(), "open_two.", Some(Language::Mgtp));
        std::fs::write(&closed, "closed_again.").unwrap();
        assert_eq!(names(&fixture), ["open_two/0", "closed_again/0"]);
        std::fs::remove_file(closed).unwrap();
        assert_eq!(names(&fixture), ["open_two/0"]);
    }

    #[test]
    fn tptp_statements_go_by_their_names() {
        check(
            "//- a.p\ncnf(one, axiom, p). cnf(two, axiom, p). fof(goal, conjecture, p).",
            &["Formula one", "Formula two", "Formula goal conjecture"],
        );
    }

    #[test]
    fn a_declaration_goes_by_what_it_declares() {
        check(
            "//- a.p\ntff(a, type, t: $tType). tff(b, type, c: t). tff(c, type, p: t > $o).
             thf(d, type, f: t > t > t). thf(goal, conjecture, p @ c).",
            &[
                "Sort t $tType",
                "Constant c t",
                "Predicate p t > $o",
                "Constant f t > t > t",
                "Formula goal conjecture",
            ],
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
