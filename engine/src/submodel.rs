//! Whether a model of some ground rules without `not` has a proper part that is one too.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stop};
use crate::sat::{Backend, Cadical, Lit};

pub(crate) struct Submodels<A> {
    solver: Cadical,
    doubted: Vec<A>,
    variables: FxHashMap<A, Lit>,
}

impl<A: Copy + Ord + Hash> Submodels<A> {
    /// The model's other atoms are in every part that counts.
    pub fn new(mut doubted: Vec<A>) -> Self {
        doubted.sort_unstable();
        doubted.dedup();
        let mut solver = Cadical::default();
        let variables = doubted.iter().map(|&atom| (atom, solver.variable())).collect();
        Self { solver, doubted, variables }
    }

    /// A rule whose body holds in the model, with those of its disjuncts that do.
    pub fn add<D: IntoIterator<Item = A>>(
        &mut self,
        body: impl IntoIterator<Item = A>,
        disjuncts: impl Iterator<Item = D>,
    ) {
        let variable = |atom| self.variables.get(&atom).copied();
        let disjuncts = Vec::from_iter(
            disjuncts.map(|atoms| Vec::from_iter(atoms.into_iter().filter_map(variable))),
        );
        if disjuncts.iter().any(Vec::is_empty) {
            return;
        }
        let mut clause = Vec::from_iter(body.into_iter().filter_map(variable).map(|atom| !atom));
        for disjunct in disjuncts {
            let all = if let [only] = disjunct[..] { only } else { self.solver.variable() };
            disjunct
                .iter()
                .filter(|&&atom| atom != all)
                .for_each(|&atom| self.solver.add([!all, atom]));
            clause.push(all);
        }
        self.solver.add(clause);
    }

    /// Atoms that the model can do without, in order. With `all`, so many that the rest is minimal.
    pub fn spare(mut self, all: bool, budget: &Budget) -> Result<Vec<A>, Stop> {
        let (solver, variables, mut spare) = (&mut self.solver, &self.variables, Vec::new());
        while spare.is_empty() || all {
            solver.add(self.doubted.iter().map(|atom| !variables[atom]));
            if !solver.solve(&[], budget)? {
                break;
            }
            let dropped = Vec::from_iter(
                self.doubted.extract_if(.., |atom| !solver.is_true(variables[atom])),
            );
            dropped.iter().for_each(|atom| solver.add([!variables[atom]]));
            spare.extend(dropped);
        }
        spare.sort_unstable();
        Ok(spare)
    }

    pub fn bytes(&self) -> usize {
        self.solver.bytes()
    }
}
