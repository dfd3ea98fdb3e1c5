//! `prove` on several threads: each runs one strategy, and the first verdict stands.

use std::sync::OnceLock;

use super::prove::decide;
use super::{Failure, ProveOptions, ProveReport, Status, Strategy};
use crate::budget::{Budget, Halt};
use crate::program::{Language, Program};
use crate::work::{Schedule, Slices, Turn};

/// `auto` is always among them, so more threads never decide less.
fn strategies(program: &Program) -> &'static [Strategy] {
    match program.language {
        Language::Tptp => &[Strategy::Auto, Strategy::Saturation, Strategy::Sat, Strategy::Plain],
        _ => &[Strategy::Auto, Strategy::Sat, Strategy::Plain, Strategy::Relevant],
    }
}

pub(super) fn race(
    program: &Program,
    threads: usize,
    budget: &Budget,
) -> Result<ProveReport, Failure> {
    let mut schedule = Schedule::new(budget, Slices::equal(u64::MAX));
    for &strategy in strategies(program).iter().take(threads) {
        schedule.add(format!("thread for `{}`", strategy.name()), strategy, 1);
    }
    // If no strategy decides, `auto` says why.
    let undecided = OnceLock::new();
    let verdict = schedule.race(|&strategy, budget| {
        match decide(program, &ProveOptions { strategy, ..ProveOptions::default() }, budget) {
            Ok(report) if report.status == Status::Unknown => {
                let reason = report.reason.clone().unwrap_or_default();
                if strategy == Strategy::Auto {
                    undecided.get_or_init(|| report);
                }
                Turn::GaveUp(Halt::Undecided(reason))
            }
            Ok(report) => {
                let reason = ProveReport::log_words(report.status == Status::Satisfiable);
                Turn::Found(Ok(report), reason)
            }
            Err(failure) if strategy == Strategy::Auto => Turn::Found(Err(failure), "met an error"),
            Err(failure) => Turn::GaveUp(Halt::Undecided(failure.to_string())),
        }
    });
    let verdict = verdict.or(undecided.into_inner().map(Ok));
    verdict.unwrap_or_else(|| decide(program, &ProveOptions::default(), budget))
}
