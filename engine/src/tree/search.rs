//! The main loop of model generation: extend the candidate, split it, and backtrack when it closes.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use super::branch::{Branch, Evidence};
use super::choice::Choice;
use super::conflict::{ConflictSets, Starts};
use super::ending::{Break, Ending, Flow};
use super::extend::Extender;
use super::horizon::{Horizon, Move};
use super::ids::TrailIndex;
use super::minimal::{first_overlap, unfounded_atoms};
use super::model::Model;
use super::policy::{Policy, Supply};
use super::proof::ProofBuilder;
use super::split::{Gaps, Route, Split, Splits};
use crate::budget::{Budget, Halt, Phase, Stop};
use crate::program::{Graph, Program};
use crate::proof::Tree;
use crate::term::{TermId, Terms};
use crate::work::Effort;

/// How often in a row a policy may add atoms while a split waits.
const MOST_PROPOSALS: u32 = 256;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    /// Each model is wanted once. Otherwise only the first model found may be used.
    pub enumerate: bool,
    /// Go on to single values in every constraint argument.
    pub definite: bool,
    /// Any model of the clauses will do, minimal or not. Only for programs without `not`.
    pub classical: bool,
    /// Never backjump, so that strategies can be compared by their leaves.
    pub every_branch: bool,
    /// Other searches of the same program take parts of the tree.
    pub shared: bool,
    /// A branch with this many splits is reported as if it were a model.
    pub depth: Option<usize>,
    pub core: bool,
    /// Implies `core`.
    pub tree: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Found {
    /// The candidate is a stable model, or under a policy a partial one. Run again for the next.
    Model,
    /// There is no further model.
    Exhausted,
    /// The work is used up. Run again to go on.
    Paused,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub atoms: u64,
    pub splits: u64,
    pub failed_branches: u64,
    /// Of the tree that is being built: starting again with a wider horizon resets it.
    pub leaves: u64,
}

impl std::ops::AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.atoms += other.atoms;
        self.splits += other.splits;
        self.failed_branches += other.failed_branches;
        self.leaves += other.leaves;
    }
}

/// What the search does when it is next run.
#[derive(Debug)]
enum Next {
    Start,
    Extend,
    Backtrack(Ending),
    Stop,
}

/// A search for the stable models of a prepared program whose clauses are range restricted.
pub(crate) struct Search<'a> {
    pub(super) branch: Branch<'a>,
    pub(super) splits: Splits,
    extender: Extender<'a>,
    conflicts: ConflictSets,
    proof: Option<ProofBuilder>,
    /// None if the search is sure to end.
    horizon: Option<Horizon>,
    options: Options,
    counts: Counts,
    next: Next,
    /// How often in a row the policy has been asked.
    proposals: u32,
}

impl<'a> Search<'a> {
    pub fn new(
        program: &'a Program,
        terms: Terms,
        options: Options,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let mut model = Model::compile(Cow::Borrowed(program), terms, false, budget)?;
        model.is_definite = options.definite;
        let evidence = match options {
            Options { tree: true, .. } => Evidence::Proof,
            Options { core: true, .. } => Evidence::Core,
            _ => Evidence::Splits,
        };
        // They look for a finite model. TPTP problems have better methods for that.
        let has_shallow_rounds = !options.classical && options.depth.is_none();
        let branch = Branch::new(model, evidence);
        Ok(Self {
            splits: Splits::default(),
            extender: Extender::new(&branch),
            conflicts: ConflictSets::default(),
            proof: options.tree.then(ProofBuilder::default),
            horizon: branch.model.rules.may_grow().then(|| Horizon::new(has_shallow_rounds)),
            options,
            counts: Counts::default(),
            next: Next::Start,
            proposals: 0,
            branch,
        })
    }

    /// Runs to the next model, or until about all the effort is spent. A halted search cannot go on.
    pub fn run(&mut self, effort: &mut Effort) -> Result<Found, Halt> {
        let until = self.branch.join.step_limit(effort);
        let found = self.run_until(until);
        self.branch.join.charge(effort);
        self.extender.matcher.tallies.note_costliest(&self.branch, Phase::Solving, found.is_err());
        found
    }

