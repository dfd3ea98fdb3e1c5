//! The explanations, as they are given to callers.

use serde::{Serialize, Serializer};

use crate::source::Location;

/// One atom of a derivation.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Inference {
    pub atom: String,
    /// The clause that derives it, with values in the place of its variables. Where no clause does,
    /// a sentence such as `p({1}) is chosen`.
    pub instance: String,
    /// None for an axiom, such as one of equality, and for a choice of values.
    #[serde(flatten)]
    pub location: Option<Location>,
    /// The atoms that the instance needs, as indexes into the derivation.
    pub premises: Vec<usize>,
    /// The atoms that the instance assumes absent.
    pub absent: Vec<String>,
    /// What the atom rests on, if the instance alone does not make it true.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub basis: Option<Basis>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub aggregates: Vec<AggregateValue>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Basis {
    /// A choice or a disjunction allows it, and the model has taken it.
    Chosen,
    External,
    /// A call to a built-in, a library or a table, which is one step.
    BuiltIn,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct AggregateValue {
    /// With its guards.
    pub aggregate: String,
    /// None if the guards hold in every model, though the value is not the same in all.
    pub value: Option<String>,
    /// The tuples that hold.
    pub elements: Vec<String>,
    /// Those of the inference's premises that give the tuples.
    pub premises: Vec<usize>,
}

/// How far one rule gets towards an atom that is missing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Attempt {
    /// The attempts that follow it one deeper are those at the atom that blocks it.
    pub depth: usize,
    /// What it would give. It is empty for a constraint.
    pub atom: String,
    #[serde(flatten)]
    pub location: Option<Location>,
    /// A variable that has no value yet keeps its name. In Prolog it is the call.
    pub instance: String,
    /// The literal that is false. None if the body holds, and the atom is just not chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blocked_by: Option<String>,
    /// What else there is to say of the literal, or of a body that holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// The derivation of the atom that a blocking `not` denies.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub because: Vec<Inference>,
}

#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct WhyNotReport {
    /// The atom, the goal or the constraint that was asked about.
    pub atom: String,
    /// Whether some model has the atom, the goal has an answer, or the constraint's body holds. None
    /// if the search was cut short.
    pub holds: Option<bool>,
    /// Why the search, or the explanation, was cut short.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// What stands in the place of attempts, such as that no rule gives the atom.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// In preorder.
    pub attempts: Vec<Attempt>,
    /// The shown atoms of a model that has the atom.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model: Option<Vec<String>>,
    /// What rules out each model that would have the atom.
    #[serde(flatten)]
    pub conflict: Option<Conflict>,
}

/// A ground instance of a statement that forbids.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ConflictInstance {
    #[serde(flatten)]
    pub location: Location,
    pub instance: String,
    /// The statement's variables, with their values.
    #[serde(serialize_with = "as_map")]
    pub bindings: Vec<(String, String)>,
    /// Whether only the bounds of its head are meant. Its choices stay.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub bounds: bool,
}

fn as_map<S: Serializer>(pairs: &[(String, String)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ConflictFact {
    #[serde(flatten)]
    pub location: Location,
    pub atom: String,
    /// Whether an instance of the conflict names it. The others are used by derivations.
    pub direct: bool,
}

/// Why there is no model.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Conflict {
    /// They leave no model, even if all other instances that forbid are dropped.
    #[serde(rename = "conflict")]
    pub instances: Vec<ConflictInstance>,
    /// Whether it is shown that none of them is spare.
    #[serde(rename = "conflict_minimal")]
    pub is_minimal: bool,
    /// The nearest to the instances come first.
    pub facts: Vec<ConflictFact>,
    /// Some of the smallest sets of instances whose removal leaves a model.
    pub repairs: Vec<Vec<ConflictInstance>>,
    /// For each repair, the shown atoms of a model that it allows.
    pub repair_models: Vec<Vec<String>>,
    /// Each part that was cut short, with the reason.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cut_short: Vec<String>,
}
