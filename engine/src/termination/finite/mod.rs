//! Proving that every branch is finite.
//!
//! An infinite branch holds an infinite chain of calls, each made by the one before. [`modes`] finds
//! what is known of the arguments of each call, and [`graph`] which call can make which. [`proof`]
//! then shows that no chain stays in a cycle of that graph, by measuring arguments with a [`norm`].

mod cone;
mod graph;
mod modes;
mod norm;
mod proof;
mod ranking;
mod relations;
mod size_change;
mod system;
mod transition;
mod walk;

pub(super) use graph::{CallGraph, Obstacle};
pub(super) use proof::prove;
