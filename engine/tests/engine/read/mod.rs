//! Reading and formatting MGTP and TPTP.

mod corpus;
mod files;
mod format;
mod limits;
mod mgtp;
mod mutants;
mod syntax;
mod tptp;

use std::fs;
use std::path::{Path, PathBuf};

use mgtp_engine::budget::Budget;
use mgtp_engine::diagnostic::Edit;
use mgtp_engine::program::{Language, Program};
use mgtp_engine::read::{self, Disk, Reader, Settings};

/// Each diagnostic as `code [marked text] message`.
fn faults(program: &Program) -> Vec<String> {
    let show = |fault: &mgtp_engine::diagnostic::Diagnostic| {
        format!("{} [{}] {}", fault.code.name(), program.sources.text(fault.span), fault.message)
    };
    program.diagnostics.iter().map(show).collect()
}

fn codes(program: &Program) -> Vec<&'static str> {
    program.diagnostics.iter().map(|fault| fault.code.name()).collect()
}

fn clauses(program: &Program) -> String {
    program.clauses.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn clean(text: &str, language: Language) -> Program {
    let program = read::text(text, language);
    assert_eq!(faults(&program), [""; 0], "in {text}");
    program
}

fn apply(text: &str, edits: &[Edit]) -> String {
    let mut text = text.to_owned();
    edits.iter().rev().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
    text
}

fn read_path(path: &Path, settings: &Settings) -> Program {
    Reader::default().read(&[path.into()], settings, &Disk, &Budget::unlimited()).unwrap()
}

fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// Writes the files, and reads the first.
fn read_files(files: &[(&str, &str)]) -> Program {
    read_path(&folder_with(files).path().join(files[0].0), &Settings::default())
}

fn files_under(folder: &Path, language: Language) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            found.extend(files_under(&path, language));
        } else if Language::from_path(&path) == Some(language) {
            found.push(path);
        }
    }
    found.sort();
    found
}

/// The text of the worked cases and the benchmarks.
fn bundled_programs() -> Vec<String> {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests");
    let paths = ["cases", "bench"].map(|name| files_under(&tests.join(name), Language::Mgtp));
    paths.concat().iter().map(|path| fs::read_to_string(path).unwrap()).collect()
}
