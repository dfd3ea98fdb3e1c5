//! From program to program.

pub mod magic;
pub(crate) mod query;

mod clausify;
mod equality;
mod fresh;

pub(crate) use clausify::clausify;
pub(crate) use equality::{distinctness, equality, is_equation};
