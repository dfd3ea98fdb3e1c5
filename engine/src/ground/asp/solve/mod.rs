//! The stable models of a ground program.
//!
//! CaDiCaL finds models of its completion, and each that is not stable adds loop formulas.

mod circuit;
mod conflict;
mod consequences;
mod counter;
mod diagram;
mod digits;
mod encoding;
mod enumeration;
mod loop_formula;
mod loops;
mod optimization;
mod reduct;
mod requirement;

pub(crate) use conflict::conflict;
pub(crate) use consequences::Consequences;
pub(crate) use enumeration::Enumeration;
pub(crate) use optimization::Optimization;

use self::encoding::{Encoding, Purpose};
use self::loops::Loops;
use crate::budget::{Budget, Stop};
use crate::ground::formula::Literal;
use crate::ground::program::GroundProgram;
use crate::sat::Lit;
use crate::work::{Effort, Pause};

/// Memory is looked at between turns of this much effort.
const TURN: u64 = 100_000_000;

pub(crate) struct Search<'g> {
    encoding: Encoding<'g>,
    loops: Loops,
    /// The literals whose values are kept from each model.
    watched: Vec<Lit>,
    effort: Effort,
    /// After this much effort it stops, as at a deadline.
    allowance: u64,
}

impl<'g> Search<'g> {
    pub fn new(ground: &'g GroundProgram, budget: &Budget) -> Result<Self, Stop> {
        Self::of(Encoding::new(ground, Purpose::Questions, budget)?, budget)
    }

    fn of(mut encoding: Encoding<'g>, budget: &Budget) -> Result<Self, Stop> {
        let loops = Loops::new(&mut encoding)?;
        let mut watched = Vec::from_iter(encoding.encoded().chain(loops.literals()));
        watched.sort_unstable();
        watched.dedup_by_key(|literal| literal.variable());
        let mut effort = Effort::new(budget, 0);
        effort.bytes_elsewhere = encoding.circuit.bytes_elsewhere + loops.bytes();
        Ok(Self { encoding, loops, watched, effort, allowance: u64::MAX - 1 })
    }

    /// Says whether it has found a stable model.
    pub fn find(&mut self) -> Result<bool, Stop> {
        self.solve(&[])
    }

    fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Stop> {
        loop {
            let allowed = self.allowance.checked_sub(self.effort.spent()).ok_or(Stop::Time)?;
            let turn = (TURN + self.effort.spent() / 2).min(allowed + 1);
            self.effort.grant(turn.saturating_sub(self.effort.left()));
            match self.encoding.circuit.solver.solve_slice(assumptions, &mut self.effort) {
                Ok(true) => {}
                Ok(false) => return Ok(false),
                Err(Pause::Slice) => continue,
                Err(Pause::Stopped(stop)) => return Err(stop),
            }
            self.encoding.keep_model(&self.watched);
            let unfounded = self.loops.unfounded(&self.encoding)?;
            if unfounded.is_empty() {
                return Ok(true);
            }
            unfounded.iter().try_for_each(|atoms| self.encoding.add_loop_formula(atoms))?;
        }
    }

    /// In the model that has just been found.
    pub(super) fn holds(&self, literal: Literal) -> bool {
        self.encoding.holds(literal)
    }

    pub fn effort(&self) -> u64 {
        self.effort.spent()
    }

    /// Makes it stop, as at a deadline, after this much more effort.
    pub fn allow(&mut self, effort: u64) {
        self.allowance = self.effort.spent().saturating_add(effort).min(u64::MAX - 1);
    }

    pub(super) fn bytes(&self) -> usize {
        self.encoding.circuit.bytes()
    }
}
