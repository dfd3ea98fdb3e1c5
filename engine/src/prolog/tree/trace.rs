//! The calls of a run, for its explanation: the proof of an answer, or what failed.
//!
//! A trace walks the same tree as a drawing, but spells only the selected goals and looks for no loops.

use super::branches::Branches;
use super::goals::SldGoal;
use super::search::SldSearch;
use crate::source::Span;

/// What solves a goal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Solver {
    Clauses,
    BuiltIn,
    /// A tree of its own, as for `\+` and `findall/3`.
    InnerTree,
}

/// A goal that was selected. Control constructs are none.
#[derive(Clone)]
pub(crate) struct TracedCall {
    /// As it was called. In a proof, as the answer leaves it.
    pub text: String,
    pub solver: Solver,
    /// The call whose clause holds the goal, as an index among the calls.
    pub caller: Option<usize>,
    /// Where the goal is written.
    pub site: Span,
    /// In a proof, the clause that solved it.
    pub clause: Option<Span>,
    /// How many steps lead to it in the SLD tree, and how many inner trees it lies in.
    pub depth: usize,
    pub nesting: usize,
    pub has_succeeded: bool,
    /// Whether some clause matched, or its inner tree was begun.
    pub was_entered: bool,
}

#[derive(Default)]
pub(crate) struct Trace {
    /// In the order of the run. If the wanted answer was reached, only those that prove it.
    pub calls: Vec<TracedCall>,
    pub is_proof: bool,
    /// Why the run did not come to its end.
    pub reason: Option<String>,
    /// By call, its node. They ascend.
    nodes: Vec<usize>,
}

impl Trace {
    fn call_at(&self, node: usize) -> Option<usize> {
        self.nodes.binary_search(&node).ok()
    }
}

impl SldSearch<'_> {
    /// The goal has just been given the newest choice point.
    pub(super) fn trace_call(&mut self, node: usize, goal: SldGoal) {
        let (Some(trace), Some(choice)) = (&mut self.trace, self.choices.last()) else { return };
        let solver = match &choice.branches {
            Branches::Clauses { .. } => Solver::Clauses,
            Branches::Solutions { .. } => Solver::BuiltIn,
            Branches::Inner(_) => Solver::InnerTree,
            Branches::Given(lists) if lists.is_empty() => Solver::Clauses,
            Branches::Given(_) => return,
        };
        let drawn = &mut self.nodes[node];
        trace.calls.push(TracedCall {
            text: drawn.goals.pop().unwrap_or_default(),
            solver,
            caller: goal.context.caller.and_then(|call| trace.call_at(self.calls[call].node)),
            site: goal.site.span,
            clause: None,
            depth: drawn.depth,
            nesting: drawn.nesting,
            has_succeeded: false,
            was_entered: false,
        });
        trace.nodes.push(node);
    }

    /// Keeps only the calls on the branch that ends in this answer.
    pub(super) fn trace_proof(&mut self, answer: usize) {
        let Some(run) = self.trace.take() else { return };
        let mut proof = Trace { is_proof: true, ..Trace::default() };
        for at in 0..self.choices.len() {
            let (node, goal) = (self.choices[at].node, self.choices[at].goal);
            let Some(call) = run.call_at(node).map(|call| &run.calls[call]) else { continue };
            let child = self.choices.get(at + 1).map_or(answer, |next| next.node);
            proof.calls.push(TracedCall {
                text: self.term_text(goal),
                caller: call.caller.and_then(|caller| proof.call_at(run.nodes[caller])),
                clause: self.nodes[child].clause,
                ..call.clone()
            });
            proof.nodes.push(node);
        }
        self.trace = Some(proof);
    }

    pub(super) fn into_trace(mut self, reason: Option<String>) -> Trace {
        let mut trace = self.trace.take().unwrap_or_default();
        if trace.is_proof {
            return trace;
        }
        for (node, &(parent, _)) in self.edges.iter().enumerate().skip(1) {
            if let Some(call) = trace.call_at(parent).map(|call| &mut trace.calls[call]) {
                call.was_entered = true;
                call.has_succeeded |=
                    call.solver != Solver::Clauses && self.nodes[node].nesting == call.nesting;
            }
        }
        for call in self.calls.iter().filter(|call| call.has_succeeded) {
            trace
                .call_at(call.node)
                .into_iter()
                .for_each(|at| trace.calls[at].has_succeeded = true);
        }
        Trace { reason, ..trace }
    }
}
