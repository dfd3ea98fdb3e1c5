//! Grounding and solving answer-set programs.

mod cases;
mod corpus;
mod habits;
mod parts;
pub mod random;

use std::ops::ControlFlow;

use mgtp_engine::budget::Budget;
use mgtp_engine::program::{Language, Program};
use mgtp_engine::read;
use mgtp_engine::task::{self, Model, ModelsOptions, ModelsReport};

fn program(text: &str) -> Program {
    read::text(text, Language::Asp)
}

#[track_caller]
fn run(text: &str, options: &ModelsOptions) -> (Vec<Model>, ModelsReport) {
    let mut models = Vec::new();
    let mut keep = |model| {
        models.push(model);
        ControlFlow::Continue(())
    };
    let report = task::models(&program(text), options, &Budget::unlimited(), Some(&mut keep));
    (models, report.unwrap_or_else(|failure| panic!("{failure:#?}\n{text}")))
}

/// Up to `limit` models of any cost, each as its sorted atoms between spaces, in order.
#[track_caller]
pub fn lines(text: &str, limit: Option<u64>) -> Vec<String> {
    let mut options = ModelsOptions::default();
    (options.limit, options.no_optimize) = (limit, true);
    let (models, report) = run(text, &options);
    assert!(report.exhausted || Some(report.count) == limit, "{report:?}\n{text}");
    let line = |mut model: Model| {
        model.atoms.sort();
        model.atoms.join(" ")
    };
    let mut lines = Vec::from_iter(models.into_iter().map(line));
    lines.sort();
    lines
}

#[track_caller]
pub fn optimum(text: &str) -> Option<Vec<i64>> {
    let mut options = ModelsOptions::default();
    options.limit = Some(1);
    let (models, report) = run(text, &options);
    if let Some(optimum) = &report.optimum {
        assert!(models.is_sorted_by(|earlier, later| earlier.cost > later.cost), "{text}");
        assert_eq!(&models.last().unwrap().cost, optimum, "{text}");
    }
    report.optimum
}
