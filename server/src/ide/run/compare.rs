//! The strategies side by side.

use mgtp_engine::budget::Budget;
use mgtp_engine::task::{self, Status, Trial};

use super::outcome::Table;
use super::{Fault, File, Line, Outcome, State};
use crate::ide::wording::duration;
use crate::project;

const COLUMNS: [&str; 5] = ["Strategy", "Leaves", "Atoms", "Time", "Verdict"];

pub fn compare(file: &File, budget: &Budget) -> Result<Outcome, Fault> {
    let report = task::compare(file.program(), budget)?;
    let decided =
        report.strategies.iter().filter(|it| it.status.is_some_and(|it| it != Status::Unknown));
    let summary = match decided.clone().min_by_key(|trial| trial.leaves) {
        Some(best) => {
            let (decided, all) = (decided.count(), report.strategies.len());
            format!(
                "{decided} of {all} strategies decided · fewest leaves: {}",
                best.strategy.name()
            )
        }
        None => "No strategy decided".into(),
    };
    let is_cut = report.strategies.iter().any(|trial| trial.status == Some(Status::Unknown));
    let mut outcome = Outcome::new(project::json::report(&report), State::cut_if(is_cut), summary);
    let columns = COLUMNS.map(String::from);
    let rows: Vec<_> = report.strategies.iter().map(row).collect();
    for [strategy, leaves, atoms, time, verdict] in std::iter::once(&columns).chain(&rows) {
        outcome.lines.push(Line::plain(format!(
            "{strategy:<8} {leaves:>9} {atoms:>11} {time:>8}  {verdict}"
        )));
    }
    outcome.table =
        Some(Table { columns: columns.into(), rows: rows.into_iter().map(Into::into).collect() });
    Ok(outcome)
}

fn row(trial: &Trial) -> [String; 5] {
    let (name, reason) = (trial.strategy.name(), trial.reason.as_deref().unwrap_or_default());
    let verdict = match trial.status {
        Some(Status::Satisfiable) => "satisfiable".into(),
        Some(Status::Unsatisfiable) => "unsatisfiable".into(),
        Some(_) => format!("unknown: {reason}"),
        None => return [name, "-", "-", "-", reason].map(String::from),
    };
    let leaves = trial.leaves.map_or("-".into(), |leaves| leaves.to_string());
    [name.into(), leaves, trial.atoms.to_string(), duration(trial.seconds), verdict]
}
