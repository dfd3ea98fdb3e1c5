//! Propositional satisfiability, under our limits and cancellation.
//!
//! There are two [`Backend`]s. [`Cadical`] is the stronger on plain clauses. [`Cdcl`] also takes a
//! [`Propagator`], and goes from one model to the next by backtracking.

mod backend;
mod cadical;
mod cdcl;
mod lemmas;
mod literal;
mod log;
mod propagator;
#[cfg(test)]
mod tests;
mod trail;

pub(crate) use backend::Backend;
pub(crate) use cadical::Cadical;
pub(crate) use cdcl::Cdcl;
pub(crate) use lemmas::{Hint, refutation};
pub(crate) use literal::Lit;
pub(crate) use log::Log;
pub(crate) use propagator::{Context, Interruption, Propagator};
pub(crate) use trail::{Trail, Value};
