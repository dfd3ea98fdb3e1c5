//! Which of a program's waivers it cannot do without: a conflict, and the smallest repairs.
//!
//! A waiver is a freely chosen atom that lets a rule off. Here each is known by its place in a list.

use super::optimization::{Progress, optimize};
use super::solver::{Model, Solver};
use crate::budget::Stop;
use crate::ground::{GroundProgram, Literal};
use crate::sat::{Backend, Lit};
use crate::work::{Effort, Pause};

pub(crate) struct Diagnosis {
    solver: Solver,
    waivers: Vec<Lit>,
}

impl Diagnosis {
    pub fn new(
        ground: &GroundProgram,
        waivers: impl Iterator<Item = Literal>,
        effort: &mut Effort,
    ) -> Result<Self, Stop> {
        let solver = Solver::exact(ground, effort)?;
        let waivers = waivers.map(|waiver| solver.literals.of(waiver)).collect();
        Ok(Self { solver, waivers })
    }

    /// Those of the `denied` waivers that a refutation needs, in order. None if there is a model.
    pub fn refute(
        &mut self,
        denied: &[usize],
        effort: &mut Effort,
    ) -> Result<Option<Vec<usize>>, Stop> {
        let assumptions = Vec::from_iter(denied.iter().map(|&at| !self.waivers[at]));
        effort.spend(assumptions.len());
        if self.solver.solve(&assumptions, effort).map_err(Pause::into_stop)? {
            return Ok(None);
        }
        let solver = &self.solver.circuit.solver;
        let needed = denied.iter().filter(|&&at| solver.was_needed(!self.waivers[at]));
        Ok(Some(needed.copied().collect()))
    }

    /// Drops members until each is needed. If it is stopped, those that are left still conflict.
    /// `is_monotone` says that a waiver never takes a model away.
    pub fn minimise(
        &self,
        conflict: &mut Vec<usize>,
        is_monotone: bool,
        effort: &mut Effort,
    ) -> Result<(), Stop> {
        let mut trial = Self { solver: self.solver.clone(), waivers: self.waivers.clone() };
        trial.solver.circuit.solver.prefer(self.waivers.iter().copied());
        let (mut untried, mut needed) = (conflict.clone(), Vec::new());
        let mut in_play = Vec::from_iter(0..self.waivers.len());
        loop {
            let dropped = in_play.extract_if(.., |at| conflict.binary_search(at).is_err());
            for at in dropped.filter(|_| is_monotone) {
                trial.solver.circuit.add([self.waivers[at]]);
            }
            let Some(left_out) = untried.pop() else { return Ok(()) };
            if let Some(smaller) = trial.refute(&untried, effort)? {
                untried = smaller;
                *conflict = [&untried[..], &needed].concat();
                conflict.sort_unstable();
            } else {
                needed.push(left_out);
                trial.solver.circuit.add([!self.waivers[left_out]]);
            }
        }
    }

    /// Gives `receive` smallest sets of waivers that allow a model, until it wants no more. They
    /// differ in one member of the `conflict`. The program's costs must be one for each waiver.
    pub fn repairs(
        &mut self,
        ground: &GroundProgram,
        conflict: &[usize],
        effort: &mut Effort,
        mut receive: impl FnMut(Vec<usize>, Model) -> Result<bool, Stop>,
    ) -> Result<(), Stop> {
        if self.complete(&[], conflict, effort, &mut receive)? {
            return Ok(());
        }
        let mut fewest = Vec::new();
        optimize(ground, self.solver.clone(), 1, effort, |progress| {
            if let Progress::Better(model, _) = progress {
                let is_used = |&at: &usize| model.holds(ground.costs[0][at].condition);
                fewest = (0..self.waivers.len()).filter(is_used).collect();
            }
            Ok(true)
        })?;
        // Every repair has a member of every conflict.
        if let Some(at) = fewest.iter().position(|member| conflict.contains(member)) {
            let first = fewest.remove(at);
            let others = conflict.iter().filter(|&&it| it != first && !fewest.contains(&it));
            let candidates = Vec::from_iter([first].into_iter().chain(others.copied()));
            self.complete(&fewest, &candidates, effort, &mut receive)?;
        }
        Ok(())
    }

    /// Tries `base` with each of the candidates, and says whether one allowed a model.
    fn complete(
        &mut self,
        base: &[usize],
        candidates: &[usize],
        effort: &mut Effort,
        receive: &mut impl FnMut(Vec<usize>, Model) -> Result<bool, Stop>,
    ) -> Result<bool, Stop> {
        let (mut untried, mut has_found) = (Vec::from_iter(candidates.iter().rev()), false);
        while let Some(&candidate) = untried.pop() {
            let mut repair = [base, &[candidate]].concat();
            repair.sort_unstable();
            let denied = (0..self.waivers.len()).filter(|at| repair.binary_search(at).is_err());
            match self.refute(&Vec::from_iter(denied), effort)? {
                Some(other) => untried.retain(|at| other.binary_search(at).is_ok()),
                None if receive(repair, self.solver.model())? => has_found = true,
                None => return Ok(true),
            }
        }
        Ok(has_found)
    }
}
