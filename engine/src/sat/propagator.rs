//! Constraints that are checked during the search instead of being written as clauses.

use super::trail::Reason;
use super::{Lit, Trail, Value};
use crate::budget::Stop;
use crate::work::Effort;

/// It reads the trail from where it last stopped, and explains an implication only when asked.
pub(crate) trait Propagator {
    /// Called whenever unit propagation is at rest, and again if it implied anything. If it implies
    /// nothing on a total assignment, that is a model.
    fn propagate(&mut self, context: &mut Context) -> Result<(), Interruption>;

    /// Since the last call of `propagate`, the trail was cut back to this length.
    fn backtrack(&mut self, kept: usize);

    /// Adds false literals, all before the position `end`, of which one must be true unless `implied` is.
    fn explain(&mut self, implied: Lit, token: u32, trail: &Trail, end: usize, out: &mut Vec<Lit>);

    /// Asked at restarts. If so, the search pauses, so that its owner can add clauses.
    fn wants_pause(&self, _trail: &Trail) -> bool {
        false
    }

    fn bytes(&self) -> usize;
}

/// No constraints but the clauses.
impl Propagator for () {
    fn propagate(&mut self, _: &mut Context) -> Result<(), Interruption> {
        Ok(())
    }

    fn backtrack(&mut self, _: usize) {}

    fn explain(&mut self, _: Lit, _: u32, _: &Trail, _: usize, _: &mut Vec<Lit>) {
        unreachable!("it implies nothing")
    }

    fn bytes(&self) -> usize {
        0
    }
}

pub(crate) enum Interruption {
    /// A false literal was implied, with this token.
    Clash(Lit, u32),
    /// All the literals of this clause are false. It was costly to find, so the solver keeps it.
    Violated(Vec<Lit>),
    Stopped(Stop),
}

impl From<Stop> for Interruption {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// What a propagator may see and do.
pub(crate) struct Context<'a> {
    pub(super) trail: &'a mut Trail,
    pub effort: &'a mut Effort,
}

impl Context<'_> {
    #[inline]
    pub fn trail(&self) -> &Trail {
        self.trail
    }

    pub fn split(&mut self) -> (&Trail, &mut Effort) {
        (self.trail, self.effort)
    }

    /// The token comes back if the solver asks why.
    #[inline]
    pub fn imply(&mut self, lit: Lit, token: u32) -> Result<(), Interruption> {
        match self.trail.value(lit) {
            Value::True => {}
            Value::False => return Err(Interruption::Clash(lit, token)),
            Value::Free => self.trail.assign(lit, Reason::Propagator(token)),
        }
        Ok(())
    }
}
