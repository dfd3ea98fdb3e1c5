//! `prove` on several threads: each runs one strategy, and the first verdict stands.

use std::sync::mpsc;

use super::prove::decide;
use super::threads::STACK_BYTES;
use super::{Failure, ProveOptions, ProveReport, Status, Strategy};
use crate::budget::Budget;
use crate::program::{Language, Program};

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
    let strategies = &strategies(program)[..threads.min(strategies(program).len())];
    let ((budget, ending), (sender, reports)) =
        (budget.share(strategies.len()).with_own_ending(), mpsc::channel());
    let mut own = None;
    let verdict = std::thread::scope(|scope| {
        for &strategy in strategies {
            let (budget, sender) = (budget.clone(), sender.clone());
            let options = ProveOptions { strategy, ..ProveOptions::default() };
            let work = move || _ = sender.send((strategy, decide(program, &options, &budget)));
            // A thread that cannot be started only leaves the race smaller.
            let _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        }
        drop(sender);
        for (strategy, report) in reports {
            let is_final = match &report {
                Ok(report) => report.status != Status::Unknown,
                Err(_) => strategy == Strategy::Auto,
            };
            if is_final {
                ending.cancel();
                return Some(report);
            }
            own = own.take().or((strategy == Strategy::Auto).then_some(report));
        }
        None
    });
    verdict.or(own).unwrap_or_else(|| decide(program, &ProveOptions::default(), &budget))
}
