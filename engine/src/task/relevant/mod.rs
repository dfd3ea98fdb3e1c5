//! Lists the literals and clause instances that can help to reach `false`.

mod asp;
mod clauses;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::clause_set::plain_clauses;
use super::prepared::admit_text;
use super::{Failure, Task, require};
use crate::budget::Budget;
use crate::program::{Predicate, Program};
use crate::source::{Location, Span};

/// How many literals, and how many instances, are shown of a set that was cut short.
const SAMPLE: usize = 1000;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RelevantOptions {
    /// Stop growing the set as soon as a relevant instance is violated.
    pub extended: bool,
    /// For an editor: answer for the clauses that could be read, whatever is wrong with the text,
    /// and keep the instances of backward clauses too.
    pub for_editing: bool,
    /// Take only the goal clause, the constraint or the query at this span as the goal, and list only
    /// the most general literals.
    pub of: Option<Span>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RelevantInstance {
    #[serde(flatten)]
    pub location: Location,
    pub instance: String,
}

/// Ordered from the most relevant to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Relevance {
    /// Relevant for the empty candidate.
    Now,
    /// Not found relevant, but it may become so once the candidate has grown.
    Later,
    /// It only serves a condition, or a `not` on a settled predicate.
    Condition,
    Never,
}

/// The relevant set for the empty candidate.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct RelevantReport {
    pub exhausted: bool,
    /// Why the lists are not complete.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    pub literals: Vec<String>,
    /// The relevant instances of the forward set.
    pub clauses: Vec<RelevantInstance>,
    /// A relevant literal whose SLD tree is shown to be infinite.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub infinite_sld: Option<String>,
    /// The SLD trees did not end, so the literals are the goals of the magic sets. They cover the
    /// same instances, but some that others subsume are left out.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub by_magic_sets: bool,
    #[serde(skip)]
    statements: FxHashMap<Span, Statement>,
    /// For each literal, those that are called to solve it.
    #[serde(skip)]
    callees: Vec<Vec<usize>>,
    #[serde(skip)]
    predicates: Vec<(Predicate, Relevance)>,
}

#[derive(Clone, Debug)]
struct Statement {
    relevance: Relevance,
    instances: Vec<String>,
    /// The literals that its antecedent calls.
    callees: Vec<usize>,
}

impl Statement {
    fn new(relevance: Relevance) -> Self {
        Self { relevance, instances: Vec::new(), callees: Vec::new() }
    }
}

impl RelevantReport {
    /// The literals in the SLD trees of the antecedent of the clause at `span`, and the others.
    pub fn literals_from(&self, span: Span) -> (Vec<&str>, Vec<&str>) {
        let mut is_reached = vec![false; self.literals.len()];
        let first = self.statements.get(&span).map(|statement| &statement.callees);
        let mut open: Vec<usize> = first.into_iter().flatten().rev().copied().collect();
        let mut reached = Vec::new();
        while let Some(next) = open.pop() {
            if !std::mem::replace(&mut is_reached[next], true) {
                reached.push(self.literals[next].as_str());
                open.extend(self.callees[next].iter().rev());
            }
        }
        let others = self.literals.iter().zip(is_reached).filter(|(_, is_reached)| !is_reached);
        (reached, others.map(|(literal, _)| literal.as_str()).collect())
    }

    /// The relevant instances of the clause at `span`.
    pub fn instances(&self, span: Span) -> Vec<&str> {
        let statement = self.statements.get(&span);
        statement.iter().flat_map(|it| &it.instances).map(String::as_str).collect()
    }

    /// Of a report that is cut short, `Later` may also mean that the run did not get so far.
    pub fn clause_relevance(&self, span: Span) -> Relevance {
        self.statements.get(&span).map_or(self.unlisted(), |statement| statement.relevance)
    }

    pub fn predicate_relevance(&self, predicate: &Predicate) -> Relevance {
        let entry = self.predicates.iter().find(|(other, _)| other == predicate);
        entry.map_or(self.unlisted(), |&(_, relevance)| relevance)
    }

    /// The predicates that have no relevant literal now, but may get one.
    pub fn later(&self) -> Vec<&Predicate> {
        let later = self.predicates.iter().filter(|(_, relevance)| *relevance == Relevance::Later);
        later.map(|(predicate, _)| predicate).collect()
    }

    fn unlisted(&self) -> Relevance {
        if self.literals.is_empty() { Relevance::Later } else { Relevance::Never }
    }
}

/// The statements and queries whose spans [`RelevantOptions::of`] takes.
#[doc(hidden)]
pub fn goals(program: &Program) -> impl Iterator<Item = Span> {
    let is_goal = |statement: &&crate::program::asp::Statement| {
        use crate::program::asp::StatementKind::{Edge, Minimize};
        statement.is_constraint() || matches!(statement.kind, Edge(_) | Minimize { .. })
    };
    let negative = program.true_clauses().iter().filter(|clause| clause.is_negative());
    (negative.map(|clause| clause.span))
        .chain(program.asp.statements.iter().filter(is_goal).map(|statement| statement.span))
        .chain(program.formulas.iter().filter(|it| it.is_conjecture).map(|it| it.span))
        .chain(program.queries.iter().map(|query| query.span))
}

pub fn relevant(
    program: &Program,
    options: &RelevantOptions,
    budget: &Budget,
) -> Result<RelevantReport, Failure> {
    if !options.for_editing {
        admit_text(program)?;
    }
    require(program, Task::Relevant)?;
    if !program.dialect().is_answer_set {
        return clauses::relevant(program, options, budget);
    }
    // A clause stops at an undefined operation, where a statement only loses that instance.
    if !options.for_editing
        && options.of.is_none()
        && let Some(plain) = plain_clauses(program)
        && let Ok(report) = clauses::relevant(&plain, options, budget)
    {
        return Ok(report);
    }
    Ok(asp::relevant(program, options, budget))
}
