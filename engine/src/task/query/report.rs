//! What a query is asked, and what it answers.

use serde::Serialize;

use crate::diagnostic::Diagnostic;
use crate::task::Statistics;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    #[default]
    Auto,
    Magic,
    Sld,
    Ranked,
    /// For answer-set programs: instantiation, and a SAT solver.
    Sat,
}

impl Method {
    pub const ALL: &[Method] = &[Self::Auto, Self::Magic, Self::Sld, Self::Ranked, Self::Sat];

    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Magic => "magic",
            Self::Sld => "sld",
            Self::Ranked => "ranked",
            Self::Sat => "sat",
        }
    }

    pub fn from_name(name: &str) -> Option<Method> {
        Self::ALL.iter().copied().find(|method| method.name() == name)
    }
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct QueryOptions {
    pub method: Method,
    /// Give the answers that hold in every model, rather than in one.
    pub cautious: bool,
    /// Of an answer-set program with costs, only the optimal models count.
    pub optimal: bool,
    /// Stop after this many.
    pub limit: Option<u64>,
    /// So many may test the answers that `sld` has derived by assuming a `not`.
    pub threads: usize,
    /// Run a Prolog program's `initialization` goals first.
    pub initialization: bool,
    /// Run a Prolog program without the clauses that have syntax errors.
    pub keep_going: bool,
    /// If a Prolog run ends in an error after an answer, some output or a throw, give the report with
    /// that error, and not a failure.
    pub reports_error: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Answer {
    /// One for each of the query's [`answer_variables`](crate::program::Query::answer_variables).
    pub values: Vec<String>,
    /// A subset-minimal set of abducible atoms under which the answer holds, sorted.
    pub assumed: Vec<String>,
    /// The constraints that a Prolog run has left on the variables, as goals.
    pub residuals: Vec<String>,
    /// What a Prolog program has written since the answer before.
    pub output: String,
}

/// The answers themselves go to the caller one by one, as they are found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct QueryReport {
    pub goal: String,
    /// The method that ran.
    pub method: Method,
    /// There are no more answers.
    pub exhausted: bool,
    /// From `sld` and `ranked`: the returns to an untried clause.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub backtracks: Option<u64>,
    /// Whether `ranked` had to try values for an unbound input.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub guessed: bool,
    /// Whether there are no answers because the program has no model.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub no_model: bool,
    /// Whether the answers are those of every model because the query is ASP-Core-2's `p(X)?`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub cautious: bool,
    /// Of an incremental program: the last step that was ground.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<u32>,
    /// Why the search was cut short. Reaching the number asked for is no reason.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// All that a Prolog program has written. It starts with the output of each answer.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub output: String,
    /// How many of its bytes came with an answer.
    #[serde(skip)]
    pub(super) given_output: usize,
    /// The term that a Prolog program threw and did not catch.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exception: Option<String>,
    /// What ended the run, if the options ask for it here.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "message")]
    pub error: Option<Diagnostic>,
    /// What the run met that the user should know, such as an undefined operation.
    #[serde(skip)]
    pub notes: Vec<Diagnostic>,
    #[serde(skip)]
    pub count: u64,
    #[serde(skip)]
    pub statistics: Statistics,
}

impl QueryReport {
    /// What a Prolog program has written since its last answer.
    pub fn last_output(&self) -> &str {
        self.output.get(self.given_output..).unwrap_or_default()
    }
}

fn message<S: serde::Serializer>(error: &Option<Diagnostic>, to: S) -> Result<S::Ok, S::Error> {
    error.as_ref().map(|error| &error.message).serialize(to)
}
