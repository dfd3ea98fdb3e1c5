//! Trees, their views, saved proofs and the checker.
//!
//! The search leaves a [`Tree`]. Replaying it in the `calculus` gives an [`Outline`], which can be
//! drawn or saved. [`verify`] holds a saved proof to the same calculus. The first-order methods leave a
//! [`Derivation`] instead, which has a checker of its own.

mod calculus;
mod derivation;
mod format;
mod outline;
mod tree;
mod verify;
mod view;

pub use derivation::Derivation;
pub(crate) use derivation::Preparation;
#[doc(hidden)]
pub use derivation::{DerivationStep, Premise, StepBasis};
pub use outline::Outline;
pub use tree::Tree;
pub(crate) use tree::{BranchEnd, Case, GroundAtom, Instance, ProofNode, ProofStep};
pub use verify::{Rejection, Verified, verify};
pub use view::{NodeView, StepKind, StepView};

#[cfg(test)]
mod tests;
