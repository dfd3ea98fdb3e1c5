//! Is an SLD tree finite?
//!
//! The backward set is lowered to plain rules (`logic`). `finite` looks for a proof and `infinite`
//! for a witness, and `decide` lets them take turns. Neither ever guesses. Where a proof needs the
//! cuts, `symbolic` first turns the rules into ones without.

mod blame;
mod bottom_up;
mod cache;
mod decide;
mod finite;
mod fixes;
mod fuel;
mod heap;
mod infinite;
mod likely;
mod logic;
mod report;
mod summary;
mod symbolic;
mod wording;

use petgraph::graph::{DiGraph, NodeIndex};
use serde::Serialize;

pub use cache::Cache;
pub use report::diagnostics;
pub use summary::summary;

use crate::budget::{Budget, Stop};
use crate::program::{Predicate, Program};
use decide::{Decider, EffortLevel};
use fuel::Fuel;
use logic::{EntryPoint, Given, Logic, ProcedureRole};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    Finite,
    Infinite,
    Unknown,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Finite => "finite",
            Verdict::Infinite => "infinite",
            Verdict::Unknown => "unknown",
        }
    }
}

/// The verdict on a set of calls: finite if all their trees are, infinite if one is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// A mode such as `join(i,o,o)`, or the text of a query or a clause.
    pub calls: String,
    pub verdict: Verdict,
    /// The user's names and terms stand between backticks.
    pub reason: String,
    /// The calls that lead to the loop.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stem: Vec<String>,
    /// One round of the loop.
    #[serde(rename = "loop", skip_serializing_if = "Vec::is_empty")]
    pub cycle: Vec<String>,
}

/// An answer for the mode if one is given, else for each declared mode, else for each of the
/// program's own calls. None if the mode's predicate has no clause.
pub(crate) fn answers(
    program: &Program,
    mode: Option<(&Predicate, &[bool])>,
    budget: &Budget,
) -> Option<(Vec<Answer>, Option<Stop>)> {
    let (logic, fuel, mut cache) = (Logic::new(program, &[]), Fuel::new(budget), Cache::default());
    let entries = match mode {
        Some((predicate, inputs)) => {
            let procedure =
                logic.find(predicate).filter(|&found| !logic.procedures[found].rules.is_empty())?;
            vec![EntryPoint::of_mode(procedure, inputs, None)]
        }
        None if !program.modes.is_empty() => logic.entries[..program.modes.len()].to_vec(),
        None if !logic.entries.is_empty() => logic.entries.clone(),
        None => top_calls(&logic),
    };
    let mut decider = Decider::new(&logic, &fuel, &mut cache, &entries.iter().collect::<Vec<_>>());
    // All entries get a cheap attempt first, so that a hard one cannot use up the time for the
    // rest.
    let mut findings: Vec<_> =
        entries.iter().map(|entry| decider.decide(entry, EffortLevel::Usual)).collect();
    for (entry, finding) in entries.iter().zip(&mut findings) {
        if matches!(finding, decide::TerminationFinding::Unknown(_)) {
            *finding = decider.decide(entry, EffortLevel::Deep);
        }
    }
    let answers = entries
        .iter()
        .zip(&findings)
        .map(|(entry, finding)| wording::answer(program, &decider, entry, finding));
    Some((answers.collect(), fuel.stop()))
}

/// Where the program makes no call itself: all calls of the predicates that no other one calls.
fn top_calls(logic: &Logic) -> Vec<EntryPoint> {
    let is_top = |procedure: &logic::Procedure| {
        let mut members = logic.components[procedure.component].procedures.iter();
        procedure.role == ProcedureRole::Written
            && !members.any(|&member| logic.procedures[member].is_called)
    };
    let tops = logic.procedures.iter().enumerate().filter(|(_, procedure)| is_top(procedure));
    tops.map(|(id, procedure)| EntryPoint {
        procedure: id,
        given: vec![Given::Unknown; procedure.arity],
        span: None,
    })
    .collect()
}

/// Each component comes after all that it has edges to, and lists its nodes in order.
fn strongly_connected(
    count: usize,
    edges: impl Iterator<Item = (usize, usize)>,
) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(count, 0);
    (0..count).for_each(|_| _ = graph.add_node(()));
    edges.for_each(|(from, to)| _ = graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ()));
    let sorted = |component: Vec<NodeIndex>| {
        let mut nodes: Vec<_> = component.into_iter().map(NodeIndex::index).collect();
        nodes.sort_unstable();
        nodes
    };
    petgraph::algo::kosaraju_scc(&graph).into_iter().map(sorted).collect()
}
