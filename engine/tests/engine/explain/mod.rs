//! Why, why not, and why there is no model.

mod cases;
mod corpus;
mod prolog;
mod random;

use std::ops::ControlFlow;

use mgtp_engine::budget::Budget;
use mgtp_engine::program::Program;
use mgtp_engine::task::{self, Conflict, ConflictOptions, Model, ModelsOptions, WhyOptions};

/// The first models of any cost.
fn models(program: &Program, limit: u64) -> Vec<Vec<String>> {
    let (mut options, mut found) = (ModelsOptions::default(), Vec::new());
    (options.limit, options.no_optimize) = (Some(limit), true);
    let mut keep = |model: Model| {
        found.push(model.atoms);
        ControlFlow::Continue(())
    };
    task::models(program, &options, &Budget::unlimited(), Some(&mut keep)).unwrap();
    found
}

fn in_model(atoms: &[String]) -> WhyOptions {
    let mut options = WhyOptions::default();
    options.model = Some(atoms.to_vec());
    options
}

#[track_caller]
fn conflict(program: &Program) -> Conflict {
    let mut options = ConflictOptions::default();
    options.repairs = true;
    task::conflict(program, &options, &Budget::unlimited()).unwrap().unwrap()
}
