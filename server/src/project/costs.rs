//! How the command line and the editors write the costs of models.

use mgtp_engine::task::Model;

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
