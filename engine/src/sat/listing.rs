//! Going from one model to the next.
//!
//! CaDiCaL is the better at finding a few models of a hard problem, so it starts. Once models come
//! in numbers, the [`Lister`] takes over.

use super::copy::ClauseCopy;
use super::lister::Lister;
use super::{Lit, Partner, Solver};

const MOST_BLOCKED: usize = 32;

impl Solver {
    /// One that can [pass](Self::pass_model) models. It takes no assumptions.
    pub fn for_listing() -> Self {
        Self { partner: Partner::Blocking(ClauseCopy::default(), 0), ..Self::default() }
    }

    pub fn needs_signatures(&self) -> bool {
        !matches!(self.partner, Partner::Backtracking(_))
    }

    /// Rules out the model that has just been found, and those that agree with it on the first
    /// `distinct` variables. While it [needs](Self::needs_signatures) one, the signature is true
    /// literals that no other wanted model has all of.
    pub fn pass_model(&mut self, distinct: usize, signature: Vec<Lit>) {
        if let Partner::Backtracking(lister) = &mut self.partner {
            return lister.pass();
        }
        self.add(signature.into_iter().map(|lit| !lit));
        let Partner::Blocking(copy, blocked) = &mut self.partner else { return };
        *blocked += 1;
        if *blocked == MOST_BLOCKED {
            let mut lister = Lister::new(distinct);
            lister.reserve(self.variables);
            copy.iter().for_each(|clause| lister.add(clause.to_vec()));
            (self.partner, self.inner) =
                (Partner::Backtracking(Box::new(lister)), cadical::Solver::new());
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::budget::Budget;

    fn holds(clause: &[Lit], model: u32) -> bool {
        clause.iter().any(|lit| (model >> lit.variable() & 1 == 1) == lit.is_positive())
    }

    /// Some clauses are held back until a model breaks them, as loop formulas are.
    #[test]
    fn each_model_comes_once_whenever_the_clauses_come() {
        let mut longest = 0;
        for mut random in (0..400).map(fastrand::Rng::with_seed) {
            let (distinct, all) = (random.usize(9..13), 13);
            let clause = |_| {
                let length = if random.u8(..40) == 0 { 1 } else { random.usize(2..6) };
                Vec::from_iter(
                    (0..length).map(|_| Lit::of(random.usize(..all)).signed(random.bool())),
                )
            };
            let clauses = Vec::from_iter((0..26).map(clause));
            let mut solver = Solver::for_listing();
            solver.variables(all);
            clauses[..random.usize(..26)].iter().for_each(|own| solver.add(own.iter().copied()));
            let (mut found, mask) = (BTreeSet::new(), (1 << distinct) - 1);
            while solver.solve(&[], &Budget::unlimited()).unwrap() {
                let model = (0..all).map(|at| u32::from(solver.is_true(Lit::of(at))) << at).sum();
                let broken = Vec::from_iter(clauses.iter().filter(|own| !holds(own, model)));
                if broken.is_empty() {
                    assert!(found.insert(model & mask));
                    let literal = |at| Lit::of(at).signed(model >> at & 1 == 1);
                    solver.pass_model(distinct, (0..distinct).map(literal).collect());
                }
                broken.iter().for_each(|own| solver.add(own.iter().copied()));
            }
            let right = (0..1 << all).filter(|&model| clauses.iter().all(|own| holds(own, model)));
            assert_eq!(found, right.map(|model| model & mask).collect());
            longest = longest.max(found.len());
        }
        assert!(longest > 10 * MOST_BLOCKED);
    }

    /// Enough conflicts for restarts, and for learned clauses to be dropped.
    #[test]
    fn it_counts_the_placements_of_ten_queens() {
        let (mut solver, mut count) = (Solver::for_listing(), 0);
        let first = solver.variables(100);
        (0..10).for_each(|row| solver.add((0..10).map(|column| first.offset(10 * row + column))));
        for (one, other) in (0..100usize).flat_map(|one| (0..one).map(move |other| (one, other))) {
            let (down, across) = (one / 10 - other / 10, (one % 10).abs_diff(other % 10));
            if down == 0 || across == 0 || down == across {
                solver.add([!first.offset(one), !first.offset(other)]);
            }
        }
        while solver.solve(&[], &Budget::unlimited()).unwrap() {
            count += 1;
            let queens = (0..100).map(Lit::of).filter(|&it| solver.is_true(it)).collect();
            solver.pass_model(100, queens);
        }
        assert_eq!(count, 724);
    }
}
