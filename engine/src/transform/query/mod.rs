//! Rewrites a program so that it derives only what one query needs.
//!
//! The query becomes a clause for an *answer* predicate, and [`Scope`] finds the clauses that it
//! and the constraints depend on. [`Demand`] turns them into two layers:
//!
//! - Horn *magic rules*, with one goal predicate for each pattern of bound arguments. They compute
//!   the fixed predicates exactly, as far as they are asked for. For the others they compute which
//!   atoms *may* hold, and the *cases*: the clause instances that matter.
//! - The *choices*: each clause that a split can affect, restricted to its cases.
//!
//! Every atom in a case is itself asked for, so the cases are a splitting set. Their stable models
//! are therefore just the program's, cut down to the atoms that were asked for.

mod demand;
mod names;
mod normal;
mod scope;
mod shape;
mod sideways;

pub(crate) use demand::{Demand, Purpose};
pub(crate) use names::most_general;
pub(crate) use normal::lift;
pub(crate) use scope::Scope;
