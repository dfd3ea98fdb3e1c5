//! Trees, their views, saved proofs and the checker.
//!
//! The search leaves a [`Tree`]. Replaying it in the `calculus` gives an [`Outline`], which can be
//! drawn or saved. [`verify`] holds a saved proof to the same calculus.

mod calculus;
mod format;
mod outline;
mod tree;
mod verify;
mod view;

pub use outline::Outline;
pub use tree::Tree;
pub(crate) use tree::{BranchEnd, Case, GroundAtom, Instance, ProofNode, ProofStep};
pub use verify::{Rejection, Verified, verify};
pub use view::{NodeView, StepKind, StepView};

#[cfg(test)]
mod tests;
