//! Large neighbourhood search: keeps most choices of the best model, and solves for the rest.

use super::optimizer::{Incumbent, Objective};
use crate::ground::GroundProgram;
use crate::sat::Lit;
use crate::stable::cubes::guessed_atoms;
use crate::stable::solver::Solver;
use crate::term::hash_words;
use crate::work::{Effort, Pause};

struct Choice {
    literal: Lit,
    /// A hash of each of the atom's first arguments, or of the atom where it has fewer.
    keys: [u32; KEYS],
}

/// A neighbourhood frees the choices with certain values of one argument, or any at random.
const KEYS: usize = 4;
/// A trial gets this much work, and more in a large program.
const TRIAL_WORK: u64 = 200_000;
/// Failures in a row make a trial count for more work, up to this many times as much.
const MOST_PENALTY: u64 = 8;

pub(super) struct Neighbourhoods {
    choices: Vec<Choice>,
    random: fastrand::Rng,
    /// For each key, the share of the choices that is freed.
    shares: [f64; KEYS],
    failures: u64,
}

impl Neighbourhoods {
    pub fn new(ground: &GroundProgram, solver: &Solver, seed: u64) -> Self {
        let choice = |atom: u32| {
            let arguments = ground.atoms.arguments(atom);
            let key = |at: usize| {
                arguments.get(at).filter(|_| at + 1 < KEYS).map_or(!atom, |term| term.0)
            };
            Choice { literal: solver.literals.atoms[atom as usize], keys: std::array::from_fn(key) }
        };
        let choices = guessed_atoms(ground).into_iter().map(choice).collect();
        Self { choices, random: fastrand::Rng::with_seed(seed), shares: [0.2; KEYS], failures: 0 }
    }

    /// Says whether the solver stands on a model.
    pub fn step(
        &mut self,
        solver: &mut Solver,
        objective: &Objective,
        best: &Incumbent,
        effort: &mut Effort,
    ) -> Result<bool, Pause> {
        let (key, salt) = (self.random.usize(..KEYS), self.random.u32(..));
        let freed = (self.shares[key] * f64::from(u32::MAX)) as u32;
        let is_kept = |choice: &&Choice| {
            best.holds(choice.literal) && hash_words(salt, [choice.keys[key], salt]) > freed
        };
        let mut assumptions = vec![objective.at_most(solver, objective.best - objective.unit)?];
        assumptions.extend(self.choices.iter().filter(is_kept).map(|choice| choice.literal));
        let mut trial = Effort::new(effort.budget(), TRIAL_WORK + 30 * best.values.len() as u64);
        let answer = solver.solve(&assumptions, &mut trial);
        self.failures = if answer == Ok(true) { 0 } else { self.failures + 1 };
        let penalty = (1 + self.failures / 16).min(MOST_PENALTY);
        effort.spend((penalty * (trial.spent() + self.choices.len() as u64 + 100)) as usize);
        match answer {
            Ok(true) => return Ok(true),
            Ok(false) => self.shares[key] = (self.shares[key] * 1.15).min(0.9),
            Err(Pause::Slice) => self.shares[key] = (self.shares[key] / 1.15).max(0.01),
            Err(stopped) => return Err(stopped),
        }
        Ok(false)
    }
}
