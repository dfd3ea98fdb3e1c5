//! A variable for each conjunction, made once.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::sat::{Lit, Solver};

pub(super) struct Conjunctions {
    pub truth: Lit,
    known: FxHashMap<Box<[Lit]>, Lit>,
}

impl Conjunctions {
    pub fn new(solver: &mut Solver) -> Self {
        let truth = solver.variable();
        solver.add([truth]);
        Self { truth, known: FxHashMap::default() }
    }

    /// A literal that is true exactly when all of these are.
    pub fn all(&mut self, solver: &mut Solver, mut literals: SmallVec<[Lit; 8]>) -> Lit {
        literals.retain(|literal| *literal != self.truth);
        literals.sort_unstable();
        literals.dedup();
        match literals[..] {
            [] => self.truth,
            [only] => only,
            _ if literals.contains(&!self.truth) => !self.truth,
            _ => *self.known.entry(literals[..].into()).or_insert_with(|| {
                let all = solver.variable();
                literals.iter().for_each(|&literal| solver.add([!all, literal]));
                solver.add(literals.iter().map(|&literal| !literal).chain([all]));
                all
            }),
        }
    }

    pub fn bytes(&self) -> usize {
        64 * self.known.len()
    }
}
