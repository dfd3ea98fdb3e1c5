//! Termination with cut, by a symbolic evaluation graph (Giesl, Schneider-Kamp, Ströder and others).
//!
//! The plain proof ignores cuts, so it meets branches that no run takes. Here each set of calls
//! (`pattern`) is run in the real order on [`terms`] that stand for any input, with a split into
//! cases wherever the course depends on that input (`evaluate`). The branches that are left become
//! the `clauses` of a program without cuts. Each call of a real run is an instance of a call of
//! that program, so a proof for it is one for the original.

mod clauses;
mod evaluate;
mod graph;
mod pattern;
mod state;
mod terms;
mod test;

pub(super) use clauses::without_cuts;
pub(super) use graph::{EvaluationGraph, Precision};
