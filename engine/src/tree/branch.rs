//! The state of the branch that the search is on. Every other part of the search works on it.

use super::atoms::State;
use super::candidate::{Cause, Clash, each_written};
use super::ending::{Break, Ending, Flow};
use super::ids::{AtomId, TrailIndex, span};
use super::join::Join;
use super::model::Model;
use super::plans::Plans;
use super::records::Records;
use super::waiting::Waiting;
use crate::budget::Stop;
use crate::diagnostic::{Code, Diagnostic};
use crate::proof::Instance;
use crate::term::ArithmeticFault;

/// Ids are 32 bits wide, so no store may pass this, whatever the budget allows.
const MOST_BYTES: u64 = 15 << 30;

/// An atom of the fault predicate has two arguments: a clause, and an index into this.
const FAULTS: [ArithmeticFault; 3] =
    [ArithmeticFault::Overflow, ArithmeticFault::DivisionByZero, ArithmeticFault::NotANumber];

/// What the records of a branch must be able to tell. Each needs all that the one before needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// The splits that an ending depends on.
    Splits,
    /// The clauses that a refutation uses.
    Core,
    /// The instances that it uses.
    Proof,
}

pub(super) struct Branch<'a> {
    /// The candidate and its program. It is a model once nothing is violated.
    pub model: Model<'a>,
    pub waiting: Waiting,
    pub records: Records,
    pub evidence: Evidence,
    pub join: Join,
    pub plans: Plans,
    /// How many splits lead to it.
    pub depth: usize,
    /// The events that refuted alternatives of the instance that is being fired.
    pub refuters: Vec<TrailIndex>,
}

impl<'a> Branch<'a> {
    pub fn new(model: Model<'a>, evidence: Evidence) -> Self {
        let rules = &model.rules;
        Self {
            waiting: Waiting::new(rules.strata.len()),
            records: Records::default(),
            evidence,
            join: Join::new(&rules.all, model.budget.clone()),
            plans: Plans::new(&rules.all),
            depth: 0,
            refuters: Vec::new(),
            model,
        }
    }

    /// The events and the waiting instances together.
    pub fn size(&self) -> usize {
        self.model.candidate.trail.len() + self.waiting.instances.len()
    }

    /// Derives a disjunct, or requires the atom of a `not`.
    pub fn apply(&mut self, alternative: usize, cause: Cause) -> Flow {
        for at in span(&self.waiting.alternatives[alternative].items) {
            let (item, candidate) = (&self.waiting.items[at], &mut self.model.candidate);
            let (atom, runs) = (item.atom, &self.waiting.runs[span(&item.runs)]);
            let applied = if !self.waiting.is_disjunct(alternative) {
                self.waiting.watch(atom, candidate);
                candidate.require(atom, cause)
            } else if !runs.is_empty() {
                candidate.narrow(atom, each_written(runs).enumerate(), cause)
            } else if candidate.atoms.predicate(atom) == self.model.rules.fault_predicate() {
                return Err(self.fault_error(atom).into());
            } else {
                candidate.derive(atom, cause)
            };
            self.or_clash(applied)?;
        }
        Ok(())
    }

    #[inline]
    pub fn derive(&mut self, atom: AtomId, cause: Cause) -> Flow {
        let derived = self.model.candidate.derive(atom, cause);
        self.or_clash(derived)
    }

    #[inline]
    pub fn exclude(&mut self, atom: AtomId, cause: Cause) -> Flow {
        let excluded = self.model.candidate.exclude(atom, cause);
        self.or_clash(excluded)
    }

    /// Turns a clash of the last event into the end of the branch.
    #[inline]
    pub fn or_clash(&self, result: Result<(), Clash>) -> Flow {
        result.map_err(|Clash| {
            let last = self.model.candidate.end() - 1;
            let event = self.model.candidate.trail[last as usize];
            Break::Ended(Ending::Clash(event.atom, [last, event.previous.position()]))
        })
    }

    #[inline]
    pub fn state(&self, atom: AtomId) -> State {
        self.model.candidate.atoms.state(atom)
    }

    /// The atom that stands for a fault in this clause. Deriving it is an error.
    pub fn fault_atom(&mut self, clause: usize, fault: ArithmeticFault) -> AtomId {
        let kind = FAULTS.iter().position(|&known| known == fault).unwrap_or_default();
        let candidate = &mut self.model.candidate;
        let arguments = [clause, kind].map(|number| candidate.terms.integer(number as i64));
        candidate.atoms.intern(self.model.rules.fault_predicate(), &arguments)
    }

    fn fault_error(&self, atom: AtomId) -> Diagnostic {
        let number = |at| self.model.terms().as_integer(self.model.arguments(atom)[at]);
        let [clause, kind] = [0usize, 1].map(|at| number(at).unwrap_or_default() as usize);
        Diagnostic::new(
            Code::Arithmetic,
            self.model.clauses()[clause].span,
            FAULTS[kind].to_string(),
        )
        .with_help("add a test to the antecedent that keeps such values out")
    }

    /// The record of the instance that is the cause, if an instance is.
    pub fn record_of(&self, cause: Cause) -> Option<u32> {
        match cause {
            Cause::Record(record) => Some(record),
            Cause::Waiting(instance) => Some(self.waiting.instances[instance as usize].record),
            Cause::Fact(_) | Cause::Event(_) | Cause::Decision | Cause::Given => None,
        }
    }

    /// The cause as a proof states it.
    pub fn instance(&self, cause: Cause) -> Option<Instance> {
        debug_assert_eq!(self.evidence, Evidence::Proof, "no bindings are recorded otherwise");
        if let Cause::Fact(clause) = cause {
            return Some(Instance { clause: clause as usize, bindings: Box::default() });
        }
        let record = self.record_of(cause)?;
        let rule = &self.model.rules.all[self.records.rule(record)];
        let bindings = self.records.bindings(self.records.bindings_of(record), rule.named);
        Some(Instance { clause: rule.clause, bindings })
    }

    /// Counts one step. `bytes` says how much the caller holds beside the branch.
    #[inline]
    pub fn tick(&mut self, bytes: impl FnOnce() -> usize) -> Result<(), Stop> {
        self.join.steps += 1;
        let mut total = 0;
        self.join.budget.tick_holding(|| {
            total = self.bytes() + bytes();
            total
        })?;
        if total as u64 > MOST_BYTES { Err(Stop::Memory) } else { Ok(()) }
    }

    pub fn bytes(&self) -> usize {
        self.model.candidate.bytes()
            + self.waiting.bytes()
            + self.records.bytes()
            + self.plans.bytes()
    }
}
