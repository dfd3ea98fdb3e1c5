//! Other people's programs give the models and optima that clingo gave.

use std::fs;
use std::path::PathBuf;

use mgtp_engine::program::Language;
use mgtp_engine::read;
use sha2::{Digest, Sha256};

use super::{lines, optimum};

/// The corpus's table counts models only up to this number.
const MOST_MODELS: u64 = 1000;

#[test]
#[ignore = "needs the corpus"]
fn programs_have_their_models_and_optimum_before_and_after_formatting() {
    let folder = PathBuf::from(std::env::var_os("MGTP_CORPUS").unwrap()).join("asp");
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let (mut solved, mut listings, mut optima) = (0, 0, 0);
    for row in table.lines().skip(1).map(|line| Vec::from_iter(line.split('\t'))) {
        let [name, features, _, count, cost, digest, ..] = row[..] else { panic!("{row:?}") };
        let text = read::decode(&fs::read(folder.join(name)).unwrap()).unwrap().text;
        solved += 1;
        for text in [&*text, &read::format(&text, Language::Asp)] {
            let models = lines(text, Some(MOST_MODELS));
            assert_eq!(models.len().to_string(), count.trim_start_matches(">="), "{name}");
            if !count.starts_with(">=") && digest != "-" {
                let listing = String::from_iter(models.iter().map(|line| format!("{line}\n")));
                assert_eq!(format!("{:x}", Sha256::digest(listing)), digest, "{name}");
                listings += 1;
            }
        }
        // Where clingo did not prove the optimum, the table has none.
        if cost == "-" && features.contains("optimize") {
            continue;
        }
        let levels = optimum(&text).map(|it| Vec::from_iter(it.iter().map(i64::to_string)));
        assert_eq!(levels.map_or("-".into(), |it| it.join(",")), cost, "{name}");
        optima += usize::from(cost != "-");
    }
    let compared = [solved, listings / 2, optima];
    assert!(
        solved >= 188 && listings / 2 >= 172 && optima >= 23,
        "only {compared:?} were compared"
    );
}

/// The instances that clingo solves in a second, so that the test stays short.
#[test]
#[ignore = "needs the corpus"]
fn competition_problems_have_their_verdicts_and_optima() {
    let folder = std::path::Path::new(&std::env::var("MGTP_CORPUS").unwrap()).join("competition");
    let read = |name: String| std::fs::read_to_string(folder.join(name)).unwrap();
    let mut checked = 0;
    for line in read("expected.tsv".into()).lines().skip(1) {
        let [domain, instance, _, result, optimum, seconds, ..] =
            Vec::from_iter(line.split('\t'))[..]
        else {
            panic!("{line}")
        };
        if seconds.parse::<f64>().unwrap() > 1.0 {
            continue;
        }
        let text =
            read(format!("{domain}/encoding.lp")) + "\n" + &read(format!("{domain}/{instance}"));
        let mut options = super::ModelsOptions::default();
        (options.limit, options.best_only) = (Some(1), true);
        let (models, report) = super::run(&text, &options);
        assert_eq!(models.is_empty(), result == "UNSAT", "{line}");
        assert_eq!(report.optimum, optimum.parse().ok().map(|cost| vec![cost]), "{line}");
        checked += 1;
    }
    assert!(checked >= 20, "{checked}");
}
