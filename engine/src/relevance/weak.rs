//! The policy of weak SATCHMORE and of magic sets: offer only relevant instances.
//!
//! The machine's memory grows along a branch and is cut back on leaving it. Horn instances are
//! offered as they come. A split is chosen once nothing else is left, or once the machine has had a
//! long turn, and the oldest violated one goes first. That makes the policy fair.

use super::compile::Compiler;
use super::conditions::forms;
use super::items::Reason;
use super::machine::{Machine, Suspension, unbound_at};
use super::offer::{self, Follower, SplitInstance};
use super::rule::Relation;
use crate::budget::{Budget, Halt, Stop};
use crate::program::{Clause, Graph, LiteralKind, Program, Term};
use crate::proof::Instance;
use crate::source::{Location, Sources, Span};
use crate::term::{Comparison, TermId, Terms};
use crate::transform::magic::{Form, Plain, test_cone};
use crate::tree::{Load, Policy, Supply};

/// The work between two returns to the search.
const SLICE: u64 = 20_000;
/// Where Horn clauses may go on for ever: the work after which a split has its turn. Once that has
/// happened on a branch they probably do, so later turns are shorter, though they grow.
const FIRST_HORN_WORK: u64 = 150_000;
const LATER_HORN_WORK: u64 = 2_000;
/// An instance whose consequent has variables is grounded at once if it has no more ground
/// instances than this, and otherwise a few at each split.
const MAX_AT_ONCE: u64 = 4096;
const PER_TURN: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GoalMethod {
    /// Solve the backward set top-down.
    TopDown,
    /// Saturate the magic sets.
    Magic,
    /// Solve every Horn clause top-down, and leave the choice of splits to the search.
    Quickest,
}

pub(crate) struct Weak {
    follower: Follower,
    method: GoalMethod,
    governed: Vec<bool>,
    may_run_for_ever: bool,
    sources: Sources,
    splits: Vec<SplitInstance>,
    /// Instances with variables in the consequent, and how many ground ones each has given.
    open: Vec<(Reason, u64)>,
    progress: QueueEnds,
    /// The split that was offered last, until the search has acted on it.
    awaited: Option<Reason>,
    marks: Vec<(offer::Mark, QueueEnds, usize)>,
}

/// How far each queue has been dealt with on this branch.
#[derive(Clone, Copy, Debug, Default)]
struct QueueEnds {
    ready: usize,
    sorted_splits: usize,
    satisfied_splits: usize,
    open: usize,
    shown_items: usize,
    work_since_split: u64,
    forced_splits: u64,
    /// A clause whose variable has ranged over a universe that may lack some numbers.
    gap: Option<Span>,
}

/// Compiles the clauses that no condition and no `not` depends on, and says which those are.
pub(super) fn compile(
    (program, graph): (&Program, &Graph),
    forms: &[Form],
    method: GoalMethod,
    terms: &mut Terms,
    budget: &Budget,
) -> Result<(Follower, Vec<bool>), Stop> {
    let serves_test = test_cone(graph, program.clauses.iter());
    let governed: Vec<bool> = program.clauses.iter().map(|it| !serves_test(it)).collect();
    let plain = (method == GoalMethod::Magic).then(|| Plain::new(program));
    let mut machine = Machine::default();
    let mut compiler = Compiler::new((program, graph), &mut machine, terms, budget);
    for (at, form) in forms.iter().enumerate() {
        match &plain {
            _ if governed.get(form.index) == Some(&false) => {}
            Some(plain) => compiler.magic(at, form, plain)?,
            None => {
                let is_horn =
                    program.clauses.get(form.index).and_then(Clause::single_head).is_some();
                let is_backward =
                    form.clause.is_backward() || is_horn && method == GoalMethod::Quickest;
                compiler.top_down(at, form, is_backward)?;
            }
        }
    }
    Ok((Follower::new(program, graph, machine, terms), governed))
}

fn may_recur_with_new_terms(clause: &Clause, graph: &Graph) -> bool {
    let mut heads = clause.head_atoms().filter_map(|atom| graph.number(&atom.predicate()));
    if !heads.any(|head| graph.component(head).is_recursive) {
        return false;
    }
    let builds = |term: &Term| term.as_variable().is_none() && !term.is_ground();
    let mut makes = clause.body.iter().any(|literal| match &literal.kind {
        LiteralKind::Compare(Comparison::Equal, sides) => sides.iter().any(builds),
        kind => matches!(kind, LiteralKind::Successor(_)),
    });
    clause.visit_atoms(&mut |atom| makes |= atom.arguments.iter().any(builds));
    makes
}

