//! Prove, models and query: choose a method, keep the budget, return a report.
//!
//! A report serialises to the JSON that the command line prints.

mod answers;
mod asp;
mod check;
mod claim;
mod clause_set;
mod compare;
mod conflict;
mod first_order;
mod generation;
mod ground;
mod magic;
mod models;
mod pin;
mod plunit;
mod portfolio;
mod prepared;
mod profile;
mod prove;
mod query;
mod relevant;
mod report;
mod sat_search;
mod shrink;
mod sld_tree;
mod solver;
mod split;
mod strategy;
mod supports;
mod termination;
mod threads;
mod why;
mod why_not;

#[doc(hidden)]
pub use check::check_among;
pub use check::{CheckCache, check};
#[doc(hidden)]
pub use claim::ground_atom_at;
pub use compare::{CompareReport, Trial, compare};
pub use conflict::{ConflictOptions, conflict};
#[doc(hidden)]
pub use ground::has_rules_within;
pub use ground::{GroundFormat, GroundOptions, GroundReport, ground};
#[doc(hidden)]
pub use magic::magic_of_line;
pub use magic::{MagicClause, MagicOptions, MagicReport, magic, magic_in_clingo, magic_of_clause};
pub use models::{ModelSink, models};
pub use pin::Pin;
pub use plunit::{TestOptions, TestOutcome, TestReport, TestResult, TestUnit, test, test_units};
pub use profile::{CallProfile, PredicateProfile, ProfileReport, RuleProfile, profile};
#[doc(hidden)]
pub use profile::{binds_every_variable, profile_calls, with_commas};
pub use prove::prove;
pub use query::{Answer, Method, QueryOptions, QueryReport, explain_answer, query, query_rules};
#[doc(hidden)]
pub use relevant::goals;
pub use relevant::{Relevance, RelevantInstance, RelevantOptions, RelevantReport, relevant};
pub use report::{
    ConstraintCost, CoreClause, Failure, Model, ModelKind, ModelsOptions, ModelsReport,
    ProveOptions, ProveReport, Statistics, Status, Strategy,
};
#[doc(hidden)]
pub use sld_tree::{SldTree, SldTreeOptions, sld_tree};
pub use split::{SplitReport, split};
use supports::require;
pub use supports::{Task, supports};
pub use termination::{TerminationOptions, TerminationReport, termination};
pub use why::{WhyOptions, WhyReport, why, why_with};
#[doc(hidden)]
pub use why_not::constraint_within;
pub use why_not::{why_no_answer, why_not, why_not_violated};

pub use crate::explain::{AggregateValue, Attempt, Basis, Conflict, ConflictFact};
pub use crate::explain::{ConflictInstance, Inference, WhyNotReport};
pub use crate::explain::{CounterModel, FailureStep, ModelSort, ModelTable, Witness};
pub use crate::termination::Verdict as TerminationVerdict;
