//! Magic sets for answer-set programs, made from the statements themselves.
//!
//! A *goal* atom such as `goal_path_bf(a)` says that the atoms `path(a,_)` are needed. Each rule is
//! guarded by the goals on its head, and makes goals of every atom that it mentions. Goals follow
//! from settled atoms alone, so they are facts once the program is ground.
//!
//! The guarded instances therefore form a splitting set. Whatever could rule out a model is a goal
//! from the start, so each of their stable models extends to one of the whole program.

mod dependencies;
mod from_clauses;
mod magic;
mod shapes;
mod sideways;
mod subsets;

pub(crate) use dependencies::on_odd_loops;
pub(crate) use from_clauses::{
    Audience, Translated, Untranslatable, clause_statements, query_statement,
};
pub(crate) use magic::{Adornment, MagicSets, Purpose, magic_sets};
pub(crate) use subsets::VALUE;
