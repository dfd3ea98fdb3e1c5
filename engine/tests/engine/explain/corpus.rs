//! Every shown atom of other people's programs has a derivation.

use std::fs;
use std::path::PathBuf;

use mgtp_engine::budget::Budget;
use mgtp_engine::program::Language;
use mgtp_engine::read;
use mgtp_engine::task;

use super::{conflict, models};

#[test]
#[ignore = "needs the corpus"]
fn an_atom_of_the_first_model_is_derived_and_no_model_has_a_conflict() {
    let folder = PathBuf::from(std::env::var_os("MGTP_CORPUS").unwrap()).join("asp");
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let (mut derived, mut refuted) = (0, 0);
    for name in table.lines().skip(1).filter_map(|line| line.split('\t').next()) {
        let text = read::decode(&fs::read(folder.join(name)).unwrap()).unwrap().text;
        let program = read::text(&text, Language::Asp);
        let Some(model) = models(&program, 1).pop() else {
            assert!(conflict(&program).is_minimal, "{name}");
            refuted += 1;
            continue;
        };
        for shown in [model.first(), model.last()].into_iter().flatten() {
            let report = task::why(&program, shown, None, &Budget::unlimited());
            let report = report.unwrap_or_else(|failure| panic!("{name}: {failure}"));
            assert_eq!(report.holds, Some(true), "{name}: {report:?}");
        }
        derived += 1;
    }
    assert!(derived + refuted >= 188 && refuted > 0, "{derived} and {refuted}");
}
