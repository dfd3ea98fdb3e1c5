//! The sets of calls that an entry can reach, each with its branches.
//!
//! A node is first taken to have no answer. When that, or the sort of an answer, proves too good,
//! the nodes that call it are evaluated again.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::clauses::Resultant;
use super::evaluate::{Evaluator, Expansion};
use super::pattern::{AbstractCall, Detail};
use super::terms::{Arguments, Sort, SymbolicTerms, TermId};
use crate::termination::fuel::{Fuel, OrGaveUp};
use crate::termination::logic::{EntryPoint, Logic, ProcedureId};

pub type NodeId = usize;

const DEEPEST_UNFOLDING: usize = 6;
/// A node that takes more, or has more branches, is evaluated again with no unfolding.
const STEPS_FOR_UNFOLDING: u64 = 30_000;
const MOST_RESULTANTS: usize = 32;
/// A procedure that has this many nodes keeps no more functors in its calls.
const MOST_DETAILED: usize = 5;
/// With this many, it keeps only the sorts of its arguments.
const MOST_INFORMED: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// A call keeps the sort of each argument, and what it is known not to be.
    Sorts,
    /// It also keeps the outer functors, and whether a cut follows it.
    Functors,
}

pub struct EvaluationNode {
    pub call: AbstractCall,
    /// The sort of each variable of the call in every answer. None if there is no answer.
    pub answer: Option<Vec<Sort>>,
    pub resultants: Vec<Resultant>,
    callers: BTreeSet<NodeId>,
}

/// Node 0 is the entry.
pub struct EvaluationGraph<'a> {
    pub(super) logic: &'a Logic,
    pub(super) fuel: &'a Fuel<'a>,
    pub(super) nodes: Vec<EvaluationNode>,
    precision: Precision,
    best_sort: Sort,
    numbers: FxHashMap<AbstractCall, NodeId>,
    counts: FxHashMap<ProcedureId, usize>,
    stale: BTreeSet<NodeId>,
}

impl<'a> EvaluationGraph<'a> {
    /// Gives up if a run may reach a goal of which nothing is known.
    pub fn new(
        logic: &'a Logic,
        fuel: &'a Fuel<'a>,
        entry: &EntryPoint,
        precision: Precision,
    ) -> OrGaveUp<Self> {
        let mut graph = Self {
            logic,
            fuel,
            nodes: Vec::new(),
            precision,
            best_sort: if logic.has_arithmetic { Sort::Evaluated } else { Sort::Ground },
            numbers: FxHashMap::default(),
            counts: FxHashMap::default(),
            stale: BTreeSet::new(),
        };
        graph.number(AbstractCall::of_entry(entry, graph.best_sort));
        while let Some(node) = graph.stale.pop_last() {
            graph.expand(node)?;
        }
        Ok(graph)
    }

    fn expand(&mut self, id: NodeId) -> OrGaveUp<()> {
        let fuel = self.fuel;
        let unfolded =
            fuel.within(STEPS_FOR_UNFOLDING, || Evaluator::expand(self, id, DEEPEST_UNFOLDING));
        let Expansion { resultants, mut answer } = match unfolded {
            Some(expansion) if expansion.resultants.len() <= MOST_RESULTANTS => expansion,
            _ => Evaluator::expand(self, id, 0)?,
        };
        let node = &mut self.nodes[id];
        if let Some(old) = &node.answer {
            let new = answer.get_or_insert_with(|| old.clone());
            new.iter_mut().zip(old).for_each(|(new, &old)| *new = old.min(*new));
        }
        if answer != node.answer {
            self.stale.extend(&node.callers);
        }
        (node.resultants, node.answer) = (resultants, answer);
        Ok(())
    }

    /// The node that holds a call, and the term that each of its variables stands for.
    pub(super) fn node_for(
        &mut self,
        caller: NodeId,
        terms: &SymbolicTerms,
        procedure: ProcedureId,
        arguments: Arguments,
        is_once: bool,
    ) -> OrGaveUp<(NodeId, Vec<TermId>)> {
        let count = self.counts.get(&procedure).copied().unwrap_or(0);
        let is_precise = self.precision == Precision::Functors;
        let depth = if is_precise { 2 } else { 0 };
        let mut detail = Detail { depth, keeps_knowledge: true, best_sort: self.best_sort };
        loop {
            let (mut call, parts) =
                AbstractCall::generalise(self.fuel, terms, procedure, arguments, detail)?;
            call.is_once = is_once && is_precise;
            let is_new = !self.numbers.contains_key(&call);
            if is_new && detail.depth > 0 && count >= MOST_DETAILED {
                detail.depth = 0;
            } else if is_new && detail.keeps_knowledge && count >= MOST_INFORMED {
                detail.keeps_knowledge = false;
            } else {
                let node = self.number(call);
                self.nodes[node].callers.insert(caller);
                return Ok((node, parts));
            }
        }
    }

    fn number(&mut self, call: AbstractCall) -> NodeId {
        *self.numbers.entry(call).or_insert_with_key(|call| {
            *self.counts.entry(call.procedure).or_default() += 1;
            self.stale.insert(self.nodes.len());
            let (answer, resultants, callers) = (None, Vec::new(), BTreeSet::new());
            self.nodes.push(EvaluationNode { call: call.clone(), answer, resultants, callers });
            self.nodes.len() - 1
        })
    }
}