impl Weak {
    pub fn new(
        program: &Program,
        graph: &Graph,
        method: GoalMethod,
        terms: &mut Terms,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        Self::from_forms((program, graph), &forms(program, graph, budget)?, method, terms, budget)
    }

    pub(super) fn from_forms(
        (program, graph): (&Program, &Graph),
        forms: &[Form],
        method: GoalMethod,
        terms: &mut Terms,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let (mut follower, governed) = compile((program, graph), forms, method, terms, budget)?;
        follower.machine.seek_false(terms);
        Ok(Self {
            may_run_for_ever: forms
                .iter()
                .any(|form| may_recur_with_new_terms(&form.clause, graph)),
            follower,
            method,
            governed,
            sources: program.sources.clone(),
            splits: Vec::new(),
            open: Vec::new(),
            progress: QueueEnds::default(),
            awaited: None,
            marks: Vec::new(),
        })
    }

    pub(super) fn work(&self) -> u64 {
        self.follower.machine.memory.work
    }

    /// Whether the last offer was a split that the search has yet to make.
    pub(super) fn is_waiting(&self) -> bool {
        self.awaited.is_some()
    }

    /// Offers an instance whose antecedent holds, or queues it.
    fn take_up(&mut self, instance: Reason, turn: &mut Proposal) -> Result<(), Halt> {
        if self.follower.machine.is_satisfied(turn.terms, instance)? {
            return Ok(());
        }
        match self.follower.universe.tuples(self.follower.loose_variables(instance).len()) {
            Some(count @ ..=MAX_AT_ONCE) => self.take_up_ground(instance, 0..count, turn),
            _ => {
                self.open.push((instance, 0));
                Ok(())
            }
        }
    }

    fn take_up_ground(
        &mut self,
        instance: Reason,
        tuples: std::ops::Range<u64>,
        turn: &mut Proposal,
    ) -> Result<(), Halt> {
        let loose = self.follower.loose_variables(instance);
        let source = &self.follower.machine.sources[instance.source as usize];
        let is_split = source.head.len() > 1 && !source.has_condition;
        if self.follower.universe.has_gap && !loose.is_empty() {
            self.progress.gap = Some(source.span);
        }
        for number in tuples {
            turn.budget.tick_holding(|| self.load().bytes)?;
            let values = self.follower.universe.tuple(turn.terms, loose.len(), number);
            let values = loose.iter().copied().zip(values);
            let ground = self.follower.ground(turn.terms, instance, values)?;
            if is_split {
                self.splits.push(self.follower.split(turn.terms, ground)?);
            }
            if !is_split || self.method == GoalMethod::Quickest {
                self.follower.offer(turn.terms, turn.budget, ground, turn.offers)?;
            }
        }
        Ok(())
    }

    /// Gives the next open instance its turn.
    fn ground_some(&mut self, turn: &mut Proposal) -> Result<(), Halt> {
        while let Some(&(instance, done)) = self.open.get(self.progress.open) {
            self.progress.open += 1;
            if !self.follower.machine.is_satisfied(turn.terms, instance)? {
                let all =
                    self.follower.universe.tuples(self.follower.loose_variables(instance).len());
                let end = (done + PER_TURN).min(all.unwrap_or(u64::MAX));
                if Some(end) != all {
                    self.open.push((instance, end));
                }
                return self.take_up_ground(instance, done..end, turn);
            }
        }
        Ok(())
    }

    /// Offers the first violated split, if there is one.
    fn choose(&mut self, turn: &mut Proposal) -> Result<(), Halt> {
        let Self { follower, splits, progress, .. } = self;
        splits[progress.sorted_splits..]
            .sort_by(|one, other| follower.compare(turn.terms, one, other));
        progress.sorted_splits = splits.len();
        while let Some(&SplitInstance { instance, .. }) = splits.get(progress.satisfied_splits) {
            turn.budget.tick()?;
            if !follower.machine.is_satisfied(turn.terms, instance)? {
                self.awaited = Some(instance);
                return follower.offer(turn.terms, turn.budget, instance, turn.offers);
            }
            progress.satisfied_splits += 1;
        }
        Ok(())
    }

