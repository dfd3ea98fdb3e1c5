//! Lists models, a page at a time.

use mgtp_engine::budget::Budget;
use mgtp_engine::task::{self, ModelsOptions};
use serde_json::json;

use super::grid::grids;
use super::outcome::{Model, Room};
use super::{Action, Arguments, Fault, File, Line, Outcome, Task};
use crate::ide::wording::{count, duration};
use crate::project;

const PAGE: u64 = 10;

pub fn models(file: &File, arguments: &Arguments, budget: &Budget) -> Result<Outcome, Fault> {
    let mut options = ModelsOptions::default();
    options.limit = Some(arguments.limit.unwrap_or(PAGE)).filter(|&limit| limit > 0);
    options.definite = arguments.definite;
    options.threads = arguments.threads;
    let (mut found, mut room) = (Vec::new(), Room::default());
    let mut keep = |model: task::Model| {
        let next = room.take(&model.atoms);
        found.push(model);
        next
    };
    let mut report = task::models(file.program(), &options, budget, Some(&mut keep))?;
    report.reason = report.reason.or(room.reason());
    let extent = match (report.count, report.exhausted) {
        (0, true) => "No models".into(),
        (found, true) => format!("{} · no more", count(found, "model")),
        (found, false) => format!("{} · there may be more", count(found, "model")),
    };
    let summary = format!("{extent} · {}", duration(report.statistics.seconds));
    let json = project::json::models(&report, &found);
    let mut outcome = Outcome::unless_cut(json, summary, report.reason.as_deref());
    for (number, model) in (1..).zip(&found) {
        let kind = if model.is_extended { " (extended)" } else { "" };
        outcome.lines.push(Line::plain(format!("Model {number}{kind}:")));
        outcome.lines.extend(model.atoms.iter().map(|atom| Line::plain(format!("  {atom}"))));
    }
    if !report.exhausted && report.reason.is_none() {
        let more =
            json!({"limit": report.count + report.count.max(PAGE), "definite": options.definite});
        outcome.actions.push(Action::new("More models", Task::Models).with(more));
    }
    if report.extended {
        outcome
            .actions
            .push(Action::new("Definite models", Task::Models).with(json!({"definite": true})));
    }
    let views = found.into_iter().map(|model| view(file, model.atoms, model.is_extended));
    outcome.models = Some(views.collect());
    Ok(outcome)
}

pub fn view(file: &File, atoms: Vec<String>, extended: bool) -> Model {
    Model { grids: grids(file.program(), &atoms), atoms, extended }
}
