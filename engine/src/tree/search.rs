//! The main loop: extend the candidate until it is a model or closes, then take the next branch.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::atoms::{AtomId, Position};
use super::blame::Blame;
use super::candidate::{Candidate, Cause, Clash};
use super::horizon::Horizon;
use super::instantiate::GroundClauses;
use super::join::Join;
use super::memo::Memo;
use super::plans::Plans;
use super::policy::{Load, Policy, Supply};
use super::records::Records;
use super::retrace::Guide;
use super::rules::Rules;
use super::share::Route;
use super::split::Frame;
use super::support::Supports;
use super::trace::Trace;
use super::waiting::Waiting;
use crate::budget::{Budget, Halt, Stop};
use crate::program::{Clause, Graph, Program};
use crate::term::{TermId, Terms};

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
    /// Write a ground program of all that could be derived, and search nothing.
    pub instantiate: bool,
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
    /// The steps are used up. Run again to go on.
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

/// How a branch ended.
#[derive(Debug)]
pub(super) enum Ending {
    /// The instance has no alternative left.
    Violated(Cause),
    /// These two events disagree about the atom.
    Clash(AtomId, [Position; 2]),
    Unsupported(AtomId, Vec<Position>),
    /// The candidate is still a model of its reduct without these atoms.
    Unstable(Vec<AtomId>),
    /// The branch is a model, or repeats one.
    Model,
    /// It has passed the horizon, and this event is taken to be why.
    Cut(Position),
}

/// Why extending the candidate stopped.
#[derive(Debug)]
pub(super) enum Break {
    Ended(Ending),
    Halted(Halt),
}

impl<T: Into<Halt>> From<T> for Break {
    fn from(halt: T) -> Self {
        Break::Halted(halt.into())
    }
}

pub(super) type Flow<T = ()> = Result<T, Break>;

#[derive(Debug)]
enum Phase {
    Unstarted,
    Extending,
    Ended(Ending),
    Exhausted,
}

/// Ids are 32 bits wide, so no store may pass this, whatever the budget allows.
const MOST_BYTES: u64 = 15 << 30;

/// How often in a row a policy may add atoms while a split waits.
const MOST_PROPOSALS: u32 = 256;

/// A search for the stable models of a prepared program whose clauses are range restricted.
pub(crate) struct Search<'a> {
    pub(super) program: Cow<'a, Program>,
    pub(super) inserted: Vec<AtomId>,
    pub(super) rules: Rc<Rules>,
    pub(super) options: Options,
    pub(super) policy: Option<Box<dyn Policy + 'a>>,
    pub(super) candidate: Candidate,
    pub(super) waiting: Waiting,
    pub(super) records: Records,
    pub(super) join: Join,
    pub(super) plans: Plans,
    pub(super) memo: Memo,
    /// The way down to the part of a shared tree that it is to search, until it is there.
    pub(super) route: Route,
    /// The model that every split is to lead to, if there is one.
    pub(super) guide: Option<Guide>,
    /// For each rule, the empty predicates and open gates that keep it from being matched.
    pub(super) blockers: Vec<u32>,
    /// For a rule with a long antecedent, the goal that it last lacked.
    pub(super) watches: FxHashMap<usize, usize>,
    /// The events before this have reached the waiting instances.
    pub(super) settled: usize,
    /// The events before this have been matched against the rules.
    pub(super) matched: usize,
    /// The components that must be closed are so, up to this one.
    pub(super) first_open: usize,
    /// The events that refuted alternatives of the instance that is being drafted.
    pub(super) refuters: Vec<Position>,
    pub(super) supports: Supports,
    pub(super) frames: Vec<Frame>,
    /// The frames whose other alternatives may yet come to hold.
    pub(super) doubts: Vec<usize>,
    pub(super) blame: Blame,
    pub(super) trace: Trace,
    pub(super) ground: GroundClauses,
    /// None if the search is sure to end.
    pub(super) horizon: Option<Horizon>,
    /// Derived atoms that the reported model does without, in order.
    pub(super) spare: Vec<AtomId>,
    pub(super) counts: Counts,
    phase: Phase,
    proposals: u32,
}

impl<'a> Search<'a> {
    pub fn with_terms(
        program: &'a Program,
        terms: Terms,
        options: Options,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        Self::build(Cow::Borrowed(program), terms, options, budget)
    }

    pub(super) fn build(
        program: Cow<'a, Program>,
        terms: Terms,
        options: Options,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let (rules, candidate) = Rules::compile(&program, terms, options.instantiate, budget)?;
        let mut blockers = Vec::from_iter(rules.all.iter().map(|rule| rule.gates.len() as u32));
        for trigger in rules.triggers.iter().flat_map(|triggers| &triggers.general) {
            blockers[trigger.rule] += u32::from(trigger.blocks);
        }
        let variables = rules.all.iter().map(|rule| rule.variables).max().unwrap_or(0);
        Ok(Self {
            program,
            options: Options { core: options.core || options.tree, ..options },
            inserted: Vec::new(),
            policy: None,
            candidate,
            waiting: Waiting::new(rules.strata.len()),
            records: Records::default(),
            join: Join::new(variables, budget.clone()),
            plans: Plans::new(&rules.all),
            memo: Memo::default(),
            route: Route::default(),
            guide: None,
            blockers,
            watches: FxHashMap::default(),
            settled: 0,
            matched: 0,
            first_open: 0,
            refuters: Vec::new(),
            supports: Supports::default(),
            frames: Vec::new(),
            doubts: Vec::new(),
            blame: Blame::default(),
            trace: Trace::default(),
            ground: GroundClauses::default(),
            horizon: rules.all.iter().any(|rule| rule.grows).then(Horizon::default),
            spare: Vec::new(),
            counts: Counts::default(),
            phase: Phase::Unstarted,
            proposals: 0,
            rules: Rc::new(rules),
        })
    }

