//! The order in which the body of a `#deterministic` predicate runs.

use mgtp_engine::analysis::determinism::body_order;

use super::{MAX_LINES, Markup, Target};
use crate::ide::statement::clause;

pub fn order(target: &Target, out: &mut Markup) -> Option<()> {
    let program = target.file.program();
    let clause = clause(program, target.statement?.span)?;
    let head = clause.single_head().filter(|_| clause.body.len() > 1)?.predicate();
    program.deterministic.iter().find(|declared| declared.predicate == head)?;
    let order = body_order(clause);
    let literal = |&at: &usize| clause.body[at].display(&clause.variables).to_string();
    out.heading("The body runs in this order");
    out.code(program.language, order.ready.iter().map(literal), MAX_LINES);
    if !order.stuck.is_empty() {
        out.text("These never get all their inputs, so a run has to guess:");
        out.code(program.language, order.stuck.iter().map(literal), MAX_LINES);
    }
    Some(())
}
