//! Prove, models and query: choose a method, keep the budget, return a report.
//!
//! A report serialises to the JSON that the command line prints.

mod check;
mod clause_set;
mod magic;
mod relevant;
mod report;
mod strategy;

pub use check::{CheckCache, check};
pub use magic::{MagicClause, MagicOptions, MagicReport, magic, magic_of_clause};
pub use relevant::{Relevance, RelevantInstance, RelevantOptions, RelevantReport, relevant};
pub use report::{
    CoreClause, Failure, Model, ModelKind, ModelsOptions, ModelsReport, ProveOptions, ProveReport,
    Statistics, Status, Strategy,
};
