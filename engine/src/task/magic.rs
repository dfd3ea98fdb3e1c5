//! Prints a program's magic sets.

use std::fmt;

use serde::Serialize;

use super::Failure;
use super::clause_set::clause_set;
use super::prepared::admit_text;
use crate::budget::{Budget, Halt, Stop};
use crate::program::{Clause, Graph, Program};
use crate::source::{Location, Span};
use crate::topdown::relevance::{forms, forms_of};
use crate::transform::magic::{Plain, adorn, condition_cone};

/// The text after which the magic clauses of one clause are cut.
const MAX_EXCERPT: usize = 1 << 20;
/// The magic sets of one clause are quadratic in its length, so the whole needs a bound too.
const MAX_PROGRAM: usize = 1 << 29;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MagicOptions {
    /// Give a range-restricted program, with one goal predicate for each pattern of bound arguments.
    pub adorn: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct MagicClause {
    /// The clause that it was made from. The seed and the implicit goals have none.
    #[serde(flatten)]
    pub location: Option<Location>,
    pub text: String,
}

/// It displays as the program's text.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct MagicReport {
    pub clauses: Vec<MagicClause>,
    /// The limit that was reached. [`magic`] then gives no clauses: a part would mean something else.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl fmt::Display for MagicReport {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.clauses.iter().try_for_each(|clause| writeln!(out, "{}", clause.text))
    }
}

/// The transformed program, with the seed first.
pub fn magic(
    program: &Program,
    options: &MagicOptions,
    budget: &Budget,
) -> Result<MagicReport, Failure> {
    admit_text(program)?;
    match transform(&*clause_set(program)?, options, budget) {
        Ok(clauses) => Ok(MagicReport { clauses, reason: None }),
        Err(Halt::Stopped(stop)) => {
            Ok(MagicReport { clauses: Vec::new(), reason: Some(stop.to_string()) })
        }
        Err(other) => {
            Err(Failure::Inapplicable(format!("the program has no adorned form: {other}")))
        }
    }
}

fn transform(
    program: &Program,
    options: &MagicOptions,
    budget: &Budget,
) -> Result<Vec<MagicClause>, Halt> {
    let graph = Graph::new(&program.clauses);
    let forms = forms(program, &graph, budget)?;
    let (mut printed, mut bytes) = (Vec::new(), 0);
    let mut print = |clause: &Clause| {
        let location = clause.source().map(|span| program.sources.location(span));
        let text = clause.to_string();
        bytes += text.len() + size_of::<MagicClause>();
        printed.push(MagicClause { location, text });
        if bytes > MAX_PROGRAM {
            Err(Stop::Memory)
        } else {
            budget.check().and(budget.check_memory(bytes))
        }
    };
    if options.adorn {
        adorn(program, &graph, &forms, budget)?.iter().try_for_each(&mut print)?;
    } else {
        let plain = Plain::new(program);
        let serves_condition = condition_cone(&graph, forms.iter().map(|form| &*form.clause));
        print(&plain.seed())?;
        forms.iter().try_for_each(|form| match serves_condition(&form.clause) {
            true => print(&form.clause),
            false => plain.transform(form, &mut |clause, _| print(&clause)),
        })?;
    }
    Ok(printed)
}

/// The magic clauses of the statement at `span` alone. Errors elsewhere in the program do no harm.
pub fn magic_of_clause(
    program: &Program,
    span: Span,
    budget: &Budget,
) -> Result<MagicReport, Failure> {
    let program = &*clause_set(program)?;
    let is_meant = |&at: &usize| program.clauses[at].source() == Some(span);
    let places: Vec<usize> = (0..program.clauses.len()).filter(is_meant).collect();
    let has_condition = |&at: &usize| program.clauses[at].conditions().next().is_some();
    let graph = match places.iter().any(has_condition) {
        true => Graph::new(&program.clauses),
        false => Graph::default(),
    };
    let (plain, location) = (Plain::new(program), program.sources.location(span));
    let (mut clauses, mut bytes) = (Vec::new(), 0);
    let mut print = |clause: Clause, _| {
        let text = clause.to_string();
        bytes += text.len();
        clauses.push(MagicClause { location: Some(location.clone()), text });
        if bytes > MAX_EXCERPT { Err(Stop::Memory) } else { budget.tick() }
    };
    let outcome = forms_of(program, &graph, places.into_iter(), budget)
        .and_then(|forms| forms.iter().try_for_each(|form| plain.transform(form, &mut print)));
    Ok(MagicReport { clauses, reason: outcome.err().map(|stop| stop.to_string()) })
}
