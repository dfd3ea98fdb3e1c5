//! Decides a program, and keeps the verdict for its lens and its core marks.

use std::time::Duration;

use mgtp_engine::budget::Budget;
use mgtp_engine::task::{
    self, CoreClause, CounterModel, ModelKind, ProveOptions, ProveReport, Status, Strategy,
};
use serde_json::json;

use super::{
    Action, Arguments, Fault, File, Line, Misuse, Outcome, State, Task, models, proof_graph, why,
};
use crate::ide::commands::{has_trees, lists_models};
use crate::ide::verdict::{Tone, Verdict};
use crate::ide::wording::{clip, count};
use crate::project::{self, counter_model};

const TIME_FOR_A_TREE: Duration = Duration::from_secs(1);

pub fn prove(file: &File, arguments: &Arguments, budget: &Budget) -> Result<Outcome, Fault> {
    let mut options = ProveOptions::default();
    options.strategy = arguments.strategy.as_deref().map(strategy).transpose()?.unwrap_or_default();
    options.minimal_core = arguments.shrink;
    options.threads = arguments.threads;
    options.tree = arguments.tree == Some(true);
    options.counter_model = true;
    let mut report = task::prove(file.program(), &options, budget)?;
    let mut wants_tree =
        has_trees(file) && arguments.tree.is_none() && report.status != Status::Unknown;
    if wants_tree && let Some(again) = with_proof(file, &report, options, budget) {
        wants_tree = again.derivation.is_none();
        (report.tree, report.derivation) = (again.tree, again.derivation);
    }
    let verdict = Verdict::explained(file.program(), &report, budget);
    let is_cut = report.status == Status::Unknown || report.core_minimal == Some(false);
    let json = project::json::report(&report);
    let mut outcome = Outcome::new(json, State::cut_if(is_cut), verdict.summary.clone());
    outcome.tone = verdict.tone;
    outcome.add_notes(file, &report.notes);
    if report.status != Status::Unknown {
        file.unit.results.lock().proved = Some(verdict);
    }
    if let Some(core) = &report.core {
        let kind = match report.core_minimal {
            Some(true) => ", none of them spare",
            Some(false) => ", of which some may be spare",
            None => "",
        };
        let lines: Vec<_> = core.iter().map(|clause| core_line(file, clause)).collect();
        outcome
            .lines
            .push(Line::plain(format!("The core has {}{kind}:", count(core.len(), "clause"))));
        outcome
            .lines
            .extend(lines.iter().map(|it| Line::new(format!("  {}", it.text), it.place.clone())));
        outcome.core = Some(lines);
        outcome.actions.push(Action::conflict());
        if report.core_minimal != Some(true) {
            outcome.actions.push(Action::shrink());
        }
    }
    if let Some(derivation) = &report.derivation {
        outcome.lines.push(Line::plain("The proof, from the contradiction back to the formulas:"));
        why::show(file, project::derivation::refutation(derivation, file.program()), &mut outcome);
        outcome.proof =
            Some(proof_graph::graph(file, derivation, report.core.as_deref().unwrap_or_default()));
    }
    if let Some(model) = &report.counter_model {
        show_counter_model(file, model, &mut outcome);
    }
    if let Some(atoms) = report.model {
        let is_partial = report.model_kind == Some(ModelKind::Partial);
        let what = if outcome.tone == Tone::Failure { "counterexample" } else { "model" };
        let article = if is_partial { "Part of a" } else { "A" };
        if report.counter_model.is_none() {
            outcome.lines.push(Line::plain(format!("{article} {what}:")));
            outcome.lines.extend(atoms.iter().map(|atom| Line::plain(format!("  {atom}"))));
            outcome.summary.push_str(if is_partial { " · partial model" } else { "" });
        }
        let identity = json!({"strategy": arguments.strategy});
        let mut model = models::view(file, atoms, identity);
        model.explainable &= report.leaves.is_some() || !file.dialect().is_classical;
        outcome.models = Some(vec![model]);
        if report.ignores_costs {
            outcome.summary.push_str(" · the model need not be optimal");
            outcome.actions.push(Action::new("Find an optimal model", Task::Models));
        } else if lists_models(file) || file.dialect().is_classical {
            outcome.actions.push(Action::new("List the models", Task::Models));
        }
    }
    outcome.tree = report.tree.and_then(|tree| tree.outline(budget).ok());
    if wants_tree && outcome.tree.is_none() {
        outcome
            .actions
            .push(Action::new("Search for a tree", Task::Prove).with(json!({"tree": true})));
    }
    if has_trees(file) {
        outcome.actions.push(Action::compare());
    }
    Ok(outcome)
}

fn show_counter_model(file: &File, model: &CounterModel, outcome: &mut Outcome) {
    if !model.failure.is_empty() {
        outcome.lines.push(Line::plain("Why the conjecture fails:"));
    }
    why::show(file, counter_model::steps(model), outcome);
    let tables = counter_model::tables(model);
    let heading = if outcome.tone == Tone::Failure { "Counter-model:" } else { "Model:" };
    outcome.lines.push(Line::plain(heading));
    let lines = tables.iter().flat_map(|table| table.lines());
    outcome.lines.extend(lines.map(|line| Line::plain(format!("  {line}"))));
    outcome.counter_model = Some((outcome.derivation.take().unwrap_or_default(), tables));
}

/// Asking for a proof rules out some fast methods, so it is left to a second, bounded run.
fn with_proof(
    file: &File,
    decided: &ProveReport,
    mut options: ProveOptions,
    budget: &Budget,
) -> Option<ProveReport> {
    options.derivation = file.dialect().is_classical && decided.leaves.is_none();
    let time = match decided.leaves {
        // The tree would lead to another model than the one that is shown.
        None if decided.status == Status::Satisfiable => return None,
        None if !options.derivation => TIME_FOR_A_TREE,
        _ => TIME_FOR_A_TREE + 3 * Duration::from_secs_f64(decided.statistics.seconds),
    };
    (options.tree, options.minimal_core, options.counter_model) =
        (!options.derivation, false, false);
    let again = task::prove(file.program(), &options, &budget.clone().with_time(time)).ok()?;
    (again.status == decided.status).then_some(again)
}

fn strategy(name: &str) -> Result<Strategy, Misuse> {
    let known = Strategy::ALL.iter().map(|it| it.name());
    Strategy::from_name(name).ok_or_else(|| Misuse::unknown(name, "strategy", known))
}

fn core_line(file: &File, clause: &CoreClause) -> Line {
    let span = clause.location.span;
    Line::at(clip(file.program().sources.text(span), 200), file.unit.place(span))
}
