//! Trees, cores and the checker.

mod tree;

pub use tree::Tree;
pub(crate) use tree::{Case, End, GroundAtom, Instance, Node, Step};
