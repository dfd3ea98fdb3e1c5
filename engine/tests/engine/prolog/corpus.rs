//! Other people's programs.

use std::path::{Path, PathBuf};

use mgtp_engine::analysis;
use mgtp_engine::budget::Budget;
use mgtp_engine::diagnostic::Diagnostic;
use mgtp_engine::program::Language;
use mgtp_engine::read::{self, Disk, Files, Reader, Settings, Text, TokenKind};
use mgtp_engine::source::FileId;

use super::lints::warnings;
use super::{from_disk, prolog_files, reports};

fn corpus(part: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("MGTP_CORPUS").expect("MGTP_CORPUS should be set")).join(part)
}

#[test]
#[ignore = "needs the corpus"]
fn working_programs_are_read_in_full_with_no_false_report() {
    let expected = std::fs::read_to_string(corpus("prolog/expected.tsv")).unwrap();
    for line in expected.lines().skip(1) {
        let fields: Vec<&str> = line.split('\t').collect();
        let program = from_disk(&corpus("prolog").join(fields[0]));
        // The expected count includes the directives.
        let tokens =
            read::tokens(program.sources.iter().next().unwrap().1.text(), Language::Prolog);
        let directives = tokens.iter().filter(|token| token.kind == TokenKind::Directive).count();
        assert_eq!((program.clauses.len() + directives).to_string(), fields[1], "{}", fields[0]);
        let mut reports = reports(&program);
        let singletons = reports.extract_if(.., |report| report.starts_with("singleton-variable"));
        // As many as SWI-Prolog warns of.
        assert_eq!(singletons.count(), if fields[0] == "chat_parser.pl" { 123 } else { 0 });
        reports.retain(|report| !report.starts_with("maybe-infinite-sld"));
        assert_eq!(reports, [""; 0], "{}", fields[0]);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn each_termination_problem_has_its_mode() {
    let files = prolog_files(&corpus("termination"));
    assert!(!files.is_empty());
    for file in files {
        let program = from_disk(&file);
        assert_eq!((&program.diagnostics[..], program.modes.len()), (&[][..], 1), "{file:?}");
    }
}

/// SWI-Prolog's installed library.
fn library() -> Vec<PathBuf> {
    let home = std::process::Command::new("swipl")
        .arg("--home")
        .output()
        .expect("swipl should be on PATH");
    prolog_files(&PathBuf::from(String::from_utf8(home.stdout).unwrap().trim()).join("library"))
}

/// With every sixth file of the library, which keeps the test short.
#[test]
#[ignore = "needs swipl and the corpus"]
fn fewer_than_one_working_file_in_a_hundred_gets_a_warning() {
    let files =
        [library().into_iter().step_by(6).collect(), prolog_files(&corpus("exercises"))].concat();
    let mut found = Vec::new();
    for file in &files {
        let program = from_disk(file);
        let is_own = |it: &Diagnostic| it.span.file == FileId::default() && !it.is_error();
        found.extend(
            warnings(&program)
                .into_iter()
                .filter(is_own)
                .map(|it| format!("{file:?}: {}", it.message)),
        );
    }
    assert!(files.len() > 120 && found.len() * 100 < files.len(), "{found:#?}");
}

/// Every third module, which keeps the test short.
#[test]
#[ignore = "needs swipl"]
fn an_undefined_call_in_a_module_of_the_library_is_reported() {
    struct WithCall(PathBuf);
    impl Files for WithCall {
        fn read(&self, path: &Path) -> std::io::Result<Text> {
            let text = Disk.read(path)?.text;
            let added = if path == self.0 { "\nadded(X) :- is_nowhere(X).\n" } else { "" };
            Ok(format!("{text}{added}").as_str().into())
        }
    }
    let is_module =
        |file: &PathBuf| Disk.read(file).is_ok_and(|it| it.text.contains("\n:- module("));
    let modules = Vec::from_iter(library().into_iter().filter(is_module).step_by(3));
    let is_missed = |file: &&PathBuf| {
        let (roots, budget) = ([file.to_path_buf()], Budget::unlimited());
        let program = Reader::default().read(
            &roots,
            &Settings::default(),
            &WithCall(file.to_path_buf()),
            &budget,
        );
        !analysis::undefined(&program.unwrap(), &budget)
            .iter()
            .any(|it| it.message.contains("is_nowhere"))
    };
    let missed = Vec::from_iter(modules.iter().filter(is_missed));
    assert!(modules.len() > 80 && missed.len() * 10 <= modules.len(), "{missed:#?}");
}
