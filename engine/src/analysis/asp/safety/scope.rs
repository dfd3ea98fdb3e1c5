//! One scope of variables, with one alternative taken from each pool: what binds what in it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds::Bounds;
use super::shape::Sum;
use crate::source::Span;

/// The part that an occurrence of a variable plays. The first seem most to bind it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// In a positive atom, where only arithmetic can leave it unbound.
    Matched,
    Negated,
    Equation,
    Comparison,
    /// In the `=` guard of an aggregate.
    Assigned,
    Guard,
    /// In a head or a tuple.
    Result,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Occurrence {
    pub variable: usize,
    pub span: Span,
    pub role: Role,
}

#[derive(Clone, Debug)]
pub(super) struct Binder {
    pub needs: Vec<usize>,
    pub gives: Vec<usize>,
}

/// Variables beyond the statement's own stand for intervals and for calls to scripts.
#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    pub occurrences: Vec<Occurrence>,
    pub binders: Vec<Binder>,
    /// Each sum is at least 0.
    pub inequalities: Vec<Sum>,
    /// Whether an operation in it never has a value. clingo then drops it unchecked.
    pub is_undefined: bool,
}

impl Scope {
    pub fn absorb(&mut self, other: &Scope) {
        self.occurrences.extend_from_slice(&other.occurrences);
        self.binders.extend_from_slice(&other.binders);
        self.inequalities.extend_from_slice(&other.inequalities);
    }

    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.occurrences.iter().map(|occurrence| occurrence.variable)
    }

    /// The occurrences of the scope's own variables that nothing binds.
    pub fn unbound(&self, bounds: &Bounds, is_outer: impl Fn(usize) -> bool) -> Vec<Occurrence> {
        let mut waiting = FxHashMap::<usize, Vec<usize>>::default();
        let mut missing = vec![0; self.binders.len()];
        let ranged = bounds.iter().filter(|(_, ends)| ends.iter().all(Option::is_some));
        let mut fresh: Vec<usize> = ranged.map(|(&variable, _)| variable).collect();
        for (at, binder) in self.binders.iter().enumerate() {
            for &needed in binder.needs.iter().filter(|&&needed| !is_outer(needed)) {
                waiting.entry(needed).or_default().push(at);
                missing[at] += 1;
            }
            if missing[at] == 0 {
                fresh.extend(&binder.gives);
            }
        }
        let mut bound = FxHashSet::default();
        while let Some(variable) = fresh.pop() {
            bound.insert(variable);
            for at in waiting.remove(&variable).unwrap_or_default() {
                missing[at] -= 1;
                if missing[at] == 0 {
                    fresh.extend(&self.binders[at].gives);
                }
            }
        }
        let is_unbound = |it: &&Occurrence| !is_outer(it.variable) && !bound.contains(&it.variable);
        self.occurrences.iter().filter(is_unbound).copied().collect()
    }
}
