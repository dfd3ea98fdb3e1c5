//! The stable models of a [`GroundProgram`](crate::ground::GroundProgram), whatever its language.
//!
//! The completion becomes clauses. Sums, unfounded sets and minimality are propagators beside them.
//! Every task starts with a [`Search`] for one model, and goes on with the [`Solver`] that found it.

mod adjacency;
mod circuit;
mod completion;
mod conflict;
mod consequences;
mod counters;
mod cubes;
mod diagnosis;
mod diagram;
mod encoder;
mod enumeration;
mod exchange;
mod foundations;
mod ladders;
mod loops;
mod minimality;
mod optimization;
mod relaxation;
mod requirement;
mod rules;
mod search;
mod solver;
mod sums;
mod symmetry;
#[cfg(test)]
mod tests;
mod threads;
mod tuning;
mod unfounded;

pub(crate) use conflict::conflict;
pub(crate) use consequences::Consequences;
pub(crate) use cubes::cubes;
pub(crate) use diagnosis::Diagnosis;
pub(crate) use enumeration::{Enumeration, list_on_threads};
pub(crate) use optimization::{Optimum, Progress, optimize, restrict_to_optimal};
pub(crate) use search::{Search, solver_with_model};
pub(crate) use solver::{Model, Solver};
