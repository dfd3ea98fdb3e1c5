use std::path::PathBuf;

use mgtp_engine::budget::Budget;
use mgtp_engine::proof;
use mgtp_engine::read::{Disk, Reader, Settings};
use mgtp_engine::task::{self, Status, Strategy};

use super::options;

/// The steps that each strategy gets, about a third of a second's worth, and how many of the 254
/// problems it must decide in them. Steps, unlike seconds, go as far on a busy machine.
const FLOORS: [(Strategy, u64, usize); 3] = [
    (Strategy::Auto, 100_000, 229),
    (Strategy::Sat, 50_000, 208),
    (Strategy::Saturation, 50_000, 205),
];

#[test]
#[ignore = "needs the corpus"]
fn most_problems_are_decided_and_no_verdict_is_wrong() {
    let root =
        PathBuf::from(std::env::var_os("MGTP_CORPUS").expect("MGTP_CORPUS names the corpus"))
            .join("tptp");
    let mut settings = Settings::default();
    settings.tptp_root = Some(root.clone());
    let mut decided = [0; FLOORS.len()];
    for row in std::fs::read_to_string(root.join("expected.tsv")).unwrap().lines().skip(1) {
        let columns: Vec<_> = row.split('\t').collect();
        let (file, expected) = (columns[0], columns[2]);
        let program = Reader::default()
            .read(&[root.join(file)], &settings, &Disk, &Budget::unlimited())
            .unwrap();
        for ((strategy, steps, _), decided) in FLOORS.into_iter().zip(&mut decided) {
            let budget = Budget::unlimited().with_steps(steps);
            let report = task::prove(&program, &options(strategy), &budget).unwrap();
            if report.status != Status::Unknown {
                assert_eq!(report.szs, Some(expected), "{file} under {strategy:?}");
                *decided += 1;
            }
        }
    }
    for ((strategy, _, floor), count) in FLOORS.into_iter().zip(decided) {
        assert!(count >= floor, "{strategy:?} decided fewer than {floor}: {decided:?}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_theorems_that_are_found_at_once_have_derivations_that_verify() {
    let root = PathBuf::from(std::env::var_os("MGTP_CORPUS").unwrap()).join("tptp-uniform");
    let (mut settings, mut asked, mut verified) = (Settings::default(), options(Strategy::Auto), 0);
    (settings.tptp_root, asked.derivation) = (Some(root.clone()), true);
    let table = std::fs::read_to_string(root.join("expected.tsv")).unwrap();
    let rows = table.lines().map(|row| Vec::from_iter(row.split('\t')));
    for row in rows.filter(|row| matches!(row[6], "Theorem" | "Unsatisfiable")).step_by(2) {
        let unlimited = Budget::unlimited();
        let program =
            Reader::default().read(&[root.join(row[0])], &settings, &Disk, &unlimited).unwrap();
        let report =
            task::prove(&program, &asked, &Budget::unlimited().with_steps(60_000)).unwrap();
        assert_eq!(report.derivation.is_some(), report.status != Status::Unknown, "{}", row[0]);
        if let Some(derivation) = report.derivation {
            let mut saved = Vec::new();
            derivation.save(&mut saved).unwrap();
            assert_eq!(proof::verify(&program, &saved[..], &unlimited).err(), None, "{}", row[0]);
            verified += 1;
        }
    }
    assert!(verified >= 30, "{verified}");
}
