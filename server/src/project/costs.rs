//! How the command line and the editors write the costs of models.

use mgtp_engine::task::{ConstraintCost, Model, ModelsReport};

/// From the highest priority, as clingo prints it.
pub fn cost(levels: &[i64]) -> String {
    Vec::from_iter(levels.iter().map(i64::to_string)).join(" ")
}

/// What follows a model's number, such as " (cost 4)".
pub fn model_mark(model: &Model) -> String {
    match &model.cost[..] {
        [] if model.is_extended => " (extended)".into(),
        [] => String::new(),
        levels => format!(" (cost {})", cost(levels)),
    }
}

/// What each weak constraint costs, unless there is only one, which has the whole cost.
pub fn constraint_costs(report: &ModelsReport) -> &[ConstraintCost] {
    if report.constraint_costs.len() > 1 { &report.constraint_costs } else { &[] }
}

pub fn constraint_cost(share: &ConstraintCost) -> String {
    format!("costs {} at priority {}", share.cost, share.priority)
}

/// Which models the report has counted, as in "1 optimal model" or "12 models of any cost".
pub fn models_counted(report: &ModelsReport, is_projected: bool) -> String {
    let optimal = if report.only_optimal == Some(true) { "optimal " } else { "" };
    let projected = if is_projected { "projected " } else { "" };
    let plural = if report.count == 1 { "" } else { "s" };
    let any_cost = if report.only_optimal == Some(false) { " of any cost" } else { "" };
    format!("{} {optimal}{projected}model{plural}{any_cost}", report.count)
}
