//! Clause programs, their analysis and their proofs.
//!
//! Text flows one way: [`read`] makes a [`program::Program`], [`analysis`] and [`termination`]
//! diagnose it, and [`task`] runs it. A module uses only those listed before it.

pub mod source;

pub mod diagnostic;

pub mod budget;

pub(crate) mod effort;

pub(crate) mod sat;

pub(crate) mod submodel;

pub mod term;

pub mod program;

pub mod read;

pub mod analysis;

pub mod transform;

pub mod proof;

pub(crate) mod generate;

pub(crate) mod clausal;

pub(crate) mod ground;

pub(crate) mod saturate;

pub mod topdown;

pub mod termination;

pub mod task;
