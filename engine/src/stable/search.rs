//! The search for a first stable model, with the shortcuts that only that allows.
//!
//! It solves the [relaxed](super::relaxation) program, and breaks [symmetries](super::symmetry) if that
//! is slow. A model of a relaxed program then leads the exact one to a stable model inside it.

use std::collections::BTreeSet;

use super::completion::{Selectors, encode};
use super::relaxation::{Relaxation, Role};
use super::rules::{atoms_of, open_rules};
use super::solver::{Model, Solver};
use super::symmetry::break_symmetries;
use super::threads;
use super::tuning::Tuning;
use crate::budget::Stop;
use crate::ground::{GroundProgram, Literal, Origin};
use crate::sat::{Backend, Lit};
use crate::work::{Effort, Pause, logged};

/// A smaller program gets the patience of one of this size.
const LEAST_SIZE: usize = 1 << 12;

pub(crate) struct Search {
    pub(super) solver: Solver,
    relaxation: Relaxation,
    /// They switch on what holds only for the first model.
    assumptions: Vec<Lit>,
    /// The variables of the clauses that break symmetries.
    symmetry_variables: Vec<Lit>,
    /// The work that is left before it looks for symmetry. None once it has.
    patience: Option<u64>,
    /// Whether other threads have had a part in the answer.
    is_shared: bool,
}

/// A solver for all the stable models, whose next search finds one at once. None if there is none.
pub(crate) fn solver_with_model(
    ground: &GroundProgram,
    threads: usize,
    effort: &mut Effort,
) -> Result<Option<Solver>, Stop> {
    let mut search = Search::new(ground, effort)?;
    let has_model =
        logged("first model", || search.find(ground, threads, effort).map_err(Pause::into_stop))?;
    Ok(has_model.then(|| search.into_solver()))
}

impl Search {
    pub fn new(ground: &GroundProgram, effort: &mut Effort) -> Result<Self, Stop> {
        Self::tuned(ground, Tuning::default(), None, effort)
    }

    pub(super) fn tuned(
        ground: &GroundProgram,
        tuning: Tuning,
        selectors: Option<&mut Selectors>,
        effort: &mut Effort,
    ) -> Result<Self, Stop> {
        let relaxation = Relaxation::new(ground, effort.budget())?;
        Ok(Self {
            solver: logged("completion", || {
                encode(ground, &relaxation, tuning, selectors, effort)
            })?,
            relaxation,
            assumptions: Vec::new(),
            symmetry_variables: Vec::new(),
            patience: Some(tuning.symmetry_patience * (LEAST_SIZE + ground.rules.size()) as u64),
            is_shared: false,
        })
    }

    /// Says whether there is a stable model. After a pause, ask again. Several threads never pause.
    pub fn find(
        &mut self,
        ground: &GroundProgram,
        threads: usize,
        effort: &mut Effort,
    ) -> Result<bool, Pause> {
        while self.decide(ground, &[], threads, effort)? {
            if !self.relaxation.is_loose() {
                return Ok(true);
            }
            self.make_exact(ground, effort)?;
        }
        Ok(false)
    }

    /// Whether the relaxed program has a model in which these hold.
    pub(super) fn decide(
        &mut self,
        ground: &GroundProgram,
        selectors: &[Lit],
        threads: usize,
        effort: &mut Effort,
    ) -> Result<bool, Pause> {
        if let Some(patience) = self.patience {
            let mut first = effort.part(patience);
            let answer = self.solver.solve(selectors, &mut first);
            effort.spend(first.spent() as usize);
            self.patience = Some(patience.saturating_sub(first.spent()));
            if answer != Err(Pause::Slice) || first.spent() < patience {
                return answer;
            }
            self.patience = None;
            self.symmetry_variables =
                logged("symmetry", || break_symmetries(ground, &mut self.solver, effort))?;
            self.assumptions.extend(self.symmetry_variables.first());
        }
        let assumptions = [&self.assumptions[..], selectors].concat();
        if threads > 1 {
            self.is_shared = true;
            return Ok(threads::race(&mut self.solver, &assumptions, threads, effort)?);
        }
        self.solver.solve(&assumptions, effort)
    }

    /// Some stable model agrees with the relaxed one on the exact atoms, and has no other that it lacks.
    fn make_exact(&mut self, ground: &GroundProgram, effort: &mut Effort) -> Result<(), Stop> {
        let (relaxation, model) = (std::mem::take(&mut self.relaxation), self.solver.model());
        let settled = (0..ground.atom_count() as u32).filter_map(|atom| {
            match (relaxation.role(atom), model.holds(Literal::atom(atom))) {
                (Role::Exact, true) => Some(Literal::atom(atom)),
                (Role::Idle, _) | (_, true) => None,
                (_, false) => Some(Literal::atom(atom).negated()),
            }
        });
        let settled = Vec::from_iter(settled);
        let tuning = self.solver.circuit.tuning;
        self.solver =
            logged("completion", || encode(ground, &self.relaxation, tuning, None, effort))?;
        self.assumptions =
            settled.into_iter().map(|literal| self.solver.literals.of(literal)).collect();
        (self.patience, self.symmetry_variables) = (None, Vec::new());
        Ok(())
    }

    /// The one that has been found.
    pub fn model(&self) -> Model<'_> {
        self.solver.model()
    }

    /// Once a model has been found: a solver for all models, whose next search finds that one at once.
    pub fn into_solver(mut self) -> Solver {
        let solver = &mut self.solver.circuit.solver;
        if !self.assumptions.is_empty() {
            let model = solver.trail().literals().to_vec();
            self.symmetry_variables.iter().for_each(|&variable| solver.add([!variable]));
            solver.start_from(model);
        }
        self.solver
    }

    /// Once there is no model: origins whose rules leave none even if all others are free not to fire.
    pub(super) fn involved_origins(&self, ground: &GroundProgram) -> Vec<Origin> {
        let was_involved = |atom| {
            self.is_shared
                || self
                    .solver
                    .circuit
                    .solver
                    .was_involved(self.solver.literals.atoms[atom as usize])
        };
        let mut origins = BTreeSet::new();
        for (_, rule) in open_rules(ground).filter(|&(number, _)| self.relaxation.keeps(number)) {
            let (head, body) = (ground.rules.head(rule), ground.rules.body(rule));
            // A gate may stand in for the atoms of a body with a head or a formula, and a sum may
            // rely on a disjunction without naming its heads.
            let may_be_needed = match head.len() {
                0 => atoms_of(body).count() < body.len() || atoms_of(body).all(was_involved),
                1 => atoms_of(head).all(was_involved),
                _ => ground.formulas.has_sums() || atoms_of(head).all(was_involved),
            };
            if may_be_needed {
                origins.insert(rule.origin());
            }
        }
        origins.into_iter().collect()
    }

    pub fn bytes(&self) -> usize {
        self.solver.bytes()
    }
}