    /// Offers the ground atoms that the backward set has derived, so that a model shows them.
    fn show_atoms(&mut self, turn: &mut Proposal) -> Result<(), Halt> {
        while let Some(&item) =
            self.follower.machine.memory.items.all().get(self.progress.shown_items)
        {
            self.progress.shown_items += 1;
            let is_ground = self.follower.machine.memory.literals.variables(item.key.literal) == 0;
            if is_ground && matches!(item.key.relation, Relation::Atom(_)) {
                self.follower.offer_atom(turn.terms, turn.budget, item.key, turn.offers)?;
            }
        }
        Ok(())
    }

    /// Why some relevant instance may have been missed on this branch.
    fn doubt(&self) -> Option<String> {
        let gap = self.progress.gap.map(|span| {
            let Location { file, line, .. } = self.sources.location(span);
            format!("a variable of the clause at {file}:{line} stands for any number")
        });
        self.follower.machine.memory.stuck.map(|span| unbound_at(&self.sources, span)).or(gap)
    }

    /// The work that is left before a split must have its turn.
    fn patience(&self) -> u64 {
        let whole = match self.progress.forced_splits {
            _ if !self.may_run_for_ever => u64::MAX,
            0 => FIRST_HORN_WORK,
            forced => forced * LATER_HORN_WORK,
        };
        whole.saturating_sub(self.progress.work_since_split)
    }

    /// Runs the machine for a while, and says whether it has more to do.
    fn saturate(&mut self, turn: &mut Proposal) -> Result<bool, Halt> {
        let (before, quota) = (self.work(), SLICE.min(self.patience()));
        let pause = self.follower.machine.run(turn.terms, turn.budget, quota)?;
        self.progress.work_since_split += self.work() - before;
        while let Some(&instance) = self.follower.machine.memory.ready.get(self.progress.ready) {
            self.progress.ready += 1;
            self.take_up(instance, turn)?;
        }
        Ok(pause == Suspension::Interrupted)
    }
}

struct Proposal<'a> {
    terms: &'a mut Terms,
    budget: &'a Budget,
    offers: &'a mut Vec<Instance>,
}

impl Policy for Weak {
    fn governs(&self, clause: usize) -> bool {
        self.governed[clause]
    }

    fn add(&mut self, predicate: usize, arguments: &[TermId], terms: &Terms) {
        self.follower.add(predicate, arguments, terms);
    }

    fn load(&self) -> Load {
        let load = self.follower.load();
        Load { bytes: load.bytes + 2 * size_of_val(&self.splits[..]), ..load }
    }

    fn enter_branch(&mut self) {
        self.awaited = None;
        self.progress.sorted_splits = self.splits.len();
        self.marks.push((self.follower.mark(), self.progress, self.open.len()));
    }

    fn leave_branch(&mut self) {
        let (mark, progress, open) = self.marks.pop().expect("the branch was entered");
        self.follower.restore(mark);
        self.splits.truncate(progress.sorted_splits);
        self.open.truncate(open);
        (self.progress, self.awaited) = (progress, None);
    }

    fn propose(
        &mut self,
        terms: &mut Terms,
        budget: &Budget,
        offers: &mut Vec<Instance>,
    ) -> Result<Supply, Halt> {
        let before = offers.len();
        let turn = &mut Proposal { terms, budget, offers };
        if let Some(instance) = self.awaited {
            if !self.follower.machine.is_satisfied(turn.terms, instance)? {
                self.follower.offer(turn.terms, budget, instance, turn.offers)?;
                return Ok(Supply::More);
            }
            self.awaited = None;
        }
        if self.patience() == 0 {
            self.progress.forced_splits += 1;
        } else if self.saturate(turn)? || turn.offers.len() > before {
            return Ok(Supply::More);
        } else {
            self.progress.work_since_split = 0;
        }
        let is_saturated = std::mem::take(&mut self.progress.work_since_split) == 0;
        self.ground_some(turn)?;
        // A run that may have missed an instance must know whether a split is left before it gives up.
        if self.method != GoalMethod::Quickest || self.doubt().is_some() {
            self.choose(turn)?;
        }
        if !is_saturated || turn.offers.len() > before || self.progress.open < self.open.len() {
            return Ok(Supply::More);
        }
        self.show_atoms(turn)?;
        match self.doubt() {
            _ if turn.offers.len() > before => Ok(Supply::More),
            Some(reason) => Err(Halt::Undecided(reason)),
            None => Ok(Supply::Exhausted),
        }
    }
}
