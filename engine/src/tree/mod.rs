//! Model generation: the tree search for stable models.
//!
//! Clauses are compiled to [`rules`], whose antecedents a [`join`] solves by a [`plan`]. The
//! [`candidate`] grows by events on one trail. [`propagate`] draws their consequences, and an
//! instance with several alternatives is kept [`waiting`] until it has one, or a [`split`] takes it.
//! When a branch closes, [`blame`] finds the splits that it depends on. [`search`] is the main loop.

mod agenda;
mod atoms;
mod blame;
mod candidate;
mod compile;
mod cubes;
mod derivation;
mod fire;
mod grid;
mod horizon;
mod instantiate;
mod join;
mod key_column;
mod memo;
mod minimal;
mod model;
mod pattern;
mod plan;
mod planner;
mod plans;
mod policy;
mod propagate;
mod records;
mod reduct;
mod relation;
mod retrace;
mod rule;
mod rules;
mod search;
mod share;
mod split;
mod subset;
mod support;
mod trace;
mod waiting;
mod watch;
mod widening;

pub(crate) use atoms::AtomId;
pub(crate) use derivation::Derived;
pub(crate) use instantiate::{GroundClause, GroundClauses, Part};
pub(crate) use policy::{Load, Policy, Supply};
pub(crate) use search::{Counts, Found, Options, Search};
pub(crate) use share::Route;
