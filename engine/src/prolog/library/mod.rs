//! The part of Prolog's library that is written in Prolog, and which predicates can be run.
//!
//! It gives SWI-Prolog's answers in its order, and its errors. A name with `$` is hidden: a program
//! can neither call it nor build it. Any other goal that the library calls by name is the program's.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::arithmetic::FUNCTIONS;
use super::builtin::{BUILTINS, Builtin};
use super::run::{NATIVES, Native};
use crate::program::{Clause, Language, Predicate, Program};
use crate::read;
pub(super) use crate::read::prolog::is_protected;

/// The name of each file, its heading in the manual, and its text.
const FILES: &[(&str, &str, &str)] = &[
    ("control", "Control", include_str!("control.pl")),
    ("errors", "Errors", include_str!("errors.pl")),
    ("solutions", "All solutions", include_str!("solutions.pl")),
    ("terms", "Terms", include_str!("terms.pl")),
    ("arithmetic", "Numbers", include_str!("arithmetic.pl")),
    ("text", "Text", include_str!("text.pl")),
    ("output", "Output", include_str!("output.pl")),
    ("lists", "Lists and pairs", include_str!("lists.pl")),
    ("apply", "Applying a goal", include_str!("apply.pl")),
    ("sets", "Sets and trees", include_str!("sets.pl")),
    ("grammars", "Grammars", include_str!("grammars.pl")),
    ("database", "The database", include_str!("database.pl")),
    ("tabling", "Tabling", include_str!("tabling.pl")),
    ("coroutines", "Waiting goals", include_str!("coroutines.pl")),
    ("clpfd", "Constraints on integers", include_str!("clpfd.pl")),
    ("dates", "Dates", include_str!("dates.pl")),
    ("plunit", "Tests", include_str!("plunit.pl")),
];

static LIBRARY: LazyLock<Program> = LazyLock::new(|| {
    let library = read::text(&String::from_iter(FILES.iter().map(|file| file.2)), Language::Prolog);
    debug_assert_eq!(library.diagnostics, []);
    library
});

/// `call/N` is known up to this arity.
const MAX_CALL_ARITY: usize = 12;

pub enum Definition {
    /// Each with its position.
    Clauses(Vec<(usize, &'static Clause)>),
    Builtin(Builtin),
    /// With the name of its group.
    Native(Native, &'static str),
}

/// By name, and then by arity.
pub static DEFINITIONS: LazyLock<FxHashMap<&str, BTreeMap<usize, Definition>>> =
    LazyLock::new(|| {
        let mut all = FxHashMap::<&str, BTreeMap<usize, Definition>>::default();
        for (position, clause) in LIBRARY.clauses.iter().enumerate() {
            let Some(head) = clause.single_head() else { continue };
            let entry = all.entry(&head.name).or_default().entry(head.arguments.len());
            if let Definition::Clauses(clauses) = entry.or_insert(Definition::Clauses(Vec::new())) {
                clauses.push((position, clause));
            }
        }
        let calls = (1..=MAX_CALL_ARITY).map(|arity| ("call", arity, Builtin::Call));
        for (name, arity, builtin) in calls.chain(BUILTINS.iter().copied()) {
            all.entry(name).or_default().insert(arity, Definition::Builtin(builtin));
        }
        for &(group, rows) in NATIVES {
            for &(name, arity, native) in rows {
                all.entry(name).or_default().insert(arity, Definition::Native(native, group));
            }
        }
        all
    });

pub fn definition(name: &str, arity: usize) -> Option<&'static Definition> {
    DEFINITIONS.get(name)?.get(&arity)
}

pub fn is_hidden(name: &str) -> bool {
    name.strip_prefix('$').is_some_and(|rest| rest.starts_with(|first: char| first.is_lowercase()))
}

/// Whether a program that does not define the predicate gets the library's, if that has one.
pub fn is_visible(program: &Program, predicate: &Predicate) -> bool {
    !is_hidden(&predicate.name) && read::prolog::is_library_predicate(program, predicate)
}

/// For a predicate that has no definition here. None if Prolog would have none either.
pub fn why_unsupported(program: &Program, predicate: &Predicate) -> Option<String> {
    let name = match &*predicate.name {
        name if name.chars().all(|it| it.is_ascii_punctuation()) => {
            format!("({name})/{}", predicate.arity)
        }
        _ => predicate.to_string(),
    };
    if read::prolog::is_library_predicate(program, predicate) {
        Some(format!(
            "`{name}` cannot be run: a run has no files, input or threads, and only part of the library"
        ))
    } else {
        let is_unread =
            program.is_open || !program.broken.is_empty() && !program.diagnostics.is_empty();
        is_unread
            .then(|| format!("`{name}` cannot be run: it may come from code that was not read"))
    }
}

/// The rows of the manual's table of what runs.
pub fn listing() -> Vec<(&'static str, Vec<Predicate>)> {
    let row = |&(file, heading, text): &(&str, &'static str, &str)| {
        let program = read::text(text, Language::Prolog);
        let written =
            program.clauses.iter().flat_map(Clause::head_atoms).map(|head| head.predicate());
        let natives =
            NATIVES.iter().filter(|(group, _)| *group == file).flat_map(|(_, rows)| *rows);
        let all = written.chain(natives.map(|&(name, arity, _)| Predicate::new(name, arity)));
        (heading, all.filter(|predicate| !is_hidden(&predicate.name)).collect())
    };
    let functions =
        FUNCTIONS.iter().map(|&(name, function)| Predicate::new(name, function.arity()));
    let mut rows: Vec<(_, Vec<_>)> = FILES.iter().map(row).collect();
    rows.push(("Functions", functions.collect()));
    for (_, predicates) in &mut rows {
        predicates.sort();
        predicates.dedup();
    }
    rows.retain(|(_, predicates)| !predicates.is_empty());
    rows
}
