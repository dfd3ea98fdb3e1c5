//! Stored literals in the RSG form of Yamaguchi, Uchinami, Tezuka and Kakusho: a shared shape and a
//! flat row of symbols and variables.
//!
//! Two invariants make the form canonical. Every ground subterm is one cell, which holds its
//! hash-consed id, and variables are numbered in order of first occurrence. So two literals are
//! variants exactly when their shapes and rows are equal, and [`Literals`] gives them one id.
//! Nothing here recurses on the depth of a term.

mod builder;
mod index;
mod matcher;
mod print;
mod shape;
mod store;
#[cfg(test)]
mod tests;
mod unifier;

pub(crate) use builder::Builder;
pub(crate) use index::{Index, Wanted};
pub(crate) use matcher::Matcher;
pub(crate) use print::variable_name;
pub(crate) use store::{LiteralId, Literals, Part, Place};
pub(crate) use unifier::{Scope, TooLarge, Unifier, Value};
