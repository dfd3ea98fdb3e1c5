//! Lists models, a page at a time.

use mgtp_engine::budget::Budget;
use mgtp_engine::task::{self, ModelsOptions, ModelsReport};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::grid::grids;
use super::outcome::{CostShare, Model, Room};
use super::{Action, Arguments, Fault, File, Line, Outcome, Task};
use crate::ide::verdict::Tone;
use crate::ide::wording::{clip, count, duration};
use crate::project;

const PAGE: u64 = 10;

pub fn models(file: &File, arguments: &Arguments, budget: &Budget) -> Result<Outcome, Fault> {
    let mut options = ModelsOptions::default();
    options.limit = Some(arguments.limit.unwrap_or(PAGE)).filter(|&limit| limit > 0);
    options.definite = arguments.definite;
    options.no_optimize = arguments.no_optimize;
    options.threads = arguments.threads;
    options.pins.clone_from(&arguments.pins);
    let (mut found, mut room) = (Vec::new(), Room::default());
    let mut keep = |model: task::Model| {
        let next = room.take(&model.atoms);
        found.push(model);
        next
    };
    let mut report = task::models(file.program(), &options, budget, Some(&mut keep))?;
    report.reason = report.reason.or(room.reason());
    let best = report.optimum.as_ref().or(report.cost.as_ref());
    let pinned = match options.pins.len() {
        0 => String::new(),
        pins => format!(" · with {}", count(pins, "pin")),
    };
    let summary = format!("{}{pinned} · {}", extent(&report), duration(report.statistics.seconds));
    let json = project::json::models(&report, &found);
    let mut outcome = Outcome::unless_cut(json, summary, report.reason.as_deref());
    if !found.is_empty() {
        outcome.tone = Tone::Success;
    }
    outcome.add_notes(file, &report.notes);
    let shares = project::constraint_costs(&report).iter().map(|share| {
        let (span, cost) = (share.location.span, project::constraint_cost(share));
        let statement = clip(file.program().sources.text(span), 200);
        CostShare { constraint: Line::at(statement, file.unit.place(span)), cost }
    });
    outcome.costs = shares.collect();
    let mut seen = FxHashMap::<&[String], usize>::default();
    let mut identities = Vec::new();
    for model in &found {
        let earlier = seen.entry(&model.atoms).or_default();
        identities.push(json!({"nth": earlier, "definite": options.definite}));
        *earlier += 1;
    }
    if best.is_some() {
        found.reverse();
        identities.reverse();
        let all = json!({"noOptimize": true});
        outcome.actions.push(Action::new("Models of any cost", Task::Models).with(all));
    }
    for (number, model) in (1..).zip(&found) {
        outcome.lines.push(Line::plain(format!("Model {number}{}:", project::model_mark(model))));
        for CostShare { constraint, cost } in outcome.costs.iter().filter(|_| number == 1) {
            let text = format!("  % {cost}: {}", constraint.text);
            outcome.lines.push(Line::new(text, constraint.place.clone()));
        }
        outcome.lines.extend(model.atoms.iter().map(|atom| Line::plain(format!("  {atom}"))));
    }
    if !report.exhausted && report.reason.is_none() {
        let more = json!({
            "limit": report.count + report.count.max(PAGE),
            "definite": options.definite,
            "noOptimize": options.no_optimize,
        });
        outcome.actions.push(Action::new("More models", Task::Models).with(more));
    }
    if report.exhausted && report.count == 0 {
        outcome.actions.push(Action::conflict());
    }
    if report.extended {
        outcome
            .actions
            .push(Action::new("Definite models", Task::Models).with(json!({"definite": true})));
    }
    // These runs go on with the same question, so they keep its pins.
    for action in outcome.actions.iter_mut().filter(|_| !options.pins.is_empty()) {
        action.arguments["pins"] = json!(options.pins);
    }
    let views = found.into_iter().zip(identities).map(|(model, identity)| Model {
        extended: model.is_extended,
        cost: model.cost,
        ..view(file, model.atoms, identity)
    });
    outcome.models = Some(views.collect());
    Ok(outcome)
}

fn extent(report: &ModelsReport) -> String {
    let found = count(report.count, "model");
    match (&report.optimum, &report.cost) {
        (Some(optimum), _) => format!("Optimum {} · {found} on the way", project::cost(optimum)),
        (_, Some(cost)) => {
            let bound = report
                .lower_bound
                .as_ref()
                .map(|bound| format!(", at least {}", project::cost(bound)));
            format!(
                "Best so far {}{} · {found} on the way",
                project::cost(cost),
                bound.unwrap_or_default()
            )
        }
        _ if !report.exhausted => format!("{found} · there may be more"),
        _ if report.count == 0 => "No models".into(),
        _ => format!("{found} · no more"),
    }
}

pub fn view(file: &File, atoms: Vec<String>, identity: Value) -> Model {
    let grids = grids(file.program(), &atoms);
    Model {
        atoms,
        grids,
        extended: false,
        cost: Vec::new(),
        explainable: task::supports(file.program(), task::Task::Why).is_ok(),
        identity,
    }
}
