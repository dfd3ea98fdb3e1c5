//! From program to program.

pub(crate) mod asp;
pub(crate) mod magic;
pub(crate) mod query;

mod clausify;
mod cubes;
mod definitions;
mod equality;
mod fresh;
mod herbrand;
mod negation;
mod prepare;
mod ranges;
mod sorts;

pub(crate) use clausify::clausify;
pub(crate) use cubes::{Confiner, Cube};
pub(crate) use definitions::{as_definition, reduced_clauses};
pub(crate) use equality::{distinctness, equality, is_equation};
pub(crate) use herbrand::{Closure, Constructor, constructors, herbrand_closure};
pub(crate) use negation::stratify;
pub(crate) use prepare::prepare;
pub(crate) use sorts::{Guards, erase_sorts, guard_all_sorts, guarded, guards};
