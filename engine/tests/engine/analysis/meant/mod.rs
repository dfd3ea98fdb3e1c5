//! The fixes for an unbound variable give the program that was meant.
//!
//! Each file here is a working program. Under a line stand broken versions of it, as comments:
//! `%! ` if the right fix must be preferred, `%1 ` if it must come first, and `%+ ` if it must be
//! offered. A fix is right if the program then has the models that it had. No wrong fix may be
//! preferred.

mod corpus;
mod ranking;

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::path::Path;

use mgtp_engine::budget::Budget;
use mgtp_engine::diagnostic::{Code, Diagnostic};
use mgtp_engine::program::Language;
use mgtp_engine::task::{self, Model, ModelsOptions};
use mgtp_engine::{analysis, read};

use super::fixes::apply;
use crate::clingo::{self, Models};

struct Case {
    language: Language,
    right: String,
    broken: String,
    line: String,
}

fn cases() -> Vec<Case> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/engine/analysis/meant");
    let mut cases = Vec::new();
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let Some(language) = Language::from_path(&path) else { continue };
        let text = std::fs::read_to_string(path).unwrap();
        let mut lines: Vec<&str> = Vec::new();
        let mut faults = Vec::new();
        for line in text.lines() {
            match line.get(..3) {
                Some("%! " | "%1 " | "%+ ") => faults.push((lines.len() - 1, line)),
                _ => lines.push(line),
            }
        }
        for (at, line) in faults {
            let mut broken = lines.clone();
            broken[at] = &line[3..];
            let (right, broken) = (lines.join("\n"), broken.join("\n"));
            cases.push(Case { language, right, broken, line: line.into() });
        }
    }
    assert!(cases.len() > 80);
    cases
}

fn unbound(text: &str, language: Language) -> Vec<Diagnostic> {
    let reports = analysis::quick(&read::text(text, language), &Budget::unlimited());
    assert!(reports.iter().all(|it| it.code == Code::RangeRestriction), "{text}\n{reports:#?}");
    reports
}

/// None if there are very many, or the program cannot run.
fn models(text: &str, language: Language) -> Option<Models> {
    let (mut options, mut found) = (ModelsOptions::default(), Models::new());
    options.limit = Some(500);
    let mut keep = |model: Model| {
        found.insert(BTreeSet::from_iter(model.atoms));
        ControlFlow::Continue(())
    };
    let budget = Budget::unlimited().with_memory(32 << 20);
    let report = task::models(&read::text(text, language), &options, &budget, Some(&mut keep));
    report.is_ok_and(|report| report.exhausted).then_some(found)
}

/// The text after each fix of the first report, and after the first fix of each that is then left.
fn mended(case: &Case) -> Vec<(String, bool, String)> {
    let before = unbound(&case.broken, case.language);
    let report = before.first().unwrap_or_else(|| panic!("no report: {}", case.line));
    let results = report.fixes.iter().map(|fix| {
        let mut text = apply(&case.broken, fix);
        let mut left = unbound(&text, case.language);
        assert!(left.len() < before.len(), "{}: {}", case.line, fix.title);
        while let Some(next) = left.first().and_then(|report| report.fixes.first()) {
            text = apply(&text, next);
            left = unbound(&text, case.language);
        }
        (fix.title.clone(), fix.is_preferred, text)
    });
    results.collect()
}

#[test]
fn the_right_fix_is_offered_and_no_wrong_one_is_preferred() {
    let mut failures = String::new();
    for case in cases() {
        let meant = models(&case.right, case.language).filter(|models| !models.is_empty());
        assert!(meant.is_some(), "{}", case.right);
        let fixes = mended(&case);
        let rank = fixes.iter().position(|(.., fixed)| models(fixed, case.language) == meant);
        let is_preferred = fixes.first().is_some_and(|(_, is_preferred, _)| *is_preferred);
        let is_good = match &case.line[..2] {
            "%!" => rank == Some(0) && is_preferred,
            "%1" => rank == Some(0),
            _ => rank == Some(0) || rank.is_some() && !is_preferred,
        };
        if !is_good {
            let titles: Vec<_> = fixes.iter().map(|(title, ..)| title).collect();
            failures += &format!(
                "{}\n  right: {rank:?}, preferred: {is_preferred}, {titles:?}\n",
                case.line
            );
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
#[ignore = "needs clingo"]
fn clingo_agrees_that_a_preferred_fix_restores_the_models() {
    let mut texts = Vec::new();
    for case in cases().into_iter().filter(|case| case.language == Language::Asp) {
        if let Some((_, true, text)) = mended(&case).into_iter().next() {
            texts.extend([case.right, text]);
        }
    }
    assert!(texts.len() > 40);
    for (texts, models) in texts.chunks(2).zip(clingo::models(&texts).chunks(2)) {
        assert_eq!(models[0], models[1], "{}", texts[1]);
    }
}
