//! Why an atom holds, why it does not, and why there is no model, in the user's own rules.
//!
//! The program is ground and solved as usual, and nothing is recorded meanwhile. Afterwards the
//! statements that matter are matched again, against the model or against the atoms that may be derived.

mod attempts;
mod conflict;
mod counter_model;
mod definitions;
mod derivation;
mod facts;
mod forms;
mod instances;
mod models;
mod nearest;
mod questions;
mod report;
mod resolution;
mod spelling;
mod subject;

pub(crate) use conflict::{Repairing, conflict};
pub(crate) use counter_model::counter_model;
pub use counter_model::{CounterModel, FailureStep, ModelSort, ModelTable, Witness};
pub(crate) use models::ModelName;
pub(crate) use questions::{why, why_not, why_not_violated};
pub use report::{AggregateValue, Attempt, Basis, Conflict, ConflictFact, ConflictInstance};
pub use report::{Inference, WhyNotReport};
pub(crate) use resolution::{deepest_failure, proof_tree};
pub(crate) use spelling::spell_atom;
pub(crate) use subject::{Claim, Subject, is_constraint};
