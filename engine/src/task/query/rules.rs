//! Prints the rules that answer a query.

use super::check_language;
use crate::budget::Budget;
use crate::program::{Clause, Program, Query};
use crate::task::prepared::admit;
use crate::task::{Failure, MagicClause, MagicReport};
use crate::transform::query::{Demand, Purpose, Scope};

/// The adorned magic rules for the query and the constraints: a program whose `answer` atoms are the
/// query's answers. It is range restricted unless an answer can hold variables.
pub fn query_rules(
    program: &Program,
    query: &Query,
    budget: &Budget,
) -> Result<MagicReport, Failure> {
    admit(program)?;
    check_language(program)?;
    let scope = Scope::new(program, query);
    if scope.needs_constraint_atoms() {
        let reason = "magic rules do not apply to constraint atoms: the query runs on the clauses as they are";
        return Err(Failure::Inapplicable(reason.into()));
    }
    let print = |clause: &Clause| MagicClause {
        location: clause.source().map(|span| program.sources.location(span)),
        text: clause.to_string(),
    };
    Ok(match Demand::new(&scope, Purpose::Printing, None, budget) {
        Ok(demand) => {
            // Facts come last, so that the start of a long list says the most.
            let is_fact = |clause: &&Clause| clause.is_backward() && clause.body.is_empty();
            let (facts, rules): (Vec<_>, Vec<_>) = demand.rules.iter().partition(is_fact);
            let clauses = rules.into_iter().chain(&demand.choices).chain(facts);
            MagicReport { clauses: clauses.map(print).collect(), reason: None }
        }
        Err(stop) => MagicReport { clauses: Vec::new(), reason: Some(stop.to_string()) },
    })
}
