//! Lists models in bounded memory.
//!
//! Each model found is blocked by a clause. When a part of the search space has too many of these,
//! it is halved on a literal, and the clauses of a half that is finished are dropped.

use rustc_hash::FxHashMap;

use crate::sat::{Lit, Solver};

const MOST_BLOCKED: usize = 512;

#[derive(Debug, Default)]
struct Cube {
    assumptions: Vec<Lit>,
    /// For each model found in it, true literals that no other model has all of. A variable that
    /// one of them has as true is listed in all where it is true.
    found: Vec<Vec<Lit>>,
}

#[derive(Debug)]
pub(super) struct Cubes {
    current: Cube,
    /// Assumed while the current cube's clauses count.
    switch: Lit,
    later: Vec<Cube>,
}

impl Cubes {
    pub fn new(solver: &mut Solver) -> Self {
        Self { current: Cube::default(), switch: solver.variable(), later: Vec::new() }
    }

    pub fn assumptions(&self) -> impl Iterator<Item = Lit> {
        [self.switch].into_iter().chain(self.current.assumptions.iter().copied())
    }

    pub fn block(&mut self, model: Vec<Lit>, solver: &mut Solver) {
        solver.add(model.iter().map(|&literal| !literal).chain([!self.switch]));
        self.current.found.push(model);
        let found = &self.current.found;
        if !found.len().is_multiple_of(MOST_BLOCKED) {
            return;
        }
        let mut counts = FxHashMap::<Lit, usize>::default();
        let pivots = found.iter().flatten().filter(|literal| literal.is_positive());
        pivots.for_each(|&literal| *counts.entry(literal).or_default() += 1);
        let evenest = counts
            .into_iter()
            .min_by_key(|&(literal, count)| (count.abs_diff(found.len() / 2), literal));
        let Some((pivot, _)) = evenest else { return };
        let Cube { assumptions, found } = std::mem::take(&mut self.current);
        let (with, without) = found.into_iter().partition(|model| model.contains(&pivot));
        for (literal, found) in [(!pivot, without), (pivot, with)] {
            self.later.push(Cube { assumptions: [&assumptions[..], &[literal]].concat(), found });
        }
        self.advance(solver);
    }

    /// Goes on to the next cube, and says whether there is one.
    pub fn advance(&mut self, solver: &mut Solver) -> bool {
        let Some(cube) = self.later.pop() else { return false };
        solver.add([!self.switch]);
        (self.current, self.switch) = (cube, solver.variable());
        for model in &self.current.found {
            solver.add(model.iter().map(|&literal| !literal).chain([!self.switch]));
        }
        true
    }
}
