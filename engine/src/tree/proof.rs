//! Builds the proof tree from the leaves up, of the steps that conflict sets have needed.

use super::branch::Branch;
use super::candidate::Cause;
use super::choice::Choice;
use super::ending::Ending;
use super::ids::{AtomId, NONE, TrailIndex};
use super::split::Split;
use super::waiting::Kind;
use crate::proof::{BranchEnd, Case, GroundAtom, ProofNode, ProofStep};

const BYTES_PER_STEP: usize = 64;

#[derive(Debug, Default)]
pub(super) struct ProofBuilder {
    /// Those that backjumping has made useless stay until the end.
    nodes: Vec<ProofNode>,
    /// The node of the subtree that is being left. Its steps are in reverse.
    unfinished: Option<ProofNode>,
    steps: usize,
}

impl ProofBuilder {
    pub fn start_leaf(&mut self, branch: &Branch, ending: &Ending) {
        let mut steps = Vec::new();
        let end = match ending {
            Ending::Violated(cause) => {
                branch.instance(*cause).map_or(BranchEnd::Open, BranchEnd::Violated)
            }
            Ending::Clash(atom, _) => BranchEnd::Clash(ground_atom(branch, *atom)),
            Ending::Unsupported(atom, _) => BranchEnd::Unsupported(ground_atom(branch, *atom)),
            Ending::Unstable(atoms) => {
                let components = 0..branch.model.rules.strata.len();
                let open = components.filter(|&at| !branch.model.candidate.is_closed(at));
                steps.extend(open.rev().map(|component| closing(branch, component)));
                BranchEnd::Unstable(atoms.iter().map(|&atom| ground_atom(branch, atom)).collect())
            }
            Ending::Model => BranchEnd::Model,
            Ending::Cut(_) => BranchEnd::Open,
        };
        self.unfinished = Some(ProofNode { steps, end });
    }

    /// The children that were not reached are left open.
    pub fn start_split(&mut self, branch: &Branch, split: &Split) {
        let mut finished = split.nodes.iter();
        let mut child = || {
            finished.next().copied().unwrap_or_else(|| {
                self.nodes.push(ProofNode { steps: Vec::new(), end: BranchEnd::Open });
                self.nodes.len() - 1
            })
        };
        let end = match split.choice {
            Choice::Assume(atom) => {
                BranchEnd::Assume(ground_atom(branch, atom), [child(), child()])
            }
            Choice::Label { atom, argument, pivot } => BranchEnd::Label {
                at_most: branch.model.candidate.atoms.cell(atom, argument).domain.value(pivot - 1),
                atom: ground_atom(branch, atom),
                argument,
                children: [child(), child()],
            },
            Choice::Disjunction(number) => {
                branch.instance(Cause::Waiting(number)).map_or(BranchEnd::Open, |instance| {
                    let (live, variables) = (branch.waiting.live(number), instance.bindings.len());
                    BranchEnd::Split(
                        instance,
                        live.map(|at| (case(branch, at, variables), child())).collect(),
                    )
                })
            }
        };
        self.unfinished = Some(ProofNode { steps: Vec::new(), end });
    }

    /// Puts the steps that made these events before those that the unfinished node has.
    pub fn add_steps(
        &mut self,
        branch: &Branch,
        events: impl DoubleEndedIterator<Item = TrailIndex>,
    ) {
        let Some(node) = &mut self.unfinished else { return };
        let mut last = None;
        for event in events.rev().map(|index| branch.model.candidate.trail[index as usize]) {
            if let Some(component) = event.closed_component() {
                node.steps.push(closing(branch, component));
            } else if last != Some(event.cause)
                && let Some(instance) = branch.instance(event.cause)
            {
                last = Some(event.cause);
                node.steps.push(ProofStep::Fire(instance));
            }
        }
    }

    pub fn finish_node(&mut self) -> Option<usize> {
        let mut node = self.unfinished.take()?;
        node.steps.reverse();
        self.steps += node.steps.len();
        self.nodes.push(node);
        Some(self.nodes.len() - 1)
    }

    /// The root comes last.
    pub fn into_nodes(mut self) -> Vec<ProofNode> {
        self.finish_node();
        reachable(self.nodes)
    }

    pub fn bytes(&self) -> usize {
        2 * size_of_val(&self.nodes[..]) + self.steps * BYTES_PER_STEP
    }
}

fn children(end: &mut BranchEnd) -> Vec<&mut usize> {
    match end {
        BranchEnd::Split(_, cases) => cases.iter_mut().map(|(_, child)| child).collect(),
        BranchEnd::Assume(_, children) | BranchEnd::Label { children, .. } => {
            children.iter_mut().collect()
        }
        _ => Vec::new(),
    }
}

/// The nodes that the last one leads to.
fn reachable(mut nodes: Vec<ProofNode>) -> Vec<ProofNode> {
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

fn ground_atom(branch: &Branch, atom: AtomId) -> GroundAtom {
    GroundAtom {
        predicate: branch.model.predicate(atom),
        arguments: branch.model.arguments(atom).into(),
    }
}

fn closing(branch: &Branch, component: usize) -> ProofStep {
    ProofStep::Close(branch.model.graph().components[component].predicates.clone())
}

fn case(branch: &Branch, alternative: usize, variables: usize) -> Case {
    let alternative = &branch.waiting.alternatives[alternative];
    let disjunct = if let Kind::Disjunct(number) = alternative.kind { number as usize } else { 0 };
    let bindings = match alternative.bindings {
        NONE => Box::default(),
        start => branch.records.bindings(start, variables),
    };
    Case { disjunct, bindings }
}
