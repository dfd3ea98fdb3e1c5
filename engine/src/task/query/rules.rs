//! Prints the rules that answer a query.

use super::consistency::constraints;
use crate::budget::Budget;
use crate::program::{Clause, Program, Query};
use crate::task::prepared::admit_text;
use crate::task::{Failure, MagicClause, MagicReport, Task, magic_in_clingo, require};
use crate::transform::query::{Demand, Purpose, Scope};

/// What the rules are to derive.
pub(in crate::task) enum Goals<'a> {
    /// Whatever may rule out a model.
    Constraints,
    /// The answers, as if nothing could.
    QueryAlone(&'a Query),
}

/// The adorned magic rules for the query and the constraints: a program whose `answer` atoms are the
/// query's answers. It is range restricted unless an answer can hold variables. For an answer-set
/// program they are those of [`magic_in_clingo`].
pub fn query_rules(
    program: &Program,
    query: &Query,
    budget: &Budget,
) -> Result<MagicReport, Failure> {
    if program.dialect().is_answer_set {
        return magic_in_clingo(program, Some(query), budget);
    }
    admit_text(program)?;
    // Constraint atoms do no harm if this query and the constraints do not need them.
    if !program.dialect().runs_both_ways {
        require(program, Task::QueryRules)?;
    }
    let scope = Scope::new(program, query);
    if scope.needs_constraint_atoms() {
        let reason = "magic rules do not apply to constraint atoms: the query runs on the clauses as they are";
        return Err(Failure::Inapplicable(reason.into()));
    }
    Ok(print(&scope, |_| true, budget))
}

pub(in crate::task) fn demand_rules(
    program: &Program,
    goals: Goals,
    budget: &Budget,
) -> MagicReport {
    match goals {
        Goals::Constraints => {
            // The empty query that stands in for them has no text.
            let is_written =
                |clause: &Clause| clause.source().is_none_or(|it| !it.range().is_empty());
            print(&constraints(program), is_written, budget)
        }
        Goals::QueryAlone(query) => {
            let mut scope = Scope::new(program, query);
            scope.drop_constraints();
            print(&scope, |_| true, budget)
        }
    }
}

fn print(scope: &Scope, is_shown: impl Fn(&Clause) -> bool, budget: &Budget) -> MagicReport {
    let print = |clause: &Clause| MagicClause {
        location: clause.source().map(|span| scope.program.sources.location(span)),
        text: clause.to_string(),
    };
    match Demand::new(scope, Purpose::Printing, None, budget) {
        Ok(demand) => {
            // Facts come last, so that the start of a long list says the most.
            let is_fact = |clause: &&Clause| clause.is_backward() && clause.body.is_empty();
            let (facts, rules): (Vec<_>, Vec<_>) = demand.rules.iter().partition(is_fact);
            let clauses = rules.into_iter().chain(&demand.choices).chain(facts);
            let clauses = clauses.filter(|clause| is_shown(clause)).map(print).collect();
            MagicReport { clauses, ..MagicReport::default() }
        }
        Err(stop) => MagicReport { reason: Some(stop.to_string()), ..MagicReport::default() },
    }
}
