//! Puts the bodies of `#deterministic` predicates in the order of the ranked rule.

use super::{BodyGoal, Logic, ProcedureId, ProcedureRole};
use crate::analysis::determinism::body_order;
use crate::program::Clause;

impl Logic {
    /// A ranked run keeps its rule when it calls another predicate, so those are ranked too.
    pub(super) fn apply_ranked_rule<'a>(&mut self, clause_at: impl Fn(usize) -> &'a Clause) {
        let is_ranked = |&procedure: &ProcedureId| self.procedures[procedure].is_ranked;
        let mut open: Vec<_> = (0..self.procedures.len()).filter(is_ranked).collect();
        while let Some(procedure) = open.pop() {
            for callee in self.callees(procedure).collect::<Vec<_>>() {
                if !std::mem::replace(&mut self.procedures[callee].is_ranked, true) {
                    open.push(callee);
                }
            }
        }
        for rule in self.rules.iter_mut().filter(|rule| rule.body.len() > 1) {
            let procedure = &self.procedures[rule.procedure];
            if let Some(index) = rule
                .clause
                .filter(|_| procedure.is_ranked && procedure.role == ProcedureRole::Written)
            {
                sort_goals(&mut rule.body, clause_at(index));
            }
        }
    }
}

/// The head's arithmetic stays in front. A goal that is not ready when its turn comes still waits.
fn sort_goals(goals: &mut [BodyGoal], clause: &Clause) {
    let order = body_order(clause);
    let mut turns = vec![0; clause.body.len()];
    for (turn, &literal) in order.ready.iter().chain(&order.stuck).enumerate() {
        turns[literal] = turn;
    }
    goals.sort_by_key(|goal| {
        let start = goal.span?.start;
        let after = clause.body.partition_point(|literal| literal.span.start <= start);
        Some(turns[after.checked_sub(1)?])
    });
}
