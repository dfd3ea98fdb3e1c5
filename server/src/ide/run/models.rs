//! Lists models, a page at a time.

use mgtp_engine::budget::Budget;
use mgtp_engine::program::Language;
use mgtp_engine::task::{self, ModelsOptions, ModelsReport};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::grid::grids;
use super::outcome::{CostShare, Model, Room};
use super::{Action, Arguments, Fault, File, Line, Misuse, Outcome, Task};
use crate::ide::verdict::Tone;
use crate::ide::wording::{clip, count, duration};
use crate::project;
use crate::project::model_formats::{ClingoJson, as_facts};

const PAGE: u64 = 10;
const FORMATS: [&str; 2] = ["facts", "clingo-json"];

pub fn models(file: &File, arguments: &Arguments, budget: &Budget) -> Result<Outcome, Fault> {
    let format = arguments.format.as_deref();
    if let Some(name) = format.filter(|name| !FORMATS.contains(name)) {
        return Err(Misuse::unknown(name, "format of models", FORMATS.into_iter()).into());
    }
    let mut options = ModelsOptions::default();
    options.limit = Some(arguments.limit.unwrap_or(PAGE)).filter(|&limit| limit > 0);
    options.definite = arguments.definite;
    options.no_optimize = arguments.no_optimize;
    options.optimal = arguments.optimal;
    options.project = arguments.project;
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
    let is_on_the_way =
        report.only_optimal.is_none() && (report.optimum.is_some() || report.cost.is_some());
    let pinned = match options.pins.len() {
        0 => String::new(),
        pins => format!(" · with {}", count(pins, "pin")),
    };
    let step = report.step.map(|step| format!(" · step {step}")).unwrap_or_default();
    let summary = format!(
        "{}{step}{pinned} · {}",
        extent(&report, &options),
        duration(report.statistics.seconds)
    );
    let json = project::json::models(&report, &found);
    let mut outcome = Outcome::unless_cut(json, summary, report.reason.as_deref());
    if !found.is_empty() {
        outcome.tone = Tone::Success;
    }
    outcome.add_notes(file, &report.notes);
    if let Some(format) = format {
        write_out(file, format, &report, &found, &mut outcome);
        return Ok(outcome);
    }
    let again = |changes: Value| {
        let mut same = json!({"definite": options.definite, "noOptimize": options.no_optimize});
        for (key, is_set) in [("optimal", options.optimal), ("project", options.project)] {
            if is_set {
                same[key] = true.into();
            }
        }
        changes.as_object().into_iter().flatten().for_each(|(key, it)| same[key] = it.clone());
        same
    };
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
    if is_on_the_way {
        found.reverse();
        identities.reverse();
        let optimal = again(json!({"optimal": true}));
        outcome.actions.push(Action::new("All optimal models", Task::Models).with(optimal));
    }
    if is_on_the_way || report.only_optimal == Some(true) {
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
        let more = again(json!({"limit": report.count + report.count.max(PAGE)}));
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
    if file.program().has_projection() && !options.project && !is_on_the_way && report.count > 1 {
        let projected = again(json!({"project": true}));
        outcome.actions.push(Action::new("Projected models", Task::Models).with(projected));
    }
    if report.count > 0 {
        let facts = again(json!({"format": "facts", "limit": report.count}));
        outcome.actions.push(Action::new("As facts", Task::Models).with(facts));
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

/// Makes the lines of the outcome the text that `mgtp models --format` prints.
fn write_out(
    file: &File,
    format: &str,
    report: &ModelsReport,
    found: &[task::Model],
    outcome: &mut Outcome,
) {
    let (program, seconds) = (file.program(), report.statistics.seconds);
    let mut text = String::new();
    if format == "facts" {
        text.extend((1..).zip(found).map(|(number, model)| as_facts(program, number, model)));
        outcome.is_program = true;
        outcome.language =
            if program.dialect().is_answer_set { Language::Asp } else { Language::Mgtp };
    } else {
        let mut clingo_json = ClingoJson::new(&[file.path().to_owned()]);
        text.extend(found.iter().map(|model| clingo_json.witness(model, seconds)));
        text += &clingo_json.end(report, seconds);
    }
    outcome.lines = text.lines().map(Line::plain).collect();
    outcome.json["text"] = text.into();
}

fn extent(report: &ModelsReport, options: &ModelsOptions) -> String {
    let is_special = options.project || report.only_optimal.is_some();
    let listed = match is_special {
        true => project::models_counted(report, options.project),
        false => count(report.count, "model"),
    };
    let found = count(report.count, "model");
    match (&report.optimum, &report.cost) {
        (Some(optimum), _) if options.optimal => {
            let rest = if report.exhausted { "no more" } else { "there may be more" };
            format!("Optimum {} · {listed} · {rest}", project::cost(optimum))
        }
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
        _ if !report.exhausted => format!("{listed} · there may be more"),
        _ if report.count == 0 => "No models".into(),
        _ => format!("{listed} · no more"),
    }
}

pub fn view(file: &File, atoms: Vec<String>, identity: Value) -> Model {
    let grids = grids(file.program(), &atoms);
    // The atoms of a finite TPTP model have no derivation.
    let is_finite = atoms.iter().any(|atom| atom.starts_with("$element("));
    Model {
        atoms,
        grids,
        extended: false,
        cost: Vec::new(),
        explainable: !is_finite && task::supports(file.program(), task::Task::Why).is_ok(),
        identity,
    }
}
