//! A solver, with gates whose outputs are true exactly when they should be.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::budget::{Budget, Stop};
use crate::ground::conjunctions::Conjunctions;
use crate::sat::{Lit, Solver};

pub(super) struct Circuit {
    pub solver: Solver,
    pub truth: Lit,
    pub budget: Budget,
    pub bytes_elsewhere: usize,
    /// The sets that each literal is in, of those in which the clauses allow at most one to hold.
    pub groups_of: FxHashMap<Lit, SmallVec<[u32; 4]>>,
    /// The size of each such set, if one member must hold.
    pub exact_sizes: Vec<Option<usize>>,
    conjunctions: Conjunctions,
}

impl Circuit {
    pub fn new(mut solver: Solver, budget: &Budget, bytes_elsewhere: usize) -> Self {
        let conjunctions = Conjunctions::new(&mut solver);
        let (groups_of, exact_sizes) = Default::default();
        let (truth, budget) = (conjunctions.truth, budget.clone());
        Self { solver, truth, budget, bytes_elsewhere, groups_of, exact_sizes, conjunctions }
    }

    pub fn constant(&self, truth: bool) -> Lit {
        self.truth.signed(truth)
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        let clause = SmallVec::<[Lit; 8]>::from_iter(clause);
        if !clause.contains(&self.truth) {
            self.solver.add(clause.into_iter().filter(|&own| own != !self.truth));
        }
    }

    pub fn all(&mut self, literals: impl IntoIterator<Item = Lit>) -> Lit {
        self.conjunctions.all(&mut self.solver, literals.into_iter().collect())
    }

    pub fn any(&mut self, literals: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(literals.into_iter().map(|literal| !literal))
    }

    /// Tells it that the clauses allow at most one of these to hold.
    pub fn add_group(&mut self, mut members: Vec<Lit>, is_exact: bool) {
        members.retain(|&member| member != !self.truth);
        members.sort_unstable();
        members.dedup();
        let group = self.exact_sizes.len() as u32;
        self.exact_sizes.push(is_exact.then_some(members.len()));
        members.into_iter().for_each(|own| self.groups_of.entry(own).or_default().push(group));
    }

    pub fn tick(&self) -> Result<(), Stop> {
        self.budget.tick_holding(|| self.bytes())
    }

    pub fn bytes(&self) -> usize {
        self.solver.bytes() + self.conjunctions.bytes() + self.bytes_elsewhere
    }
}
