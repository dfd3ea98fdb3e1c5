//! Instantiation, the [`GroundProgram`] that it gives, and its printer.

pub(crate) mod asp;
mod atoms;
pub(crate) mod clauses;
mod factoring;
mod formula;
mod print;
mod profile;
mod program;
mod values;

pub(crate) use atoms::{AtomId, Atoms, State};
pub(crate) use clauses::ClauseProgram;
pub(crate) use formula::{Formulas, Literal, Node, Subject, SumId};
pub(crate) use print::{Selection, Unprinted, as_aspif, as_text};
pub(crate) use profile::{LARGEST_SAMPLE_TERM, PredicateSize, Profile, SAMPLES, StatementCost};
pub(crate) use program::{Cost, GroundProgram, GroundRule, Origin};
pub(crate) use values::Values;
