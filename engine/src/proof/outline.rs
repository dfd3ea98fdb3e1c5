//! A tree replayed, so that each step says what it gives and each branch what it supposes.

use std::collections::VecDeque;
use std::sync::Arc;

use super::calculus::{
    Alternative, ClauseScope, Flaw, Fork, Inference, ProofChecker, Signature, assumptions,
};
use super::{BranchEnd, Case, GroundAtom, Instance, ProofNode, ProofStep, Tree};
use crate::budget::{Budget, Halt};
use crate::program::Program;
use crate::term::{TermId, Terms};

/// A proof tree, ready to be drawn or saved. Its nodes are numbered in preorder, from 0.
#[derive(Clone, Debug)]
pub struct Outline {
    pub(super) program: Arc<Program>,
    pub(super) signature: Signature,
    pub(super) terms: Terms,
    pub(super) nodes: Vec<Segment>,
}

/// A part of a branch with no split in it.
#[derive(Clone, Debug)]
pub(super) struct Segment {
    /// What it supposes. None at the root.
    pub case: Option<Alternative>,
    pub steps: Vec<Inference>,
    pub end: SegmentEnd,
    pub children: Vec<usize>,
    pub depth: usize,
    pub leaves: u64,
}

#[derive(Clone, Debug)]
pub(super) enum SegmentEnd {
    Inference(Inference),
    Model,
    Open,
}

/// The tree's node for each case of a split.
type Cases = Vec<(Alternative, usize)>;

impl Tree {
    pub fn outline(&self, budget: &Budget) -> Result<Outline, Halt> {
        let signature = Signature::new(&self.program);
        let checker = ProofChecker::new(&self.program, &signature, self.terms.clone(), budget);
        let mut replay = Replay { tree: self, checker, nodes: Vec::new() };
        replay.run().map_err(|flaw| match flaw {
            Flaw::Stopped(stop) => stop.into(),
            other => {
                Halt::Undecided(format!("a step of the search could not be replayed: {other:?}"))
            }
        })?;
        let (terms, mut nodes) = (replay.checker.terms, replay.nodes);
        for at in (0..nodes.len()).rev() {
            nodes[at].leaves = match (&nodes[at].end, &nodes[at].children[..]) {
                (SegmentEnd::Open, _) => 0,
                (_, []) => 1,
                (_, children) => children.iter().map(|&child| nodes[child].leaves).sum(),
            };
        }
        Ok(Outline { program: self.program.clone(), signature, terms, nodes })
    }
}

/// The calculus can know more than the search did, so it may leave out a case or end a branch early.
struct Replay<'a> {
    tree: &'a Tree,
    checker: ProofChecker<'a>,
    nodes: Vec<Segment>,
}

