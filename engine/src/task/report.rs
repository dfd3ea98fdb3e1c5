//! What a task is asked, and what it answers.

use serde::Serialize;

use crate::diagnostic::Diagnostic;
use crate::proof::{Derivation, Tree};
use crate::source::Location;
use crate::work::Turn;

/// Why a task did not start, or was ended by the program's own fault. A limit is no failure.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The diagnostics hold at least one error.
    #[error("the program has errors")]
    Input(Vec<Diagnostic>),
    /// The strategy or method does not apply to this program, for this reason.
    #[error("{0}")]
    Inapplicable(String),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Strategy {
    #[default]
    Auto,
    Plain,
    Relevant,
    Extended,
    Magic,
    /// Instantiation and the search for finite models, with a SAT solver.
    Sat,
    /// Resolution and superposition, for TPTP problems.
    Saturation,
}

impl Strategy {
    pub const ALL: &[Strategy] = &[
        Self::Auto,
        Self::Plain,
        Self::Relevant,
        Self::Extended,
        Self::Magic,
        Self::Sat,
        Self::Saturation,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Plain => "plain",
            Self::Relevant => "relevant",
            Self::Extended => "extended",
            Self::Magic => "magic",
            Self::Sat => "sat",
            Self::Saturation => "saturation",
        }
    }

    pub fn from_name(name: &str) -> Option<Strategy> {
        Self::ALL.iter().copied().find(|strategy| strategy.name() == name)
    }
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ProveOptions {
    pub strategy: Strategy,
    /// Keep the tree, to draw or save it.
    pub tree: bool,
    /// Keep the steps of a TPTP refutation, by whichever method. With `tree` too, the tree search may
    /// give its tree in their place.
    pub derivation: bool,
    /// Shrink the core to statements that conflict, none of them spare, and those that they need.
    pub minimal_core: bool,
    /// With more than one, `auto` runs several strategies at once, unless a tree is wanted.
    pub threads: usize,
    /// If a TPTP problem is satisfiable, look briefly for a finite model that is easy to read.
    pub counter_model: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    Satisfiable,
    Unsatisfiable,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ModelKind {
    Complete,
    /// The atoms extend to a model, but may not be one.
    Partial,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CoreClause {
    #[serde(flatten)]
    pub location: Location,
    /// The name of a TPTP formula.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// Derivations over all branches, a policy's own goals and continuations included.
    pub atoms: u64,
    pub splits: u64,
    pub failed_branches: u64,
    pub seconds: f64,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ProveReport {
    pub status: Status,
    /// Why the status is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The strategy that decided.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub strategy: Option<Strategy>,
    /// The SZS status of a TPTP problem.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub szs: Option<&'static str>,
    /// Whether a theorem's refutation does without the conjecture, so that anything would follow.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub contradictory_axioms: bool,
    /// Values of a TPTP question's variables that are shown to satisfy it. There may be more.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub answers: Option<Vec<std::collections::BTreeMap<String, String>>>,
    /// The leaves that the search reached. The tree leaves out those that backjumping made useless.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub leaves: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub core: Option<Vec<CoreClause>>,
    /// After shrinking: whether it went on until no clause was spare.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub core_minimal: Option<bool>,
    /// The shown atoms, sorted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model_kind: Option<ModelKind>,
    /// Of an incremental program: the last step that was ground.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<u32>,
    /// If it was asked for, and found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counter_model: Option<super::CounterModel>,
    /// Whether the program has costs, so that the model need not be optimal.
    #[serde(skip)]
    pub ignores_costs: bool,
    #[serde(skip)]
    pub statistics: Statistics,
    #[serde(skip)]
    pub tree: Option<Tree>,
    #[serde(skip)]
    pub derivation: Option<Derivation>,
    /// What the run met that the user should know, such as an undefined operation.
    #[serde(skip)]
    pub notes: Vec<Diagnostic>,
}

impl ProveReport {
    /// Each answer to a TPTP question, as in `C = peru, T = lima`.
    #[doc(hidden)]
    pub fn written_answers(&self) -> impl Iterator<Item = String> {
        self.answers.iter().flatten().map(|answer| {
            let equations = answer.iter().map(|(name, value)| format!("{name} = {value}"));
            Vec::from_iter(equations).join(", ")
        })
    }

    /// As the result of a method's turn. The status must be decided.
    pub(super) fn into_turn(self) -> Turn<Self> {
        let reason = Self::log_words(self.status == Status::Satisfiable);
        Turn::Found(self, reason)
    }

    pub(super) fn log_words(is_satisfiable: bool) -> &'static str {
        if is_satisfiable { "satisfiable" } else { "unsatisfiable" }
    }

    pub(super) fn new(status: Status) -> Self {
        Self {
            status,
            reason: None,
            strategy: None,
            szs: None,
            contradictory_axioms: false,
            answers: None,
            leaves: None,
            core: None,
            core_minimal: None,
            model: None,
            counter_model: None,
            model_kind: None,
            step: None,
            ignores_costs: false,
            statistics: Statistics::default(),
            tree: None,
            derivation: None,
            notes: Vec::new(),
        }
    }
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ModelsOptions {
    /// Stop after this many.
    pub limit: Option<u64>,
    /// Go on to single values in every constraint argument.
    pub definite: bool,
    /// With more than one, they divide the models if all are wanted and the search must end. For an
    /// answer-set program they also race for the first model, and for the optimum.
    pub threads: usize,
    /// `auto`, `plain` or `sat`. The last lists only definite models.
    pub strategy: Strategy,
    /// List all models of a program that optimises. Otherwise better and better ones are listed up
    /// to an optimal one, whatever the limit.
    pub no_optimize: bool,
    /// Of the better and better models, give only the last.
    pub best_only: bool,
    /// List only the optimal models, once the optimum is proved. The limit holds for them.
    pub optimal: bool,
    /// Of the models that agree on the atoms of `#project`, or else on what is shown, give only one.
    pub project: bool,
    /// Only the models that agree with these count.
    pub pins: Vec<super::Pin>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Model {
    /// The shown atoms, sorted.
    pub atoms: Vec<String>,
    /// Whether a constraint argument has several values.
    pub is_extended: bool,
    /// From the highest priority. Empty unless the search optimises.
    pub cost: Vec<i64>,
    /// Of an incremental program: the step that it is a model of.
    pub step: Option<u32>,
}

/// A tuple that several statements give is paid once, and counts for the first to be instantiated.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ConstraintCost {
    #[serde(flatten)]
    pub location: Location,
    pub priority: i32,
    pub cost: i64,
}

/// The models themselves go to the caller one by one, as they are found.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct ModelsReport {
    pub count: u64,
    /// There are no more.
    pub exhausted: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub extended: bool,
    /// Of a program with costs: whether `count` is of the optimal models alone, or of models of any
    /// cost. None if it is of the better and better models that were met.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub only_optimal: Option<bool>,
    /// Of an incremental program: the last step that was ground.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<u32>,
    /// The least cost, from the highest priority, once it is proved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimum: Option<Vec<i64>>,
    /// That of the best model so far, if the search ended before the optimum was proved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<Vec<i64>>,
    /// With `cost`: no model costs less than this, compared from the highest priority.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<Vec<i64>>,
    /// What each weak constraint costs in the best model.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub constraint_costs: Vec<ConstraintCost>,
    /// What the run met that the user should know, such as an undefined operation.
    #[serde(skip)]
    pub notes: Vec<Diagnostic>,
    /// Why the search was cut short. Reaching the number asked for is no reason.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip)]
    pub statistics: Statistics,
}