    fn run_until(&mut self, until: u64) -> Result<Found, Halt> {
        loop {
            let flow = match std::mem::replace(&mut self.next, Next::Extend) {
                Next::Start => self.extender.matcher.start(&mut self.branch),
                Next::Extend if self.branch.join.steps >= until => return Ok(Found::Paused),
                Next::Extend => match self.extend(until) {
                    Ok(true) => {
                        self.counts.leaves += 1;
                        self.next = Next::Backtrack(Ending::Model);
                        return Ok(Found::Model);
                    }
                    flow => flow.map(drop),
                },
                Next::Backtrack(ending) => self.backtrack(ending),
                Next::Stop => {
                    self.next = Next::Stop;
                    return Ok(Found::Exhausted);
                }
            };
            match flow {
                Ok(()) => {}
                Err(Break::Ended(ending)) => self.next = Next::Backtrack(ending),
                Err(Break::Halted(halt)) => return Err(halt),
            }
        }
    }

    /// Makes one move, and says whether the candidate is a model. If the branch closes, that is
    /// the error.
    fn extend(&mut self, until: u64) -> Flow<bool> {
        self.tick()?;
        // Violated instances with one disjunct extend the candidate, and those with none close it.
        if !self.extender.saturate(&mut self.branch, until)? {
            return Ok(false);
        }

        // Under a policy, only the instances that it finds relevant are considered.
        let before = self.branch.model.candidate.end();
        let supply = self.extender.take_offers(&mut self.branch)?;
        let has_added = self.branch.model.candidate.end() > before;
        if has_added {
            self.proposals += 1;
            if self.proposals < MOST_PROPOSALS {
                return Ok(false);
            }
            self.extender.propagate(&mut self.branch, u64::MAX)?;
        }
        self.proposals = 0;

        // For fairness, instances that build larger terms take turns with splits.
        match self
            .horizon
            .as_mut()
            .map(|horizon| horizon.next_move(&self.branch, &self.splits.stack))
        {
            Some(Move::Restart) => {
                self.restart(false);
                return Ok(false);
            }
            Some(Move::Cut(event)) => return Err(Break::Ended(Ending::Cut(event))),
            Some(Move::Grow) if self.grow()? => return Ok(false),
            Some(Move::Grow | Move::Split) | None => {}
        }

        // A violated instance with several disjuncts gives one child for each.
        if let Some(choice) = Choice::select(&mut self.branch, self.horizon.is_some()) {
            if self.options.depth == Some(self.branch.depth) {
                return Ok(true);
            }
            self.split(choice)?;
            return Ok(false);
        }
        if self.grow()? || has_added || supply == Supply::More {
            return Ok(false);
        }

        // Nothing is violated.
        self.check_stable_and_new()?;
        Ok(true)
    }

    fn grow(&mut self) -> Flow<bool> {
        self.horizon.as_mut().map_or(Ok(false), |horizon| horizon.grow(&mut self.branch))
    }

    fn split(&mut self, choice: Choice) -> Flow {
        self.counts.splits += 1;
        if self.options.shared {
            self.branch.plans.freeze(&mut self.branch.model);
        }
        let checkpoint = self.extender.checkpoint(&self.branch);
        let split = self.splits.open(&self.branch, choice, checkpoint, self.conflicts.starts());
        self.enter(split)
    }

    /// Goes down into the split's present child.
    #[inline]
    fn enter(&mut self, split: Split) -> Flow {
        let (choice, child) = (split.choice, split.child);
        self.splits.stack.push(split);
        self.extender.enter_child(&mut self.branch);
        debug_assert_eq!(self.branch.depth, self.splits.stack.len());
        if let Some(horizon) = &mut self.horizon {
            horizon.enter_branch(&self.branch);
        }
        if choice.decide(&mut self.branch, child)? {
            self.splits.overlapping.push(self.branch.depth - 1);
        }
        Ok(())
    }