impl Replay<'_> {
    fn run(&mut self) -> Result<(), Flaw> {
        let mut forks: Vec<(usize, Fork, VecDeque<_>)> = Vec::new();
        let mut next = Some((None, self.tree.nodes.len() - 1));
        while let Some((case, node)) = next.take() {
            let mut steps = Vec::new();
            let (end, cases) = self.segment(&self.tree.nodes[node], &mut steps)?;
            let fork = self.checker.fork(cases.iter().map(|(case, _)| case.clone()).collect());
            let depth = forks.len();
            forks.push((self.nodes.len(), fork, cases.into()));
            self.nodes.push(Segment { case, steps, end, children: Vec::new(), depth, leaves: 0 });
            while let Some((parent, fork, cases)) = forks.last_mut() {
                if let Some((case, child)) = cases.pop_front() {
                    let number = self.nodes.len();
                    self.nodes[*parent].children.push(number);
                    fork.enter(&case, &mut self.checker.branch);
                    next = Some((Some(case), child));
                    break;
                }
                forks.pop();
            }
        }
        Ok(())
    }

    fn segment(
        &mut self,
        node: &ProofNode,
        steps: &mut Vec<Inference>,
    ) -> Result<(SegmentEnd, Cases), Flaw> {
        for step in &node.steps {
            self.checker.tick()?;
            match step {
                ProofStep::Fire(instance) => {
                    let instance = self.instance(instance);
                    let mut alternatives = self.checker.alternatives(&instance)?;
                    let Some(only) = alternatives.pop() else {
                        return Ok((
                            SegmentEnd::Inference(Inference::Violated(instance)),
                            Vec::new(),
                        ));
                    };
                    if let Some(other) = alternatives.pop() {
                        return Err(Flaw::Overlooked("the instance has two alternatives", other));
                    }
                    self.checker.branch.adopt(&only);
                    steps.push(Inference::Fire(instance, only));
                }
                ProofStep::Close(predicates) => {
                    let predicates: Vec<_> =
                        predicates.iter().filter_map(|&at| self.predicate(at)).collect();
                    predicates.iter().for_each(|&predicate| self.checker.branch.close(predicate));
                    if !predicates.is_empty() {
                        steps.push(Inference::Close(predicates));
                    }
                }
            }
        }
        self.end(&node.end)
    }

    fn end(&mut self, end: &BranchEnd) -> Result<(SegmentEnd, Cases), Flaw> {
        let mut cases = Vec::new();
        let inference = match end {
            BranchEnd::Model => return Ok((SegmentEnd::Model, cases)),
            BranchEnd::Open => return Ok((SegmentEnd::Open, cases)),
            BranchEnd::Violated(instance) => Inference::Violated(self.instance(instance)),
            BranchEnd::Clash(atom) => Inference::Clash(self.atom(atom)?),
            BranchEnd::Unsupported(atom) => Inference::Unsupported(self.atom(atom)?),
            BranchEnd::Unstable(atoms) => Inference::Unstable(
                atoms.iter().map(|atom| self.atom(atom)).collect::<Result<_, _>>()?,
            ),
            BranchEnd::Split(instance, children) => {
                let instance = self.instance(instance);
                cases = self.cases(&instance, children)?;
                if cases.is_empty() {
                    Inference::Violated(instance)
                } else {
                    Inference::Split(instance)
                }
            }
            BranchEnd::Assume(atom, children) => {
                let atom = self.atom(atom)?;
                cases.extend(assumptions(&atom).into_iter().zip(*children));
                Inference::Assume(atom)
            }
            &BranchEnd::Label { ref atom, argument, at_most, children } => {
                let atom = self.atom(atom)?;
                let halves =
                    self.checker.halves(&atom, argument, at_most)?.into_iter().zip(children);
                cases.extend(halves.filter_map(|(half, child)| Some((half?, child))));
                Inference::Divide { atom, argument, at_most }
            }
        };
        Ok((SegmentEnd::Inference(inference), cases))
    }

    fn cases(&mut self, instance: &Instance, children: &[(Case, usize)]) -> Result<Cases, Flaw> {
        let consequent = self.checker.consequent(instance)?;
        let mut possible: rustc_hash::FxHashSet<_> =
            self.checker.possible(&consequent).into_iter().collect();
        let mut disjuncts = VecDeque::from(consequent.disjuncts);
        let mut cases = Vec::new();
        for (case, child) in children {
            let agree = |(&given, &found): (_, _)| given == found || given == TermId::NONE;
            let at = disjuncts.iter().position(|(expanded, _)| {
                expanded.disjunct == case.disjunct
                    && case.bindings.iter().zip(&expanded.bindings).all(agree)
            });
            let facts = at.and_then(|at| disjuncts.remove(at)).map(|(_, facts)| facts);
            let facts = facts.ok_or(Flaw::Invalid("a case is no disjunct of the instance"))?;
            cases.extend(possible.take(&Alternative::Derive(facts)).map(|case| (case, *child)));
        }
        Ok(cases)
    }

    fn instance(&self, &Instance { clause, ref bindings }: &Instance) -> Instance {
        let scope = ClauseScope::new(&self.tree.program.clauses[clause], self.checker.signature);
        Instance { clause, bindings: scope.globals(bindings) }
    }

    fn predicate(&self, in_tree: usize) -> Option<usize> {
        self.checker.signature.find(&self.tree.predicates[in_tree])
    }

    fn atom(&self, atom: &GroundAtom) -> Result<GroundAtom, Flaw> {
        let predicate =
            self.predicate(atom.predicate).ok_or(Flaw::Invalid("no clause has the atom"))?;
        Ok(GroundAtom { predicate, arguments: atom.arguments.clone() })
    }
}
