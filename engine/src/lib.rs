//! Clause programs, their analysis and their proofs.
//!
//! [`read`] makes a [`program::Program`], and [`task`] checks it, proves it, lists its models or
//! answers its queries, within a [`budget::Budget`].
//!
//! ```
//! use std::time::Duration;
//!
//! use mgtp_engine::budget::Budget;
//! use mgtp_engine::program::Language;
//! use mgtp_engine::read;
//! use mgtp_engine::task::{self, ProveOptions, Status};
//!
//! let program = read::text("rain ; sun.\nwind.\nrain -> false.\nsun -> false.", Language::Mgtp);
//! let budget = Budget::unlimited().with_time(Duration::from_secs(10));
//! let report = task::prove(&program, &ProveOptions::default(), &budget)?;
//!
//! assert_eq!(report.status, Status::Unsatisfiable);
//! let core = report.core.iter().flatten().map(|clause| clause.location.line);
//! assert_eq!(Vec::from_iter(core), [1, 3, 4]);
//! # Ok::<(), task::Failure>(())
//! ```
//!
//! What these pages show stays in every later release. Items that they leave out serve the language
//! server and the tests, and may change.

// A module uses only those listed before it.

pub mod source;

pub mod diagnostic;

pub mod budget;

pub(crate) mod dot;

pub(crate) mod work;

pub(crate) mod sat;

pub(crate) mod submodel;

pub mod term;

pub mod program;

pub mod read;

#[doc(hidden)]
pub mod symbols;

#[doc(hidden)]
pub mod analysis;

pub(crate) mod transform;

pub mod proof;

pub(crate) mod tree;

pub(crate) mod relevance;

pub(crate) mod ground;

pub(crate) mod stable;

pub(crate) mod first_order;

#[doc(hidden)]
pub mod prolog;

/// The path of [`prolog`] in version 0.1.0.
#[doc(hidden)]
pub mod topdown {
    pub use crate::prolog as machine;
}

#[doc(hidden)]
pub mod termination;

pub(crate) mod explain;

pub mod task;