    /// Ends the branch unless the candidate, or a part of it that is left as the model, is wanted.
    fn check_stable_and_new(&mut self) -> Flow {
        let Options { classical, enumerate, .. } = self.options;
        if classical || self.branch.model.is_partial {
            return Ok(());
        }
        if let Some(first) = first_overlap(&self.branch, &self.splits, enumerate)? {
            let may_shrink = !enumerate && self.branch.model.rules.await_only_fixed();
            let unfounded = unfounded_atoms(&mut self.branch, first, may_shrink)?;
            if !unfounded.is_empty() && !may_shrink {
                return Err(Break::Ended(Ending::Unstable(unfounded)));
            }
            self.branch.model.omitted = unfounded;
        }
        if enumerate
            && self.horizon.as_mut().is_some_and(|horizon| horizon.repeats(&self.branch.model))
        {
            return Err(Break::Ended(Ending::Model));
        }
        Ok(())
    }

    /// Goes on to the next branch that could end otherwise, if there is one.
    ///
    /// A child whose end does not depend on its own decision refutes its siblings too.
    fn backtrack(&mut self, ending: Ending) -> Flow {
        self.branch.model.omitted.clear();
        if let Some(proof) = &mut self.proof {
            proof.start_leaf(&self.branch, &ending);
        }
        let mut starts = self.conflicts.starts();
        let is_open = !self.conflicts.add_ending(&self.branch, &ending);
        let mut gaps = Gaps { is_open, is_cut: matches!(ending, Ending::Cut(_)) };
        if !matches!(ending, Ending::Model | Ending::Cut(_)) {
            self.counts.leaves += 1;
            self.counts.failed_branches += 1;
        }
        while let Some(mut split) = self.splits.pop() {
            self.tick()?;
            let is_decisive = gaps.is_open || self.resolve(starts, split.checkpoint.trail);
            self.extender.leave_child(&mut self.branch, &split.checkpoint);
            if !is_decisive && !self.options.every_branch {
                self.conflicts.forget_between(split.conflict, starts);
                starts = split.conflict;
                continue;
            }
            split.gaps.is_open |= gaps.is_open;
            split.gaps.is_cut |= gaps.is_cut;
            if let Some(proof) = &mut self.proof {
                split.nodes.extend(proof.finish_node());
            }
            if split.gaps.is_open {
                self.conflicts.forget_between(split.conflict, self.conflicts.starts());
            }
            if let Some(child) = split.next_child(&self.branch) {
                split.child = child;
                return self.enter(split);
            }
            (starts, gaps) = (split.conflict, split.gaps);
            if let Some(proof) = &mut self.proof {
                proof.start_split(&self.branch, &split);
            }
            if !gaps.is_open {
                self.conflicts.add_split(&self.branch, starts, split.choice);
            }
        }
        if gaps.is_cut {
            self.restart(true);
            return Ok(());
        }
        if self.branch.evidence >= Evidence::Core && !gaps.is_open {
            self.resolve(starts, 0);
        }
        self.next = Next::Stop;
        Ok(())
    }

    /// Takes the top conflict set above the events from `level` on, and says whether it needed a
    /// decision among them. The events that it did need become steps of the proof.
    fn resolve(&mut self, starts: Starts, level: usize) -> bool {
        // Only a core needs to know what came before the first split.
        let first_split = self.splits.stack.first().map_or(level, |first| first.checkpoint.trail);
        let floor = if self.branch.evidence >= Evidence::Core { 0 } else { first_split };
        let is_decisive = self.conflicts.resolve(&self.branch, starts, floor, level);
        if let Some(proof) = &mut self.proof {
            self.conflicts.visited.sort_unstable();
            let needed = self.conflicts.visited.iter().copied().filter(|&at| at as usize >= level);
            proof.add_steps(&self.branch, needed);
        }
        is_decisive
    }

    /// Goes back to before the first split, for another round.
    fn restart(&mut self, was_complete: bool) {
        while let Some(split) = self.splits.pop() {
            self.extender.leave_child(&mut self.branch, &split.checkpoint);
        }
        (self.conflicts, self.counts.leaves) = Default::default();
        self.proof = self.options.tree.then(ProofBuilder::default);
        if let Some(horizon) = &mut self.horizon {
            horizon.start_round(&self.branch, was_complete);
        }
    }

    #[inline]
    fn tick(&mut self) -> Result<(), Stop> {
        self.branch
            .tick(|| bytes_beside_branch(&self.extender, &self.splits, &self.proof, &self.horizon))
    }

