//! Prove, models and query: choose a method, keep the budget, return a report.
//!
//! A report serialises to the JSON that the command line prints.

mod check;
mod report;

pub use check::{CheckCache, check};
pub use report::{
    CoreClause, Failure, Model, ModelKind, ModelsOptions, ModelsReport, ProveOptions, ProveReport,
    Statistics, Status, Strategy,
};
