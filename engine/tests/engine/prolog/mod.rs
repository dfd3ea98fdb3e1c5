//! Reading Prolog.

mod corpus;
mod declarations;
mod files;
mod format;
mod lints;
mod mistakes;
mod modules;
mod oracle;
mod terms;

use std::path::{Path, PathBuf};

use mgtp_engine::budget::Budget;
use mgtp_engine::program::{Language, Mention, Program};
use mgtp_engine::{read, task};

#[track_caller]
fn valid(text: &str) -> Program {
    let program = read::text(text, Language::Prolog);
    assert_eq!(program.diagnostics, [], "{text}");
    program
}

fn clauses(program: &Program) -> Vec<String> {
    program.clauses.iter().map(ToString::to_string).collect()
}

fn from_disk(path: &Path) -> Program {
    let (settings, budget) = (read::Settings::default(), Budget::unlimited());
    read::Reader::default().read(&[path.to_owned()], &settings, &read::Disk, &budget).unwrap()
}

/// Every diagnostic, as its code and the text at its place.
fn reports(program: &Program) -> Vec<String> {
    let reports = task::check(program, &Budget::unlimited(), &mut task::CheckCache::default());
    let shown =
        reports.iter().map(|it| format!("{} {}", it.code.name(), program.sources.text(it.span)));
    shown.collect()
}

/// Each predicate, and the text that names it.
fn mentioned(program: &Program, mentions: &[Mention]) -> Vec<String> {
    let shown = |it: &Mention| format!("{} {}", it.predicate, program.sources.text(it.name_span));
    mentions.iter().map(shown).collect()
}

fn prolog_files(folder: &Path) -> Vec<PathBuf> {
    let (mut open, mut files) = (vec![folder.to_owned()], Vec::new());
    while let Some(path) = open.pop() {
        if path.is_dir() {
            open.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "pl") {
            files.push(path);
        }
    }
    files.sort();
    files
}
