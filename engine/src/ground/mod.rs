//! Instantiation, the [`GroundProgram`] that it gives, its printer, and the SAT back end.

pub(crate) mod asp;
mod at_most_one;
mod atoms;
mod clauses;
mod conjunctions;
mod formula;
mod print;
mod program;
mod stable;
mod values;

pub(crate) use clauses::instantiate_clauses;
pub(crate) use print::{Selection, Unprinted, as_aspif, as_text};
pub(crate) use program::{GroundProgram, Origin};
pub(crate) use stable::Stable;
