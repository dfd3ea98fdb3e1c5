//! Constraints on integers: the solver behind `library(clpfd)`. It knows nothing of terms.
//!
//! An expression becomes a [`Sum`], in which each part that is not linear is a variable of its own.

mod bound;
mod distinct;
mod domain;
mod function;
mod linear;
mod operation;
mod post;
mod propagator;
mod solver;

pub use bound::Bound;
pub use domain::Domain;
pub use linear::Sum;
pub use operation::Operation;
pub use propagator::Propagator;
pub use solver::{Interruption, Solver, Variable};
