use std::path::PathBuf;
use std::time::Duration;

use mgtp_engine::budget::Budget;
use mgtp_engine::read::{Disk, Reader, Settings};
use mgtp_engine::task::{self, Status};

use super::{STRATEGIES, options};

#[test]
#[ignore = "needs the corpus"]
fn no_verdict_is_wrong() {
    let root =
        PathBuf::from(std::env::var_os("MGTP_CORPUS").expect("MGTP_CORPUS names the corpus"))
            .join("tptp");
    let mut settings = Settings::default();
    settings.tptp_root = Some(root.clone());
    let mut decided = 0;
    for row in std::fs::read_to_string(root.join("expected.tsv")).unwrap().lines().skip(1) {
        let columns: Vec<_> = row.split('\t').collect();
        let (file, expected) = (columns[0], columns[2]);
        let program = Reader::default()
            .read(&[root.join(file)], &settings, &Disk, &Budget::unlimited())
            .unwrap();
        for strategy in STRATEGIES {
            let budget = Budget::unlimited().with_time(Duration::from_millis(200));
            let report = task::prove(&program, &options(strategy), &budget).unwrap();
            if report.status != Status::Unknown {
                assert_eq!(report.szs, Some(expected), "{file} under {strategy:?}");
                decided += 1;
            }
        }
    }
    assert!(decided > 0);
}
