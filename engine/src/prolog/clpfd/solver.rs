//! The store: a domain for each variable, and the propagators that narrow them to a fixpoint.
//!
//! Each change is on a trail. The machine keeps the trail's length where backtracking restores it,
//! and has the store rewound to that length before it is used.
//!
//! A propagator may leave values that are in no solution, but it runs once all its variables are
//! fixed, and fails then unless its constraint holds.

use std::collections::VecDeque;
use std::rc::Rc;

use super::bound::Bound;
use super::domain::{Domain, Interval};
use super::propagator::{Propagator, Status};
use crate::budget::{Budget, Stop};

pub type Variable = usize;
pub type PropagatorId = usize;

/// `X #> Y, Y #> X, X #> 0` would raise both bounds for ever. So in one round of propagation, a
/// domain that stays infinite wakes its propagators only this often.
const MOST_INFINITE_WAKES: u32 = 8;
/// No integer is longer. An operation on one takes a moment, so a time limit is still kept.
pub const MOST_BITS: u64 = 1 << 22;

#[derive(Clone, Copy, Debug)]
pub enum Interruption {
    /// The constraints have no solution.
    Inconsistent,
    TooLarge,
    Stopped(Stop),
}

pub type Propagated<T = ()> = Result<T, Interruption>;

#[derive(Debug, Default)]
struct VariableState {
    domain: Domain,
    /// The variable that stands for this one, since they were unified.
    alias: Option<Variable>,
    watchers: Vec<PropagatorId>,
    /// The round in which the domain was last put on the trail, and its changes since.
    round: u64,
    changes: u32,
}

#[derive(Debug)]
struct PropagatorState {
    propagator: Rc<Propagator>,
    waits_for_values: bool,
    is_active: bool,
    is_queued: bool,
    /// The number of the goal that it was made for.
    goal: usize,
}

#[derive(Debug)]
enum Change {
    NewVariable,
    NewPropagator,
    NewWatcher(Variable),
    Narrowed(Variable, Domain),
    Aliased(Variable),
    Retired(PropagatorId),
}

#[derive(Debug, Default)]
pub struct Solver {
    variables: Vec<VariableState>,
    propagators: Vec<PropagatorState>,
    trail: Vec<Change>,
    /// The costly propagators wait in the second, until the others have done what they can.
    queues: [VecDeque<PropagatorId>; 2],
    round: u64,
    /// The variables that have got a value in this round.
    pub fixed: Vec<Variable>,
    /// The number of the goal that is being posted.
    goal: usize,
    /// What the domains on the trail, and the propagators, hold besides.
    extra_bytes: usize,
}

fn extra_bytes(domain: &Domain) -> usize {
    size_of_val(domain.intervals()) + (domain.low().bits() + domain.high().bits()) as usize / 8
}

