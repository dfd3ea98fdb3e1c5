//! Prints a program's magic sets.

mod asp;

use std::borrow::Cow;
use std::fmt;

use serde::Serialize;

pub use asp::magic_in_clingo;

use super::clause_set::{clause_set, plain_clauses};
use super::prepared::admit_for;
use super::query::{Goals, demand_rules};
use super::{Failure, Task, require};
use crate::budget::{Budget, Halt, Stop};
use crate::program::{Clause, Graph, Language, Program};
use crate::relevance::{forms, forms_of};
use crate::source::{Location, Span};
use crate::transform::magic::{Plain, adorn, has_not, test_cone, unsettled_not};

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
    /// That of the clauses: MGTP, or clingo's.
    #[serde(skip)]
    pub language: Language,
    /// Whether these are the paper's clauses, which [`MagicOptions::adorn`] would change.
    #[serde(skip)]
    pub can_be_adorned: bool,
}

impl fmt::Display for MagicReport {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.clauses.iter().try_for_each(|clause| writeln!(out, "{}", clause.text))
    }
}

/// The transformed program, with the seed first. The paper's transformation is for clauses whose `not`s
/// are settled. Any other program gets the rules that a query would, which are always adorned.
pub fn magic(
    program: &Program,
    options: &MagicOptions,
    budget: &Budget,
) -> Result<MagicReport, Failure> {
    admit_for(program, Task::Magic)?;
    let clauses = match program.language {
        Language::Asp => plain_clauses(program).filter(|clauses| !has_not(clauses)),
        _ => Some(Cow::Borrowed(program)),
    };
    let Some(program) = clauses.as_deref() else { return magic_in_clingo(program, None, budget) };
    if needs_demand(program) {
        return Ok(demand_rules(program, Goals::Constraints, budget));
    }
    match transform(&clause_set(program), options, budget) {
        Ok(clauses) => {
            Ok(MagicReport { clauses, can_be_adorned: !options.adorn, ..MagicReport::default() })
        }
        Err(Halt::Stopped(stop)) => {
            Ok(MagicReport { reason: Some(stop.to_string()), ..MagicReport::default() })
        }
        Err(other) => {
            Err(Failure::Inapplicable(format!("the program has no adorned form: {other}")))
        }
    }
}

fn needs_demand(program: &Program) -> bool {
    has_not(program) && unsettled_not(program, &Graph::new(&program.clauses)).is_some()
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
        let serves_test = test_cone(&graph, forms.iter().map(|form| &*form.clause));
        let has_not = has_not(program);
        print(&plain.seed())?;
        for form in &forms {
            if serves_test(&form.clause) {
                print(&form.clause)?;
            }
            // The goals that pass through such a clause still say what else is relevant.
            if !serves_test(&form.clause) || has_not {
                plain.transform(form, &form.label(), &mut |clause, _| print(&clause))?;
            }
        }
    }
    Ok(printed)
}

/// The magic clauses of the statement or the query at `span` alone. Errors elsewhere in the program
/// do no harm.
pub fn magic_of_clause(
    program: &Program,
    span: Span,
    budget: &Budget,
) -> Result<MagicReport, Failure> {
    excerpt(program, span, false, budget)
}

/// As [`magic_of_clause`], but generated names hold the statement's line rather than its number.
#[doc(hidden)]
pub fn magic_of_line(
    program: &Program,
    span: Span,
    budget: &Budget,
) -> Result<MagicReport, Failure> {
    excerpt(program, span, true, budget)
}

fn excerpt(
    program: &Program,
    span: Span,
    by_line: bool,
    budget: &Budget,
) -> Result<MagicReport, Failure> {
    require(program, Task::Magic)?;
    if program.dialect().is_answer_set {
        return Ok(asp::of_statement(program, span, budget));
    }
    if let Some(query) = program.queries.iter().find(|query| query.span == span) {
        return Ok(demand_rules(program, Goals::QueryAlone(query), budget));
    }
    if needs_demand(program) {
        let mut report = demand_rules(program, Goals::Constraints, budget);
        report.clauses.retain(|clause| clause.location.as_ref().is_some_and(|it| it.span == span));
        return Ok(report);
    }
    let program = &*clause_set(program);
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
    // A formula may have become several clauses.
    let number = |index: usize| match places.binary_search(&index) {
        _ if !by_line => (index + 1).to_string(),
        Ok(part) if places.len() > 1 => format!("{}c{}", location.line, part + 1),
        _ => location.line.to_string(),
    };
    let outcome = forms_of(program, &graph, places.iter().copied(), budget).and_then(|forms| {
        let mut forms = forms.iter();
        forms.try_for_each(|form| {
            plain.transform(form, &form.label_with(number(form.index)), &mut print)
        })
    });
    let reason = outcome.err().map(|stop| stop.to_string());
    Ok(MagicReport { clauses, reason, ..MagicReport::default() })
}