    pub fn bytes(&self) -> usize {
        self.branch.bytes()
            + bytes_beside_branch(&self.extender, &self.splits, &self.proof, &self.horizon)
    }

    /// Lets a policy choose the instances of the clauses that it governs. Call it before running.
    pub fn steer<E>(
        &mut self,
        make: impl FnOnce(&Graph, &mut Terms) -> Result<Box<dyn Policy + 'a>, E>,
    ) -> Result<(), E> {
        let model = &mut self.branch.model;
        let rules = Rc::get_mut(&mut model.rules).expect("only a run shares the rules");
        let policy = make(&rules.graph, &mut model.candidate.terms)?;
        // The policy is fair among the instances that it offers, so they need not wait.
        rules.all.iter_mut().for_each(|rule| rule.grows &= !policy.governs(rule.clause));
        self.horizon.take_if(|_| !rules.may_grow());
        self.horizon.iter_mut().for_each(Horizon::drop_shallow_rounds);
        self.extender.matcher.set_policy(rules, policy);
        model.is_partial = true;
        Ok(())
    }

    /// Adds a fact before the search has split or closed anything, even if it has found its model.
    pub fn insert(&mut self, predicate: usize, arguments: &[TermId]) {
        let inserted = self.branch.model.insert(predicate, arguments);
        match (self.branch.or_clash(inserted), &self.next) {
            (Err(Break::Ended(clash)), _) => self.next = Next::Backtrack(clash),
            (_, Next::Backtrack(Ending::Model)) => self.next = Next::Extend,
            _ => {}
        }
    }

    /// Makes a shared search, new or exhausted, go through this part of the tree.
    pub fn follow(&mut self, route: Route) {
        self.splits.route = route;
        if matches!(self.next, Next::Stop) {
            self.next = Next::Extend;
        }
    }

    /// Gives away a part of the tree that this shared search has not reached.
    pub fn donate(&mut self) -> Option<Route> {
        self.splits.donate(&self.branch)
    }

    /// The candidate. It is a model once a run has found one.
    pub fn model(&self) -> &Model<'a> {
        &self.branch.model
    }

    pub fn model_mut(&mut self) -> &mut Model<'a> {
        &mut self.branch.model
    }

    /// Once it is exhausted with no model: the clauses that its refutation uses, in order.
    pub fn core(&self) -> Vec<usize> {
        self.conflicts.core()
    }

    /// The refutation, or the search as far as the model that it stands at. `program` must number
    /// its clauses as the search's own does.
    pub fn into_tree(mut self, program: Arc<Program>) -> Tree {
        let (mut proof, branch) = (self.proof.unwrap_or_default(), self.branch);
        if !matches!(self.next, Next::Stop) {
            proof.start_leaf(&branch, &Ending::Model);
            let mut end = branch.model.candidate.end();
            while let Some(mut split) = self.splits.pop() {
                let start = split.checkpoint.trail as TrailIndex;
                proof.add_steps(&branch, start..end);
                end = start;
                split.nodes.extend(proof.finish_node());
                proof.start_split(&branch, &split);
            }
            proof.add_steps(&branch, 0..end);
        }
        let predicates = branch.model.graph().predicates.clone();
        Tree { program, terms: branch.model.candidate.terms, predicates, nodes: proof.into_nodes() }
    }

    pub fn counts(&self) -> Counts {
        let goals = self.extender.matcher.policy_load().atoms;
        Counts { atoms: self.branch.model.candidate.derivations + goals, ..self.counts }
    }

    /// Whether no rule can build ever larger terms.
    pub fn must_end(&self) -> bool {
        self.horizon.is_none()
    }

    /// Whether the program has no `not` and no condition.
    pub fn is_monotone(&self) -> bool {
        self.branch.model.rules.to_close.is_empty()
    }
}

fn bytes_beside_branch(
    extender: &Extender,
    splits: &Splits,
    proof: &Option<ProofBuilder>,
    horizon: &Option<Horizon>,
) -> usize {
    extender.matcher.bytes()
        + size_of_val(&splits.stack[..])
        + proof.as_ref().map_or(0, ProofBuilder::bytes)
        + horizon.as_ref().map_or(0, Horizon::bytes)
}
