//! A solver, with gates whose outputs are true exactly when they should be.
//!
//! Every variable that a gate adds is a function of its inputs, so gates change no count of models.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::adjacency::Adjacency;
use super::tuning::Tuning;
use crate::budget::{Budget, Stop};
use crate::sat::{Backend, Cdcl, Lit};
use crate::term::{IdTable, hash_words};

pub(super) type Lits = SmallVec<[Lit; 8]>;

/// The conjunctions that have a variable, so that each gets only one.
#[derive(Clone, Default)]
struct Conjunctions {
    table: IdTable,
    /// The literals of each, and then its variable.
    entries: Adjacency<Lit>,
}

#[derive(Clone)]
pub(super) struct Circuit {
    pub solver: Cdcl,
    pub tuning: Tuning,
    pub budget: Budget,
    pub bytes_elsewhere: usize,
    /// The sets that each literal is in, of those in which the clauses allow at most one to hold.
    pub groups_of: FxHashMap<Lit, SmallVec<[u32; 4]>>,
    /// The size of each such set, if one member must hold.
    pub exact_sizes: Vec<Option<usize>>,
    conjunctions: Conjunctions,
}

impl Circuit {
    pub fn new(tuning: Tuning, budget: &Budget, bytes_elsewhere: usize) -> Self {
        let (solver, groups_of, exact_sizes, conjunctions) = Default::default();
        Self {
            solver,
            tuning,
            budget: budget.clone(),
            bytes_elsewhere,
            groups_of,
            exact_sizes,
            conjunctions,
        }
    }

    pub fn variable(&mut self) -> Lit {
        self.solver.variable()
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.solver.add(clause);
    }

    /// The same conjunction, in order, with nothing that is fixed or repeated. None if it is false.
    pub fn simplified(&self, literals: impl IntoIterator<Item = Lit>) -> Option<Lits> {
        let (trail, mut open) = (self.solver.trail(), Lits::new());
        for lit in literals {
            if trail.is_fixed(!lit) {
                return None;
            } else if !trail.is_fixed(lit) {
                open.push(lit);
            }
        }
        open.sort_unstable();
        open.dedup();
        open.windows(2).all(|pair| pair[0] != !pair[1]).then_some(open)
    }

    pub fn all(&mut self, literals: impl IntoIterator<Item = Lit>) -> Lit {
        let Some(literals) = self.simplified(literals) else { return Lit::FALSE };
        if literals.len() < 2 {
            return literals.first().copied().unwrap_or(Lit::TRUE);
        }
        let Conjunctions { table, entries } = &mut self.conjunctions;
        let hash = hash_words(0, literals.iter().map(|lit| lit.index() as u32));
        let is_same = |entry: u32| {
            entries.get(entry as usize).split_last().is_some_and(|(_, known)| *known == *literals)
        };
        if let Some(entry) = table.find(hash, is_same) {
            return entries.get(entry as usize)[literals.len()];
        }
        let all = self.solver.variable();
        table.insert(hash, entries.len() as u32);
        entries.push(literals.iter().copied().chain([all]));
        literals.iter().for_each(|&lit| self.solver.add([!all, lit]));
        self.solver.add(literals.iter().map(|&lit| !lit).chain([all]));
        all
    }

    pub fn any(&mut self, literals: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(literals.into_iter().map(|lit| !lit))
    }

    /// Saves memory once few more gates will be made.
    pub fn forget_conjunctions(&mut self) {
        self.conjunctions = Conjunctions::default();
    }

    /// Tells it that the clauses allow at most one of these to hold.
    pub fn add_group(&mut self, mut members: Vec<Lit>, is_exact: bool) {
        members.retain(|&member| member != Lit::FALSE);
        members.sort_unstable();
        members.dedup();
        let group = self.exact_sizes.len() as u32;
        self.exact_sizes.push(is_exact.then_some(members.len()));
        members
            .into_iter()
            .for_each(|member| self.groups_of.entry(member).or_default().push(group));
    }

    #[inline]
    pub fn tick(&self) -> Result<(), Stop> {
        self.budget.tick_holding(|| self.bytes() + self.bytes_elsewhere)
    }

    pub fn bytes(&self) -> usize {
        let Conjunctions { table, entries } = &self.conjunctions;
        self.solver.bytes() + table.bytes() + entries.bytes() + 48 * self.groups_of.len()
    }
}
