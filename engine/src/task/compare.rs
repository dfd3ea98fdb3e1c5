//! Runs every tree strategy on one program.

use std::time::Duration;

use serde::Serialize;

use super::prepared::admit_for;
use super::prove::decide;
use super::{Failure, ProveOptions, Status, Strategy, Task};
use crate::budget::Budget;
use crate::program::Program;

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CompareReport {
    pub strategies: Vec<Trial>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trial {
    pub strategy: Strategy,
    /// None if the strategy does not apply.
    pub status: Option<Status>,
    /// Why it does not apply, or why the status is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    pub leaves: Option<u64>,
    pub atoms: u64,
    pub seconds: f64,
}

const STRATEGIES: [Strategy; 4] =
    [Strategy::Plain, Strategy::Relevant, Strategy::Extended, Strategy::Magic];

/// The time for each strategy when the budget has no deadline.
const USUAL_SHARE: Duration = Duration::from_secs(5);

/// The strategies share the budget's time equally.
pub fn compare(program: &Program, budget: &Budget) -> Result<CompareReport, Failure> {
    admit_for(program, Task::Compare)?;
    let share = budget.remaining().map_or(USUAL_SHARE, |time| time / STRATEGIES.len() as u32);
    let try_one = |strategy| {
        let blank =
            Trial { strategy, status: None, reason: None, leaves: None, atoms: 0, seconds: 0.0 };
        let options = ProveOptions { strategy, ..ProveOptions::default() };
        match decide(program, &options, &budget.clone().with_time(share)) {
            Ok(report) => Ok(Trial {
                status: Some(report.status),
                reason: report.reason,
                leaves: report.leaves,
                atoms: report.statistics.atoms,
                seconds: report.statistics.seconds,
                ..blank
            }),
            Err(Failure::Inapplicable(reason)) => Ok(Trial { reason: Some(reason), ..blank }),
            Err(failure) => Err(failure),
        }
    };
    Ok(CompareReport { strategies: STRATEGIES.into_iter().map(try_one).collect::<Result<_, _>>()? })
}
