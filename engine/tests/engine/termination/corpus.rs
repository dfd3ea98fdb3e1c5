use std::fs;
use std::path::{Path, PathBuf};

use mgtp_engine::diagnostic::Code;
use mgtp_engine::program::{Language, Program};
use mgtp_engine::read;
use mgtp_engine::termination::Verdict;

use super::{analyse, bounded, reports};

fn folder(name: &str) -> PathBuf {
    Path::new(&std::env::var("MGTP_CORPUS").expect("MGTP_CORPUS names the corpus")).join(name)
}

/// Each file of `expected.tsv`, with its row.
fn problems(name: &str) -> Vec<(Program, Vec<String>)> {
    let table = fs::read_to_string(folder(name).join("expected.tsv")).unwrap();
    let problem = |line: &str| {
        let row: Vec<_> = line.split('\t').map(String::from).collect();
        let bytes = fs::read(folder(name).join(&row[0])).unwrap();
        (read::text(&String::from_utf8_lossy(&bytes), Language::Prolog), row)
    };
    table.lines().skip(1).map(problem).collect()
}

/// The analysis is bounded in steps, so the counts do not depend on the machine.
#[test]
#[ignore = "needs the corpus"]
fn no_verdict_contradicts_the_termination_competition() {
    let (mut finite, mut infinite, mut warned) = (0, 0, 0);
    for (program, row) in problems("termination") {
        let report = analyse(&program, "");
        assert_eq!(report.answers[0].calls, row[1], "{}", row[0]);
        match (report.verdict, &*row[2]) {
            (Verdict::Finite, "YES") => finite += 1,
            (Verdict::Infinite, "NO") => infinite += 1,
            (Verdict::Unknown, _) | (_, "unknown") => {}
            _ => panic!("{} should be {}: {report:?}", row[0], row[2]),
        }
        let warns = reports(&program).iter().any(|it| it.code == Code::InfiniteSld);
        assert!(!(warns && row[2] == "YES"), "{}", row[0]);
        warned += usize::from(warns);
    }
    println!("{finite} finite, {infinite} infinite, {warned} with a warning");
    assert!(finite >= 156 && infinite >= 41, "{finite} finite and {infinite} infinite");
    assert!(warned >= 48, "{warned} warnings");
}

#[test]
#[ignore = "needs the corpus and swipl"]
fn verdicts_on_problems_with_cut_agree_with_the_competition_and_with_bounded_runs() {
    let (mut decided, mut refuted) = (0, Vec::new());
    for (program, row) in problems("termination-cut") {
        let report = analyse(&program, "");
        match (report.verdict, &*row[1]) {
            (Verdict::Unknown, _) => continue,
            (Verdict::Finite, "YES") | (Verdict::Infinite, "NO") | (_, "unknown") => decided += 1,
            _ => panic!("{} should be {}: {report:?}", row[0], row[1]),
        }
        let bytes = fs::read(folder("termination-cut").join(&row[0])).unwrap();
        let found = bounded::counterexamples(&String::from_utf8_lossy(&bytes), &report.answers);
        refuted.extend(found.iter().map(|call| format!("{}: {call}", row[0])));
    }
    println!("{decided} decided");
    // This one counts to 1000 in three nested loops, on one branch, which outlasts any bounded run.
    assert_eq!(refuted, ["Prolog/AProVE_numeric/svcomp-fermat-c.pl: loops(fermat)"]);
    assert!(decided >= 182, "{decided} decided");
}

#[test]
#[ignore = "needs the corpus"]
fn working_prolog_programs_get_no_report() {
    let problems = problems("prolog");
    assert!(problems.len() >= 7);
    for (program, row) in problems {
        assert_eq!(reports(&program), [], "{}", row[0]);
    }
}
