//! Model generation: the tree search for stable models, and the instantiator that shares its joins.
//!
//! Clauses are compiled to [`rules`], whose antecedents a [`join`] solves by a [`plan`]. A
//! [`branch`] holds the [`candidate`], which grows by events on one trail, and the violated
//! instances that are [`waiting`] for a [`split`]. The [`matcher`] finds new instances, and
//! [`extend`] draws all that follows from them. When a branch closes, its [`conflict`] set tells
//! which splits it depends on. [`search`] is the main loop, and the tasks read the [`model`].
//!
//! No files here import each other in a circle.

mod agenda;
mod atoms;
mod branch;
mod candidate;
mod choice;
mod compile;
mod conflict;
mod cubes;
mod derivation;
mod derived;
mod emit;
mod ending;
mod extend;
mod fire;
mod ground;
mod guide;
mod horizon;
mod ids;
mod instantiate;
mod join;
mod key_column;
mod matcher;
mod memo;
mod minimal;
mod model;
mod pattern;
mod plan;
mod planner;
mod plans;
mod policy;
mod proof;
mod records;
mod reduct;
mod relation;
mod repeats;
mod retrace;
mod rule;
mod rules;
mod search;
mod split;
mod subset;
mod support;
mod tally;
mod waiting;
mod watch;
mod widening;

pub(crate) use cubes::cube;
pub(crate) use derivation::derivation;
pub(crate) use derived::Derived;
pub(crate) use ground::{GroundClause, GroundClauses, Part};
pub(crate) use ids::AtomId;
pub(crate) use instantiate::Instantiator;
pub(crate) use join::WORK_PER_STEP;
pub(crate) use model::Model;
pub(crate) use policy::{Load, Policy, Supply};
pub(crate) use search::{Counts, Found, Options, Search};
pub(crate) use split::Route;
