//! Every proof of the search is accepted, and nothing is accepted against a program with a model.

mod forgery;
mod random;
mod rejection;
mod round_trip;
mod view;

use std::time::Duration;

use super::{Outline, Rejection, Verified, verify};
use crate::budget::Budget;
use crate::program::{Language, Program};
use crate::read;
use crate::task::{self, ProveOptions, Status, Strategy};

fn program(text: &str) -> Program {
    let is_tptp = text.starts_with("cnf(") || text.starts_with("fof(");
    read::text(text, if is_tptp { Language::Tptp } else { Language::Mgtp })
}

/// None if the program has errors, the strategy does not apply, or there is no verdict.
fn search(program: &Program, strategy: Strategy) -> Option<(Status, Outline)> {
    let options = ProveOptions { strategy, tree: true, ..ProveOptions::default() };
    let budget = Budget::unlimited().with_time(Duration::from_secs(30));
    let report = task::prove(program, &options, &budget).ok()?;
    let tree = report.tree.filter(|_| report.status != Status::Unknown)?;
    let text = program.sources.iter().next()?.1.text();
    let outline = tree.outline(&Budget::unlimited());
    Some((report.status, outline.unwrap_or_else(|halt| panic!("{strategy:?}: {halt}\n{text}"))))
}

fn saved(outline: &Outline) -> String {
    let mut bytes = Vec::new();
    outline.save(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn proof_of(text: &str) -> String {
    saved(&search(&program(text), Strategy::Plain).unwrap().1)
}

fn check(program: &Program, proof: &str) -> Result<Verified, Rejection> {
    verify(program, proof.as_bytes(), &Budget::unlimited())
}
