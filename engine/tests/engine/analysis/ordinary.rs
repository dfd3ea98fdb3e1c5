//! Correct programs get no report that they do not announce, however large they are.

use std::path::{Path, PathBuf};

use mgtp_engine::analysis;
use mgtp_engine::budget::Budget;
use mgtp_engine::diagnostic::Code;
use mgtp_engine::program::Language;
use mgtp_engine::read;

use super::{all_reports, reports};

fn files(path: &Path, extension: &str) -> Vec<PathBuf> {
    if path.is_file() {
        return Vec::from_iter((path.extension() == Some(extension.as_ref())).then(|| path.into()));
    }
    let entries = std::fs::read_dir(path).unwrap();
    entries.flat_map(|entry| files(&entry.unwrap().path(), extension)).collect()
}

#[test]
fn the_cases_and_benchmarks_get_only_what_their_first_lines_say() {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests");
    for path in ["cases", "bench"].iter().flat_map(|folder| files(&tests.join(folder), "mgtp")) {
        let expected: &[Code] = match path.file_stem().and_then(|stem| stem.to_str()) {
            Some("unrestricted") => &[Code::RangeRestriction; 3],
            Some("fairness") => &[Code::UnboundedTerms],
            Some("least-root") => &[Code::Nondeterministic],
            _ => &[],
        };
        let found = reports(&std::fs::read_to_string(&path).unwrap(), Language::Mgtp);
        let codes: Vec<Code> = found.iter().map(|report| report.code).collect();
        assert_eq!(codes, expected, "{}: {found:#?}", path.display());
    }
}

#[test]
fn one_included_file_may_use_what_another_defines() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("main.mgtp", "#include \"rules.mgtp\". #include \"facts.mgtp\". ?- hub(X)."),
        ("rules.mgtp", "hub(X) :- edge(X, _). sink(X) :- edge(_, X)."),
        ("facts.mgtp", "edge(a, b)."),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let (roots, budget) = ([folder.path().join("main.mgtp")], Budget::unlimited());
    let program = read::Reader::default().read(&roots, &Default::default(), &read::Disk, &budget);
    assert_eq!(all_reports(&program.unwrap()), []);
}

#[test]
fn the_quick_tier_holds_nothing_that_the_full_check_drops() {
    let text = "big(X) :- X > 1. % mgtp: allow range-restriction\nany(_). true -> p(Y).\n\
                ?- big(N), any(M), gone.";
    let program = read::text(text, Language::Mgtp);
    let (quick, all) = (analysis::quick(&program, &Budget::unlimited()), all_reports(&program));
    assert_eq!(quick.len(), 2);
    assert!(quick.iter().all(|report| all.contains(report)));
}

#[test]
fn long_bodies_and_many_mistakes_are_handled() {
    let chain: Vec<String> = (0..20_000).rev().map(|n| format!("X{} = X{n} + 1", n + 1)).collect();
    let chain = chain.join(", ");
    assert!(reports(&format!("n(0). {chain}, n(X0) -> m(X20000)."), Language::Mgtp).is_empty());
    assert_eq!(reports(&format!("{chain} -> m(X20000)."), Language::Mgtp).len(), 20_001);
    let rules: String = (0..5000).map(|n| format!("head{n}(X) :- missing{n}(X).\n")).collect();
    assert_eq!(reports(&rules, Language::Mgtp).len(), 5000);
}

mod corpus {
    use super::*;

    fn warnings(folder: &str, extension: &str, language: Language) -> Vec<String> {
        let folder = Path::new(&std::env::var("MGTP_CORPUS").unwrap()).join(folder);
        let mut warnings = Vec::new();
        for path in files(&folder, extension) {
            let text = String::from_utf8_lossy(&std::fs::read(&path).unwrap()).into_owned();
            let found = reports(&text, language).into_iter();
            let found = found.filter(|it| it.severity.name() == "warning");
            warnings.extend(found.map(|it| format!("{}: {}", path.display(), it.message)));
        }
        warnings
    }

    #[test]
    #[ignore = "needs the corpus"]
    fn working_programs_get_no_false_warning() {
        // SWI-Prolog reports the same number of singletons in that file.
        let prolog = warnings("prolog", "pl", Language::Prolog);
        assert_eq!(prolog.len(), 123, "{prolog:#?}");
        assert!(prolog.iter().all(|it| it.contains("chat_parser") && it.ends_with("only once")));
        assert_eq!(warnings("tptp/Problems", "p", Language::Tptp), [""; 0]);
    }
}
