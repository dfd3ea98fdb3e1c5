//! The policy of Loveland's SATCHMORE. At each node it computes the relevant literals afresh, level
//! by level, and stops at the first level that has a violated instance.
//!
//! That alone is not fair, since an endless level hides those behind it. So the weak policy has a
//! turn now and then, and whenever a level cannot be finished.

use super::conditions::forms;
use super::items::Reason;
use super::machine::{Machine, Suspension};
use super::offer::{self, Follower};
use super::weak::{GoalMethod, Weak, compile};
use crate::budget::{Budget, Halt, Stop};
use crate::program::{Graph, Program};
use crate::proof::Instance;
use crate::term::{TermId, Terms};
use crate::tree::{Load, Policy, Supply};

/// The rounds on a branch between two turns of the weak policy.
const ROUNDS_PER_TURN: u32 = 64;
/// The work after which a computation is given up, for the rest of the branch.
const QUOTA: u64 = 300_000;

pub(crate) struct Extended {
    follower: Follower,
    weak: Weak,
    share: BranchShare,
    marks: Vec<(offer::Mark, BranchShare)>,
}

/// How the two policies have shared this branch.
#[derive(Clone, Copy, Debug, Default)]
struct BranchShare {
    rounds: u32,
    /// The weak policy's turn lasts until it offers a split, or has matched this work.
    owed: u64,
    is_given_up: bool,
}

impl Machine {
    /// Saturates the present level, and gives its violated instances. None if the work ran out.
    /// It stops at the first negative one.
    fn finish_level(
        &mut self,
        terms: &mut Terms,
        budget: &Budget,
        limit: u64,
    ) -> Result<Option<Vec<Reason>>, Halt> {
        let first = self.memory.ready.len();
        let pause = self.run(terms, budget, limit.saturating_sub(self.memory.work))?;
        if pause == Suspension::Interrupted {
            let refutation = self.memory.ready[first..].last().filter(|_| self.memory.work < limit);
            return Ok(refutation.map(|&instance| vec![instance]));
        }
        let mut violated = Vec::new();
        for at in first..self.memory.ready.len() {
            let instance = self.memory.ready[at];
            if !self.is_satisfied(terms, instance)? {
                violated.push(instance);
            }
        }
        Ok(Some(violated))
    }
}

impl Extended {
    pub fn new(
        program: &Program,
        graph: &Graph,
        terms: &mut Terms,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let (input, forms) = ((program, graph), forms(program, graph, budget)?);
        let (mut follower, _) = compile(input, &forms, GoalMethod::TopDown, terms, budget)?;
        follower.machine.memory.held = Some(Vec::new());
        let weak = Weak::from_forms(input, &forms, GoalMethod::TopDown, terms, budget)?;
        Ok(Self { follower, weak, share: BranchShare::default(), marks: Vec::new() })
    }

    /// The violated instances of the first level that has any that can be offered as they are.
    fn first_violated(&mut self, terms: &mut Terms, budget: &Budget) -> Result<Vec<Reason>, Halt> {
        let limit = self.follower.machine.memory.work + QUOTA;
        self.follower.machine.seek_false(terms);
        loop {
            let Some(mut violated) = self.follower.machine.finish_level(terms, budget, limit)?
            else {
                self.share.is_given_up = true;
                return Ok(Vec::new());
            };
            violated.retain(|&instance| {
                !self.follower.machine.sources[instance.source as usize].has_condition
                    && self.follower.loose_variables(instance).is_empty()
            });
            if !violated.is_empty() || !self.follower.machine.open_gates(terms, budget)? {
                return Ok(violated);
            }
        }
    }

    /// Offers the Horn instances among these, or else the first split.
    fn offer_best(
        &mut self,
        violated: Vec<Reason>,
        terms: &mut Terms,
        budget: &Budget,
        offers: &mut Vec<Instance>,
    ) -> Result<(), Halt> {
        let (mut splits, before) = (Vec::new(), offers.len());
        for instance in violated {
            let instance = self.follower.ground(terms, instance, std::iter::empty())?;
            if self.follower.machine.sources[instance.source as usize].head.len() > 1 {
                splits.push(self.follower.split(terms, instance)?);
            } else {
                self.follower.offer(terms, budget, instance, offers)?;
            }
        }
        match splits.iter().min_by(|one, other| self.follower.compare(terms, one, other)) {
            Some(first) if offers.len() == before => {
                self.follower.offer(terms, budget, first.instance, offers)
            }
            _ => Ok(()),
        }
    }
}

impl Policy for Extended {
    fn governs(&self, clause: usize) -> bool {
        self.weak.governs(clause)
    }

    fn add(&mut self, predicate: usize, arguments: &[TermId], terms: &Terms) {
        self.follower.add(predicate, arguments, terms);
        self.weak.add(predicate, arguments, terms);
    }

    fn load(&self) -> Load {
        let (levels, weak) = (self.follower.load(), self.weak.load());
        Load {
            steps: levels.steps + weak.steps,
            atoms: levels.atoms + weak.atoms,
            bytes: levels.bytes + weak.bytes,
        }
    }

    fn enter_branch(&mut self) {
        if self.weak.is_waiting() {
            self.share = BranchShare { rounds: 0, owed: 0, ..self.share };
        }
        self.marks.push((self.follower.mark(), self.share));
        self.weak.enter_branch();
    }

    fn leave_branch(&mut self) {
        let (mark, share) = self.marks.pop().expect("the branch was entered");
        self.follower.restore(mark);
        self.share = share;
        self.weak.leave_branch();
    }

    fn propose(
        &mut self,
        terms: &mut Terms,
        budget: &Budget,
        offers: &mut Vec<Instance>,
    ) -> Result<Supply, Halt> {
        let BranchShare { rounds, is_given_up, .. } = self.share;
        if rounds < ROUNDS_PER_TURN && !is_given_up && !self.weak.is_waiting() {
            // With no goal yet, this only indexes the new atoms, which later rounds can keep.
            self.follower.machine.run(terms, budget, u64::MAX)?;
            let (mark, work) = (self.follower.mark(), self.follower.machine.memory.work);
            let before = offers.len();
            let violated = self.first_violated(terms, budget)?;
            self.offer_best(violated, terms, budget, offers)?;
            self.follower.restore(mark);
            self.share.rounds += 1;
            self.share.owed += self.follower.machine.memory.work - work;
            if offers.len() > before {
                return Ok(Supply::More);
            }
        }
        let work = self.weak.work();
        let supply = self.weak.propose(terms, budget, offers)?;
        self.share.owed = self.share.owed.saturating_sub(self.weak.work() - work + 1);
        if self.share.owed == 0 {
            self.share.rounds = 0;
        }
        Ok(supply)
    }
}
