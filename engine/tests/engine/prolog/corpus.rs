//! Other people's programs.

use std::path::PathBuf;

use mgtp_engine::program::Language;
use mgtp_engine::read::{self, TokenKind};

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
