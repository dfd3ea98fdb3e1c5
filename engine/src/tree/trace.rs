//! Builds the proof tree from the leaves up, of the steps that were blamed.

use std::sync::Arc;

use super::atoms::{AtomId, NONE, Position};
use super::candidate::{Cause, Change};
use super::search::{Ending, Search};
use super::split::{Choice, Frame};
use super::waiting::Kind;
use crate::program::Program;
use crate::proof::{Case, End, GroundAtom, Instance, Node, Step, Tree};

#[derive(Debug, Default)]
pub(super) struct Trace {
    /// Those that backjumping has made useless are left for the end.
    nodes: Vec<Node>,
    /// The node of the subtree that is being left. Its steps are in reverse.
    growing: Option<Node>,
    steps: usize,
}

const BYTES_PER_STEP: usize = 64;

impl Trace {
    pub fn finish_node(&mut self) -> Option<usize> {
        let mut node = self.growing.take()?;
        node.steps.reverse();
        self.steps += node.steps.len();
        self.nodes.push(node);
        Some(self.nodes.len() - 1)
    }

    pub fn bytes(&self) -> usize {
        2 * size_of_val(&self.nodes[..]) + self.steps * BYTES_PER_STEP
    }
}

fn children(end: &mut End) -> Vec<&mut usize> {
    match end {
        End::Split(_, cases) => cases.iter_mut().map(|(_, child)| child).collect(),
        End::Assume(_, children) | End::Label { children, .. } => children.iter_mut().collect(),
        _ => Vec::new(),
    }
}

/// The nodes that the last one leads to.
fn reachable(mut nodes: Vec<Node>) -> Vec<Node> {
    let mut is_reached = vec![false; nodes.len()];
    is_reached.last_mut().into_iter().for_each(|root| *root = true);
    for (at, node) in nodes.iter_mut().enumerate().rev() {
        if is_reached[at] {
            children(&mut node.end).into_iter().for_each(|child| is_reached[*child] = true);
        }
    }
    let (mut kept, mut numbers) = (Vec::new(), Vec::new());
    for (mut node, is_reached) in nodes.into_iter().zip(is_reached) {
        numbers.push(kept.len());
        if is_reached {
            children(&mut node.end).into_iter().for_each(|child| *child = numbers[*child]);
            kept.push(node);
        }
    }
    kept
}

impl Search<'_> {
    fn ground_atom(&self, atom: AtomId) -> GroundAtom {
        GroundAtom { predicate: self.predicate(atom), arguments: self.arguments(atom).into() }
    }

    pub(super) fn instance(&self, cause: Cause) -> Option<Instance> {
        let record = match cause {
            Cause::Fact(clause) => {
                return Some(Instance { clause: clause as usize, bindings: Box::default() });
            }
            Cause::Record(record) => record,
            Cause::Waiting(instance) => self.waiting.instances[instance as usize].record,
            Cause::Event(_) | Cause::Decision | Cause::Given => return None,
        };
        let rule = &self.rules.all[self.records.rule(record)];
        let bindings = self.records.bindings(self.records.bindings_of(record), rule.named);
        Some(Instance { clause: rule.clause, bindings })
    }

    fn closing(&self, component: usize) -> Step {
        Step::Close(self.rules.graph.components[component].predicates.clone())
    }

    pub(super) fn trace_ending(&mut self, ending: &Ending) {
        if !self.options.tree {
            return;
        }
        let mut steps = Vec::new();
        let end = match ending {
            Ending::Violated(cause) => self.instance(*cause).map_or(End::Open, End::Violated),
            Ending::Clash(atom, _) => End::Clash(self.ground_atom(*atom)),
            Ending::Unsupported(atom, _) => End::Unsupported(self.ground_atom(*atom)),
            Ending::Unstable(atoms) => {
                let open = (0..self.rules.strata.len()).filter(|&at| !self.candidate.is_closed(at));
                steps.extend(open.rev().map(|component| self.closing(component)));
                End::Unstable(atoms.iter().map(|&atom| self.ground_atom(atom)).collect())
            }
            Ending::Model => End::Model,
            Ending::Cut(_) => End::Open,
        };
        self.trace.growing = Some(Node { steps, end });
    }

    /// Puts the steps that made these events before those that the growing node has.
    pub(super) fn trace_steps(&mut self, events: impl DoubleEndedIterator<Item = Position>) {
        let Some(mut node) = self.trace.growing.take() else { return };
        let mut last = None;
        for event in events.rev().map(|position| self.candidate.trail[position as usize]) {
            if event.change == Change::Closed {
                node.steps.push(self.closing(event.atom.0 as usize));
            } else if last != Some(event.cause)
                && let Some(instance) = self.instance(event.cause)
            {
                last = Some(event.cause);
                node.steps.push(Step::Fire(instance));
            }
        }
        self.trace.growing = Some(node);
    }

    /// Starts the node of a split. The children that were not reached are left open.
    pub(super) fn trace_split(&mut self, frame: &Frame) {
        if !self.options.tree {
            return;
        }
        let (mut finished, mut nodes) = (frame.nodes.iter(), std::mem::take(&mut self.trace.nodes));
        let mut child = || {
            finished.next().copied().unwrap_or_else(|| {
                nodes.push(Node { steps: Vec::new(), end: End::Open });
                nodes.len() - 1
            })
        };
        let end = match frame.choice {
            Choice::Assume(atom) => End::Assume(self.ground_atom(atom), [child(), child()]),
            Choice::Label { atom, argument, pivot } => End::Label {
                at_most: self.candidate.atoms.cell(atom, argument).domain.value(pivot - 1),
                atom: self.ground_atom(atom),
                argument,
                children: [child(), child()],
            },
            Choice::Disjunction(number) => {
                self.instance(Cause::Waiting(number)).map_or(End::Open, |instance| {
                    let cases = self
                        .waiting
                        .live(number)
                        .map(|at| (self.case(at, instance.bindings.len()), child()));
                    let cases = cases.collect();
                    End::Split(instance, cases)
                })
            }
        };
        self.trace.nodes = nodes;
        self.trace.growing = Some(Node { steps: Vec::new(), end });
    }

    fn case(&self, alternative: usize, variables: usize) -> Case {
        let own = &self.waiting.alternatives[alternative];
        let disjunct = if let Kind::Disjunct(number) = own.kind { number as usize } else { 0 };
        let bindings =
            (own.bindings != NONE).then(|| self.records.bindings(own.bindings, variables));
        Case { disjunct, bindings: bindings.unwrap_or_default() }
    }

    /// The refutation, or the search as far as the model that it stands at. `program` must number
    /// its clauses as the search's own does.
    pub fn into_tree(mut self, program: Arc<Program>) -> Tree {
        if self.trace.growing.is_none() {
            self.trace_ending(&Ending::Model);
            let mut end = self.candidate.end();
            while let Some(mut frame) = self.frames.pop() {
                self.trace_steps(frame.mark.trail as Position..end);
                end = frame.mark.trail as Position;
                frame.nodes.extend(self.trace.finish_node());
                self.trace_split(&frame);
            }
            self.trace_steps(0..end);
        }
        self.trace.finish_node();
        let (predicates, nodes) =
            (self.rules.graph.predicates.clone(), reachable(self.trace.nodes));
        Tree { program, terms: self.candidate.terms, predicates, nodes }
    }
}
