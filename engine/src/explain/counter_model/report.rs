//! What a counter-model shows.

use std::sync::Arc;

use serde::Serialize;

use super::Structure;
use crate::source::Location;

/// A finite model of the axioms in which the conjecture, if there is one, is false.
///
/// An element is named by the shortest term that has it as its value.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CounterModel {
    /// Values of the conjecture's variables for which it fails.
    pub witnesses: Vec<Witness>,
    /// The conjecture and the parts that make it false, as a tree in preorder.
    pub failure: Vec<FailureStep>,
    /// Those that a typed problem uses.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sorts: Vec<ModelSort>,
    /// Such as "mary = murderer".
    pub equal_constants: Vec<String>,
    pub tables: Vec<ModelTable>,
    #[serde(skip)]
    pub(super) structure: Arc<Structure>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Witness {
    pub variable: String,
    pub value: String,
    #[serde(skip)]
    pub(super) place: (usize, usize),
    #[serde(skip)]
    pub(super) element: usize,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FailureStep {
    pub depth: usize,
    /// With elements in the place of its free variables.
    pub formula: String,
    pub holds: bool,
    /// Such as "for P = sk1", or "by the definition may_def".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    #[serde(flatten)]
    pub location: Location,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ModelSort {
    pub name: String,
    pub elements: Vec<String>,
}

/// The value of a predicate or function for all arguments.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ModelTable {
    /// Such as "senior/2".
    pub symbol: String,
    pub is_predicate: bool,
    /// For each argument, the elements that can stand there.
    pub arguments: Vec<Vec<String>>,
    /// The arguments of each true atom, or else each tuple of arguments and then its value.
    pub rows: Vec<Vec<String>>,
}
