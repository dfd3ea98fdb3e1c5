//! Model extension: draws all the consequences that need no split, and takes them back.
//!
//! Each event is first *settled*, which updates the waiting instances that name its atom, and then
//! *matched* against the rules. This always ends, since the instances of growing rules wait.

use super::atoms::State;
use super::branch::Branch;
use super::candidate::{Cause, Change, Truth};
use super::ending::{Break, Ending, Flow};
use super::ids::{AtomId, NONE};
use super::matcher::RuleMatcher;
use super::policy::Supply;
use super::rules::Rules;
use super::support::Supports;
use super::waiting::{self, Item};

/// The state of a branch to come back to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Checkpoint {
    /// The length of the trail.
    pub trail: usize,
    /// The [size](Branch::size) of the branch.
    pub size: usize,
    depth: usize,
    records: usize,
    subsets: usize,
    waiting: waiting::Mark,
    first_open: usize,
}

pub(super) struct Extender<'a> {
    pub matcher: RuleMatcher<'a>,
    supports: Supports,
    /// The events before this have been settled.
    settled: usize,
    /// The components that must be closed are so, up to this one.
    first_open: usize,
}

impl Extender<'_> {
    pub fn new(branch: &Branch) -> Self {
        let (matcher, supports) = (RuleMatcher::new(branch), Supports::default());
        Self { matcher, supports, settled: 0, first_open: 0 }
    }

    /// Says whether nothing more follows. If so, it has not been paused at `until` steps.
    #[inline]
    pub fn saturate(&mut self, branch: &mut Branch, until: u64) -> Flow<bool> {
        if !self.propagate(branch, until)? || self.close_components(branch)? {
            return Ok(false);
        }
        self.supports.check(branch)?;
        Ok(true)
    }

    /// Settles and matches every event, and says whether it finished before `until` steps.
    pub fn propagate(&mut self, branch: &mut Branch, until: u64) -> Flow<bool> {
        let rules = branch.model.rules.clone();
        while self.matcher.matched < branch.model.candidate.trail.len() {
            while let Some(&event) = branch.model.candidate.trail.get(self.settled) {
                self.settled += 1;
                if event.change != Change::Closed {
                    self.settle(branch, event.atom)?;
                }
            }
            if branch.join.steps >= until {
                return Ok(false);
            }
            let event = branch.model.candidate.trail[self.matcher.matched];
            if event.change == Change::Required {
                self.supports.schedule_check(event.atom);
            }
            self.matcher.match_next(branch, &rules, event)?;
        }
        Ok(true)
    }

    #[inline]
    fn settle(&mut self, branch: &mut Branch, atom: AtomId) -> Flow {
        let mut next = branch.model.candidate.atoms.occurrence(atom);
        while next != NONE {
            let Item { alternative, older, .. } = branch.waiting.items[next as usize];
            next = older;
            let named = &branch.waiting.alternatives[alternative as usize];
            let instance = named.instance;
            if named.refuter.is_none() && !branch.waiting.instances[instance as usize].is_done {
                self.reconsider(branch, instance, alternative as usize)?;
            }
        }
        Ok(())
    }

    /// Brings one live alternative up to date, and fires the instance if only one is left.
    fn reconsider(&mut self, branch: &mut Branch, number: u32, mut alternative: usize) -> Flow {
        loop {
            let truth = branch.waiting.truth(alternative, &branch.model.candidate);
            match truth {
                Truth::Holds => {
                    branch.waiting.finish(number);
                    self.supports.schedule_heads(branch, number);
                    return Ok(());
                }
                Truth::Refuted(refuter) => branch.waiting.refute(alternative, refuter),
                Truth::Open => {}
            }
            let instance = &branch.waiting.instances[number as usize];
            if instance.live > 1 {
                return Ok(());
            }
            let Some(last) = branch.waiting.live(number).next() else {
                return Err(Break::Ended(Ending::Violated(Cause::Waiting(number))));
            };
            if truth != Truth::Open {
                alternative = last;
            } else if instance.weight.is_some() && branch.waiting.is_disjunct(last) {
                return Ok(());
            } else {
                branch.waiting.finish(number);
                return branch.apply(last, Cause::Waiting(number));
            }
        }
    }

    /// Closes every awaited component that can gain no more atoms, and says whether there was one.
    fn close_components(&mut self, branch: &mut Branch) -> Flow<bool> {
        if self.first_open == branch.model.rules.to_close.len() {
            return Ok(false);
        }
        let (rules, before) = (branch.model.rules.clone(), branch.model.candidate.end());
        for (at, &component) in rules.to_close.iter().enumerate().skip(self.first_open) {
            if can_close(branch, component) {
                self.close(branch, &rules, component)?;
                self.propagate(branch, u64::MAX)?;
            }
            if at == self.first_open && branch.model.candidate.is_closed(component) {
                self.first_open += 1;
            }
        }
        Ok(branch.model.candidate.end() > before)
    }

    fn close(&mut self, branch: &mut Branch, rules: &Rules, component: usize) -> Flow {
        let (closing, gated) = (branch.model.candidate.end(), &rules.strata[component].gated);
        branch.model.candidate.close(component);
        self.matcher.open_gate(gated);
        for at in 0..branch.waiting.watched[component].len() {
            let atom = branch.waiting.watched[component][at];
            if branch.state(atom) != State::Derived {
                branch.exclude(atom, Cause::Event(closing))?;
            }
        }
        self.matcher.match_unblocked(branch, rules, gated)
    }

    /// Fires the instances that the policy offers, if there is one.
    #[inline]
    pub fn take_offers(&mut self, branch: &mut Branch) -> Flow<Supply> {
        match self.matcher.policy {
            None => Ok(Supply::Exhausted),
            // An offer may have a condition, which cannot be expanded before it is closed.
            Some(_) if self.first_open < branch.model.rules.to_close.len() => Ok(Supply::More),
            Some(_) => self.matcher.take_offers(branch),
        }
    }

    pub fn checkpoint(&self, branch: &Branch) -> Checkpoint {
        let trail = branch.model.candidate.trail.len();
        debug_assert_eq!((self.settled, self.matcher.matched), (trail, trail));
        Checkpoint {
            trail,
            size: branch.size(),
            depth: branch.depth,
            records: branch.records.mark(),
            subsets: branch.model.candidate.atoms.subsets.mark(),
            waiting: branch.waiting.mark(),
            first_open: self.first_open,
        }
    }

    /// Goes down into a child of a split. One [`leave_child`](Self::leave_child) matches it.
    pub fn enter_child(&mut self, branch: &mut Branch) {
        branch.depth += 1;
        if let Some(policy) = &mut self.matcher.policy {
            policy.enter_branch();
        }
    }

    pub fn leave_child(&mut self, branch: &mut Branch, checkpoint: &Checkpoint) {
        if let Some(policy) = &mut self.matcher.policy {
            policy.leave_branch();
        }
        branch.waiting.undo(checkpoint.waiting, &mut branch.model.candidate);
        self.matcher.undo(branch, checkpoint.trail);
        branch.model.candidate.atoms.subsets.undo(checkpoint.subsets);
        branch.records.undo(checkpoint.records);
        branch.depth = checkpoint.depth;
        self.supports.forget();
        (self.settled, self.first_open) = (checkpoint.trail, checkpoint.first_open);
    }
}

fn can_close(branch: &Branch, component: usize) -> bool {
    let (rules, candidate) = (&branch.model.rules, &branch.model.candidate);
    let is_definite = |&predicate: &usize| {
        let mut atoms = candidate.relations.of[predicate].rows.iter();
        candidate.atoms.layouts[predicate].domains.is_empty()
            || atoms.all(|&atom| candidate.wide_arguments(atom).next().is_none())
    };
    branch.waiting.open[component] == 0
        && !candidate.is_closed(component)
        && rules.strata[component].needs.iter().all(|&lower| candidate.is_closed(lower))
        && rules.graph.components[component].predicates.iter().all(is_definite)
}