    /// Lets a policy choose the instances of the clauses that it governs. Call it before running.
    pub fn steer<E>(
        &mut self,
        make: impl FnOnce(&Graph, &mut Terms) -> Result<Box<dyn Policy + 'a>, E>,
    ) -> Result<(), E> {
        let policy = make(&self.rules.graph, &mut self.candidate.terms)?;
        let mut grows = false;
        for (rule, blockers) in self.rules.all.iter().zip(&mut self.blockers) {
            *blockers += u32::from(policy.governs(rule.clause));
            grows |= rule.grows && !policy.governs(rule.clause);
        }
        self.horizon.take_if(|_| !grows);
        self.policy = Some(policy);
        Ok(())
    }

    /// Adds a fact before the search has split or closed anything, even if it has found its model.
    pub fn insert(&mut self, predicate: usize, arguments: &[TermId]) {
        let atom = self.candidate.atoms.intern(predicate, arguments);
        self.inserted.push(atom);
        match (self.candidate.derive(atom, Cause::Given), &self.phase) {
            (Err(Clash), _) => self.phase = Phase::Ended(self.clash()),
            (Ok(()), Phase::Ended(Ending::Model)) => self.phase = Phase::Extending,
            (Ok(()), _) => {}
        }
    }

    /// Takes about `steps` more elementary steps at most. A halted search cannot go on.
    pub fn run(&mut self, steps: u64) -> Result<Found, Halt> {
        let until = self.join.steps.saturating_add(steps);
        loop {
            let flow = match std::mem::replace(&mut self.phase, Phase::Extending) {
                Phase::Unstarted => self.start(),
                Phase::Extending if self.join.steps >= until => return Ok(Found::Paused),
                Phase::Extending => match self.extend(until) {
                    Ok(true) => {
                        self.counts.leaves += 1;
                        self.phase = Phase::Ended(Ending::Model);
                        return Ok(Found::Model);
                    }
                    flow => flow.map(drop),
                },
                Phase::Ended(ending) => self.backtrack(ending).map(|goes_on| {
                    self.phase = if goes_on { Phase::Extending } else { Phase::Exhausted };
                }),
                Phase::Exhausted => {
                    self.phase = Phase::Exhausted;
                    return Ok(Found::Exhausted);
                }
            };
            match flow {
                Ok(()) => {}
                Err(Break::Ended(ending)) => self.phase = Phase::Ended(ending),
                Err(Break::Halted(halt)) => return Err(halt),
            }
        }
    }

    /// After the search has come back to the root, lets it go down again.
    pub(super) fn reopen(&mut self) {
        if matches!(self.phase, Phase::Exhausted) {
            self.phase = Phase::Extending;
        }
    }

    /// Makes one move, and says whether the candidate is a model.
    fn extend(&mut self, until: u64) -> Flow<bool> {
        self.tick()?;
        if !self.propagate(until)? || self.close_components()? {
            return Ok(false);
        }
        self.check_supports()?;
        let (has_added, supply) = self.take_offers()?;
        self.proposals += 1;
        if has_added && self.proposals < MOST_PROPOSALS {
            return Ok(false);
        }
        if has_added {
            self.propagate(u64::MAX)?;
        }
        self.proposals = 0;
        if self.watch_horizon()? {
            return Ok(false);
        }
        if let Some(choice) = self.choose() {
            if self.options.depth == Some(self.frames.len()) {
                return Ok(true);
            }
            self.split(choice)?;
        } else if !self.grow()? && !has_added && supply == Supply::Exhausted {
            self.accept()?;
            return Ok(true);
        }
        Ok(false)
    }

    /// The ending that the last event has brought about.
    pub(super) fn clash(&self) -> Ending {
        let position = self.candidate.end() - 1;
        let event = self.candidate.trail[position as usize];
        Ending::Clash(event.atom, [position, event.previous.position()])
    }

    #[inline]
    pub(super) fn or_clash(&self, result: Result<(), Clash>) -> Flow {
        result.map_err(|Clash| Break::Ended(self.clash()))
    }

    #[inline]
    pub(super) fn tick(&mut self) -> Result<(), Stop> {
        self.join.steps += 1;
        let mut bytes = 0;
        self.join.budget.tick_holding(|| {
            bytes = self.bytes();
            bytes
        })?;
        if bytes as u64 > MOST_BYTES { Err(Stop::Memory) } else { Ok(()) }
    }

    pub fn bytes(&self) -> usize {
        self.candidate.bytes()
            + self.waiting.bytes()
            + self.records.bytes()
            + self.plans.bytes()
            + self.memo.bytes()
            + self.trace.bytes()
            + self.policy_load().bytes
            + self.ground.bytes()
            + size_of_val(&self.frames[..])
    }

    pub fn counts(&self) -> Counts {
        Counts { atoms: self.candidate.derivations + self.policy_load().atoms, ..self.counts }
    }

    fn policy_load(&self) -> Load {
        self.policy.as_ref().map(|policy| policy.load()).unwrap_or_default()
    }

    /// Whether no rule can build ever larger terms.
    pub fn must_end(&self) -> bool {
        self.horizon.is_none()
    }

    /// Whether the program has no `not` and no condition.
    pub fn is_monotone(&self) -> bool {
        self.rules.to_close.is_empty()
    }

    pub fn clauses(&self) -> &[Clause] {
        &self.program.clauses
    }

    pub fn graph(&self) -> &Graph {
        &self.rules.graph
    }

    pub fn terms(&self) -> &Terms {
        &self.candidate.terms
    }

    pub fn terms_mut(&mut self) -> &mut Terms {
        &mut self.candidate.terms
    }
}