impl Solver {
    pub fn height(&self) -> usize {
        self.trail.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.trail[..])
            + size_of_val(&self.variables[..])
            + size_of_val(&self.propagators[..])
            + self.extra_bytes
    }

    /// Goes back to an earlier height, and starts a round.
    pub fn rewind(&mut self, height: usize) {
        for id in self.queues.iter_mut().flat_map(|queue| queue.drain(..)) {
            self.propagators[id].is_queued = false;
        }
        self.fixed.clear();
        self.round += 1;
        for change in self.trail.drain(height..).rev() {
            match change {
                Change::NewVariable => _ = self.variables.pop(),
                Change::NewPropagator => {
                    let gone = self.propagators.pop();
                    self.extra_bytes -= gone.map_or(0, |state| state.propagator.bytes());
                }
                Change::NewWatcher(variable) => _ = self.variables[variable].watchers.pop(),
                Change::Narrowed(variable, old) => {
                    self.extra_bytes -= extra_bytes(&old);
                    self.variables[variable].domain = old;
                }
                Change::Aliased(variable) => self.variables[variable].alias = None,
                Change::Retired(id) => self.propagators[id].is_active = true,
            }
        }
    }

    pub fn variable(&mut self, domain: Domain) -> Variable {
        self.trail.push(Change::NewVariable);
        self.variables.push(VariableState { domain, ..VariableState::default() });
        self.variables.len() - 1
    }

    #[inline]
    pub fn representative(&self, mut variable: Variable) -> Variable {
        while let Some(other) = self.variables[variable].alias {
            variable = other;
        }
        variable
    }

    #[inline]
    pub fn domain(&self, variable: Variable) -> &Domain {
        &self.variables[self.representative(variable)].domain
    }

    #[inline]
    pub fn value(&self, variable: Variable) -> Option<&Bound> {
        self.domain(variable).value()
    }

    /// The goal of each propagator that waits for the variable.
    pub fn pending_goals(&self, variable: Variable) -> impl Iterator<Item = usize> {
        let watchers = self.variables[self.representative(variable)].watchers.iter();
        let states = watchers.map(|&id| &self.propagators[id]);
        states.filter(|state| state.is_active).map(|state| state.goal)
    }

    /// Gives a number to the goal whose propagators are added next.
    pub fn start_goal(&mut self) -> usize {
        self.goal = self.propagators.len();
        self.goal
    }

    pub fn has_propagators_since(&self, goal: usize) -> bool {
        self.propagators.len() > goal
    }

    pub fn add(&mut self, propagator: Propagator) {
        let id = self.propagators.len();
        self.trail.push(Change::NewPropagator);
        self.extra_bytes += propagator.bytes();
        propagator.watched().into_iter().for_each(|variable| self.watch(variable, id));
        self.propagators.push(PropagatorState {
            waits_for_values: propagator.waits_for_values(),
            propagator: Rc::new(propagator),
            is_active: true,
            is_queued: false,
            goal: self.goal,
        });
        self.enqueue(id);
    }

    fn watch(&mut self, variable: Variable, id: PropagatorId) {
        let variable = self.representative(variable);
        self.variables[variable].watchers.push(id);
        self.trail.push(Change::NewWatcher(variable));
    }

    fn enqueue(&mut self, id: PropagatorId) {
        let state = &mut self.propagators[id];
        if state.is_active && !std::mem::replace(&mut state.is_queued, true) {
            self.queues[usize::from(state.propagator.is_costly())].push_back(id);
        }
    }

    fn retire(&mut self, id: PropagatorId) {
        self.propagators[id].is_active = false;
        self.trail.push(Change::Retired(id));
    }

    /// Makes the two one variable.
    pub fn merge(&mut self, one: Variable, other: Variable) -> Propagated {
        let (one, other) = (self.representative(one), self.representative(other));
        let (kept, gone) = (one.min(other), one.max(other));
        if kept == gone {
            return Ok(());
        }
        self.restrict(kept, &self.domain(gone).clone())?;
        self.variables[gone].alias = Some(kept);
        self.trail.push(Change::Aliased(gone));
        for id in self.variables[gone].watchers.clone() {
            let state = &self.propagators[id];
            if !state.is_active {
                continue;
            }
            match state.propagator.rewritten(self) {
                Some(rewritten) => {
                    self.goal = state.goal;
                    self.retire(id);
                    self.add(rewritten);
                }
                None => {
                    self.watch(kept, id);
                    self.enqueue(id);
                }
            }
        }
        Ok(())
    }

    pub fn restrict(&mut self, variable: Variable, allowed: &Domain) -> Propagated {
        let old = self.domain(variable);
        let new = old.intersection(allowed);
        if new == *old { Ok(()) } else { self.narrow(variable, new) }
    }

    pub fn restrict_to_range(&mut self, variable: Variable, (low, high): Interval) -> Propagated {
        let old = self.domain(variable);
        if low <= *old.low() && *old.high() <= high {
            return Ok(());
        }
        self.narrow(variable, old.intersection(&Domain::range(low, high)))
    }

    pub fn fix(&mut self, variable: Variable, value: Bound) -> Propagated {
        self.restrict_to_range(variable, (value.clone(), value))
    }

    pub fn remove(&mut self, variable: Variable, value: &Bound) -> Propagated {
        let old = self.domain(variable);
        if old.contains(value) { self.narrow(variable, old.without(value)) } else { Ok(()) }
    }

    fn narrow(&mut self, variable: Variable, new: Domain) -> Propagated {
        if new.is_empty() {
            return Err(Interruption::Inconsistent);
        } else if new.low().bits().max(new.high().bits()) > MOST_BITS {
            return Err(Interruption::TooLarge);
        }
        let variable = self.representative(variable);
        let (is_fixed, is_finite) = (new.value().is_some(), new.is_finite());
        let state = &mut self.variables[variable];
        let old = std::mem::replace(&mut state.domain, new);
        if state.round != self.round {
            (state.round, state.changes) = (self.round, 0);
            self.extra_bytes += extra_bytes(&old);
            self.trail.push(Change::Narrowed(variable, old));
        }
        state.changes = state.changes.saturating_add(1);
        if !is_finite && state.changes > MOST_INFINITE_WAKES {
            return Ok(());
        } else if is_fixed {
            self.fixed.push(variable);
        }
        for at in 0..self.variables[variable].watchers.len() {
            let id = self.variables[variable].watchers[at];
            if is_fixed || !self.propagators[id].waits_for_values {
                self.enqueue(id);
            }
        }
        Ok(())
    }

    pub fn propagate(&mut self, budget: &Budget) -> Propagated {
        while let Some(id) = self.queues.iter_mut().find_map(VecDeque::pop_front) {
            let state = &mut self.propagators[id];
            state.is_queued = false;
            if !state.is_active {
                continue;
            }
            let propagator = Rc::clone(&state.propagator);
            budget.tick_holding(|| self.bytes()).map_err(Interruption::Stopped)?;
            if propagator.run(self)? == Status::Entailed {
                self.retire(id);
            }
        }
        Ok(())
    }
}
