//! A copy of the clauses given to a solver, each with where it came from, for finding cores.
//!
//! Assumptions would slow every search down, so they are used only in a second run, after a
//! refutation.

use rustc_hash::FxHashMap;

use crate::sat::{Backend, Cadical, Lit};
use crate::work::Effort;

/// The second run may take as many steps as the first, within these bounds.
const MIN_STEPS: u64 = 2_000_000;
const MAX_STEPS: u64 = 10_000_000;

#[derive(Debug, Default)]
pub(crate) struct Log {
    literals: Vec<Lit>,
    /// Each clause's length and source.
    clauses: Vec<(u32, Option<u32>)>,
}

impl Log {
    /// A clause with no source holds whichever of the others are left out.
    pub fn push(&mut self, clause: &[Lit], source: Option<usize>) {
        self.literals.extend_from_slice(clause);
        self.clauses.push((clause.len() as u32, source.map(|source| source as u32)));
    }

    pub fn clauses(&self) -> impl Iterator<Item = (&[Lit], Option<usize>)> {
        let mut rest = &self.literals[..];
        self.clauses.iter().map(move |&(length, source)| {
            let clause;
            (clause, rest) = rest.split_at(length as usize);
            (clause, source.map(|source| source as usize))
        })
    }

    pub fn literals(&self) -> usize {
        self.literals.len()
    }

    /// The sources of a part of the clauses that has no model, given that the whole has none.
    /// It is all of them if finding fewer would cost too much.
    pub fn core(&self, effort: &Effort) -> Vec<usize> {
        let mut sources: Vec<_> = self.clauses().filter_map(|(_, source)| source).collect();
        sources.dedup();
        sources.sort_unstable();
        sources.dedup();
        self.needed(&sources, effort).unwrap_or(sources)
    }

    fn needed(&self, sources: &[usize], first_run: &Effort) -> Option<Vec<usize>> {
        let steps = first_run.spent().clamp(MIN_STEPS, MAX_STEPS);
        let mut effort = Effort::new(first_run.budget(), steps);
        effort.bytes_elsewhere = first_run.bytes_elsewhere;
        effort.spend(Cadical::steps_to_add(self.clauses.len(), self.literals.len()));
        let variables = self.literals.iter().map(|lit| lit.variable() + 1).max().unwrap_or(0);
        let bytes = Cadical::bytes_for(variables, self.clauses.len(), self.literals.len());
        effort.check(|| 2 * bytes).ok()?;
        let mut solver = Cadical::default();
        solver.variables(variables);
        let switches: Vec<_> = sources.iter().map(|_| solver.variable()).collect();
        let switch_of: FxHashMap<_, _> = sources.iter().zip(&switches).collect();
        for (clause, source) in self.clauses() {
            solver.add(clause.iter().copied().chain(source.map(|source| !*switch_of[&source])));
        }
        if solver.solve_slice(&switches, &mut effort).ok()? {
            return None;
        }
        let needed =
            sources.iter().zip(&switches).filter(|(_, switch)| solver.was_needed(**switch));
        Some(needed.map(|(&source, _)| source).collect())
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.literals[..]) + size_of_val(&self.clauses[..])
    }
}
