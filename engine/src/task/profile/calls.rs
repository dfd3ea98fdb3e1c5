//! The profile of a Prolog program: how often its queries call each of its predicates.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::ControlFlow;

use serde::Serialize;

use super::ProfileReport;
use crate::budget::Budget;
use crate::program::{Program, Query};
use crate::prolog::{Machine, Rule};
use crate::source::Location;
use crate::task::Failure;
use crate::task::prepared::{admit_text, reason};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CallProfile {
    /// Such as "append/3".
    pub predicate: String,
    /// Of its first clause, if the text has one.
    #[serde(flatten)]
    pub location: Option<Location>,
    pub calls: u64,
}

/// Runs each of these queries of a Prolog program to its last answer.
#[doc(hidden)]
pub fn profile_calls(
    program: &Program,
    queries: &[Query],
    budget: &Budget,
) -> Result<ProfileReport, Failure> {
    admit_text(program)?;
    if queries.is_empty() {
        let advice = "a Prolog program is profiled on its queries: write one, or give a goal";
        return Err(Failure::Inapplicable(advice.into()));
    }
    let (mut machine, mut report) =
        (Machine::new(program, Rule::Leftmost), ProfileReport::default());
    machine.count_calls();
    let mut totals = BTreeMap::<_, u64>::new();
    for query in queries {
        let outcome = machine.run(query, budget, &mut |_| ControlFlow::Continue(()));
        for calls in outcome.calls {
            *totals.entry((calls.first_clause, calls.predicate)).or_default() += calls.count;
        }
        if let Some(halt) = outcome.halt {
            report.reason = Some(reason(halt)?);
            break;
        }
    }
    let rows = totals.into_iter().map(|((first_clause, predicate), calls)| CallProfile {
        predicate: predicate.to_string(),
        location: first_clause.map(|span| program.sources.location(span)),
        calls,
    });
    let mut rows = Vec::from_iter(rows);
    rows.sort_by_key(|row| Reverse(row.calls));
    Ok(ProfileReport { calls: Some(rows), ..report })
}
