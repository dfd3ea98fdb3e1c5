//! Model generation: `prove`, `models`, cores and explanations.

mod cases;
mod constraints;
mod explanations;
mod fairness;
mod language;
mod oracle;
mod propositional;
mod sat;
mod split;
mod threads;
mod why;

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::time::Duration;

use mgtp_engine::budget::Budget;
use mgtp_engine::program::{Language, Program};
use mgtp_engine::task::{self, Model, ModelsOptions, ProveOptions, ProveReport, Status, Strategy};
use mgtp_engine::{proof, read};

use crate::clingo::Models;

/// Only so that a fault cannot hang the tests.
fn budget() -> Budget {
    Budget::unlimited().with_time(Duration::from_secs(120)).with_memory(1 << 30)
}

fn program(text: &str) -> Program {
    read::text(text, Language::Mgtp)
}

fn prove_by(text: &str, strategy: Strategy) -> ProveReport {
    let mut options = ProveOptions::default();
    (options.strategy, options.tree) = (strategy, strategy != Strategy::Sat);
    task::prove(&program(text), &options, &budget()).unwrap_or_else(|why| panic!("{why:?}\n{text}"))
}

fn prove(text: &str) -> ProveReport {
    prove_by(text, Strategy::Auto)
}

fn list(text: &str, definite: bool, limit: Option<u64>) -> Vec<Model> {
    list_by(text, Strategy::Auto, definite, limit)
}

fn list_by(text: &str, strategy: Strategy, definite: bool, limit: Option<u64>) -> Vec<Model> {
    let (mut options, mut found) = (ModelsOptions::default(), Vec::new());
    (options.strategy, options.definite, options.limit) = (strategy, definite, limit);
    let mut keep = |model| {
        found.push(model);
        ControlFlow::Continue(())
    };
    let report = task::models(&program(text), &options, &budget(), Some(&mut keep));
    let report = report.unwrap_or_else(|why| panic!("{why:?}\n{text}"));
    assert_eq!(report.reason, None, "{text}");
    assert!(report.exhausted || limit.is_some(), "{text}");
    assert_eq!(report.count as usize, found.len());
    found
}

/// The definite models, none of which may come twice.
fn models(text: &str) -> Models {
    models_by(text, Strategy::Plain)
}

fn models_by(text: &str, strategy: Strategy) -> Models {
    let found = list_by(text, strategy, true, None);
    let distinct: Models =
        found.iter().map(|model| model.atoms.iter().cloned().collect()).collect();
    assert_eq!(distinct.len(), found.len(), "a model came twice\n{text}");
    distinct
}

/// Models written as `"a b | c"`.
fn expected(models: &str) -> Models {
    models.split('|').map(|model| model.split_whitespace().map(String::from).collect()).collect()
}

fn core_lines(report: &ProveReport) -> Vec<usize> {
    report.core.iter().flatten().map(|clause| clause.location.line).collect()
}

/// Holds `models`, `prove`, `split`, the core and the saved proof to the models known to be right.
/// Each clause must have a line to itself.
fn check_against(text: &str, right: &Models) {
    split::check_parts(text, right);
    for strategy in [Strategy::Plain, Strategy::Sat] {
        assert_eq!(&models_by(text, strategy), right, "{strategy:?}\n{text}");
        let report = prove_by(text, strategy);
        let outline = report
            .tree
            .as_ref()
            .map(|tree| tree.outline(&budget()).unwrap_or_else(|why| panic!("{why}\n{text}")));
        if !right.is_empty() {
            assert_eq!(report.status, Status::Satisfiable, "{strategy:?}\n{text}");
            let model = BTreeSet::from_iter(report.model.unwrap());
            assert!(right.contains(&model), "{strategy:?} {model:?}\n{text}");
            continue;
        }
        assert_eq!(report.status, Status::Unsatisfiable, "{strategy:?}\n{text}");
        let lines = core_lines(&report);
        let is_kept = |&(line, number): &(&str, usize)| {
            line.starts_with("declare") || lines.contains(&number)
        };
        let core: Vec<&str> = text.lines().zip(1..).filter(is_kept).map(|(line, _)| line).collect();
        assert_eq!(models(&core.join("\n")), Models::new(), "{strategy:?} core {lines:?}\n{text}");
        if strategy == Strategy::Plain {
            let mut saved = Vec::new();
            outline.unwrap().save(&mut saved).unwrap();
            if let Err(why) = proof::verify(&program(text), &saved[..], &budget()) {
                panic!("{why:?}\n{text}\n{}", String::from_utf8_lossy(&saved));
            }
        }
    }
}
