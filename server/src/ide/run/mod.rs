//! The commands. Each gives the command line's JSON, and the same result shaped for an editor.

mod again;
mod answer_table;
mod compare;
mod grid;
mod ground;
mod models;
mod outcome;
pub(super) mod plunit;
mod profile;
mod proof_graph;
mod prove;
mod query;
mod relations;
mod sld_tree;
mod transform;
mod why;

use mgtp_engine::budget::{Budget, Phase};
use mgtp_engine::diagnostic::Diagnostic;
use mgtp_engine::program::Program;
use mgtp_engine::task::{self, Failure};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{File, instance, verdict, wording};
use crate::project;
pub use again::again;
pub use ground::rule_at;
pub(crate) use outcome::{Answer, Model, Query, Step, Table};
pub use outcome::{CostShare, Line, Outcome, SldNode, State};
pub use profile::RuleCost;
pub use proof_graph::ProofNode;
pub use relations::{Relation, constraints, relations};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    Prove,
    Models,
    Query,
    Magic,
    Relevant,
    Compare,
    Why,
    Explain,
    Check,
    SldTree,
    Ground,
    Profile,
    WhyNot,
    Conflict,
    Test,
}

impl Task {
    /// Each with its command, and the words before the file's name in a title.
    pub const ALL: &[(Task, &str, &str)] = &[
        (Task::Prove, "mgtp.prove", "Prove"),
        (Task::Models, "mgtp.models", "Models of"),
        (Task::Query, "mgtp.query", "Query"),
        (Task::Magic, "mgtp.magic", "Magic sets of"),
        (Task::Relevant, "mgtp.relevant", "Relevant literals of"),
        (Task::Compare, "mgtp.compare", "Strategies on"),
        (Task::Why, "mgtp.why", "Derivation in"),
        (Task::Explain, "mgtp.explain", "Derivation in"),
        (Task::Check, "mgtp.check", "Check"),
        (Task::SldTree, "mgtp.sldTree", "SLD tree in"),
        (Task::Ground, "mgtp.ground", "Ground rules of"),
        (Task::Profile, "mgtp.profile", "Profile of"),
        (Task::WhyNot, "mgtp.whyNot", "Why not, in"),
        (Task::Conflict, "mgtp.conflict", "Conflict in"),
        (Task::Test, "mgtp.test", "Tests of"),
    ];

    pub fn from_command(command: &str) -> Option<Task> {
        Self::ALL.iter().find(|row| row.1 == command).map(|row| row.0)
    }

    pub fn command(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn title(self, file: &File) -> String {
        // A buffer that is no file has its URI for a path: `untitled:Untitled-1`, or `file://`.
        let name = file.name();
        let name = if file.path().is_relative() { name.rsplit(':').next() } else { Some(&*name) };
        let name = name.filter(|name| !name.is_empty()).unwrap_or("the buffer");
        format!("{} {name}", Self::ALL[self as usize].2)
    }
}

/// `docs/protocol.md` says which command takes which.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub struct Arguments {
    pub strategy: Option<String>,
    pub shrink: bool,
    pub tree: Option<bool>,
    pub limit: Option<u64>,
    pub definite: bool,
    #[serde(rename = "noOptimize")]
    pub no_optimize: bool,
    pub optimal: bool,
    pub project: bool,
    pub pins: Vec<task::Pin>,
    pub query: Option<usize>,
    pub goal: Option<String>,
    pub method: Option<String>,
    pub cautious: bool,
    pub initialization: bool,
    /// Of the tests to run.
    pub unit: Option<String>,
    pub name: Option<String>,
    pub adorn: bool,
    pub format: Option<String>,
    /// Of a table: whether cells that look like formulas are left as they are.
    pub raw: bool,
    pub count: bool,
    pub extended: bool,
    /// The text of a goal clause, a constraint or a query, in place of its position.
    pub statement: Option<String>,
    pub atom: Option<String>,
    /// The position means the constraint, even if it is on a ground atom.
    pub constraint: bool,
    pub model: Option<Vec<String>>,
    /// Which of the listed models with the atoms of `model` is meant.
    pub nth: Option<usize>,
    pub answer: Option<usize>,
    /// With `assumed`, it names an answer whose number is not known.
    pub values: Option<Vec<String>>,
    pub assumed: Vec<String>,
    /// The keys of the nodes of an SLD tree to draw further.
    pub unfold: Vec<String>,
    /// Draw more of an SLD tree at first, if that reaches a loop.
    #[serde(rename = "toLoop")]
    pub to_loop: bool,
    #[serde(skip)]
    pub offset: Option<usize>,
    /// The file for a table.
    #[serde(skip)]
    pub output: Option<std::path::PathBuf>,
    #[serde(skip)]
    pub threads: usize,
}

/// A command to offer.
#[derive(Clone, Debug)]
pub struct Action {
    pub title: String,
    pub task: Task,
    /// An object with fields of [`Arguments`].
    pub arguments: Value,
}

impl Action {
    pub fn new(title: impl Into<String>, task: Task) -> Self {
        Self { title: title.into(), task, arguments: json!({}) }
    }

    pub fn with(self, arguments: Value) -> Self {
        Self { arguments, ..self }
    }

    /// Whether it can run once the program has no errors. Nothing else is offered.
    pub fn applies_to(&self, program: &Program) -> bool {
        let has = |key: &str| self.arguments.get(key).is_some_and(|value| *value != false);
        let task = match self.task {
            Task::Check => return true,
            Task::Prove if has("tree") => task::Task::Compare,
            Task::Prove => task::Task::Prove,
            Task::Models => task::Task::Models,
            Task::Query | Task::Test => task::Task::Query,
            Task::Magic if self.arguments["format"] == "clingo" => task::Task::ClingoMagic,
            Task::Magic if has("query") || has("goal") => task::Task::QueryRules,
            Task::Magic if has("adorn") => task::Task::AdornedMagic,
            Task::Magic => task::Task::Magic,
            Task::Relevant => task::Task::Relevant,
            Task::Compare => task::Task::Compare,
            Task::Why => task::Task::Why,
            Task::Explain => task::Task::Explain,
            Task::SldTree => task::Task::SldTree,
            Task::Ground => task::Task::Ground,
            Task::Profile => task::Task::Profile,
            Task::WhyNot if has("constraint") => task::Task::Conflict,
            Task::WhyNot => task::Task::WhyNot,
            Task::Conflict => task::Task::Conflict,
        };
        !program.unsupported.iter().any(Diagnostic::is_error)
            && task::supports(program, task).is_ok()
    }

    pub fn shrink() -> Self {
        Self::new("Shrink the core", Task::Prove).with(json!({"shrink": true}))
    }

    pub fn profile() -> Self {
        Self::new("Profile the rules", Task::Profile)
    }

    pub fn conflict() -> Self {
        Self::new("Why is there no model?", Task::Conflict)
    }

    pub fn compare() -> Self {
        Self::new("Compare strategies", Task::Compare)
    }
}

/// What is wrong with the arguments.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Misuse(pub String);

impl Misuse {
    fn unknown<'a>(name: &str, what: &str, known: impl Iterator<Item = &'a str>) -> Self {
        Self(format!(
            "`{name}` is no {what}: write one of {}",
            wording::list(known, ", ", usize::MAX)
        ))
    }
}

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(transparent)]
    Misuse(#[from] Misuse),
    #[error(transparent)]
    Failure(#[from] Failure),
}

pub fn run(
    file: &File,
    task: Task,
    arguments: &Arguments,
    budget: &Budget,
) -> Result<Outcome, Misuse> {
    if !matches!(task, Task::Magic | Task::Relevant | Task::Check) {
        budget.handle().enter(Some(Phase::Solving));
    }
    let outcome = match task {
        Task::Prove => prove::prove(file, arguments, budget),
        Task::Models => models::models(file, arguments, budget),
        Task::Magic => transform::magic(file, arguments, budget),
        Task::Relevant => again::with_position(file, task, arguments)
            .map_err(Fault::from)
            .and_then(|arguments| transform::relevant(file, &arguments, budget)),
        Task::Ground => again::with_position(file, task, arguments)
            .map_err(Fault::from)
            .and_then(|arguments| ground::ground(file, &arguments, budget)),
        Task::Profile => profile::profile(file, arguments, budget),
        Task::Test => plunit::test(file, arguments, budget),
        Task::Check => Ok(check(file, budget)),
        Task::Query if arguments.count || arguments.format.is_some() => {
            answer_table::without_listing(file, arguments, budget)
        }
        Task::Query => query::query(file, arguments, budget),
        Task::Explain => query::explain(file, arguments, budget),
        Task::Compare => compare::compare(file, budget),
        Task::SldTree => sld_tree::sld_tree(file, arguments, budget),
        Task::Why => why::why(file, arguments, budget),
        Task::WhyNot => again::with_position(file, task, arguments)
            .map_err(Fault::from)
            .and_then(|arguments| why::why_not(file, &arguments, budget)),
        Task::Conflict => why::conflict(file, budget),
    };
    match outcome {
        Ok(mut outcome) => {
            if matches!(task, Task::Prove | Task::Models | Task::Compare) {
                outcome.add_warnings(file, file.program(), &[], budget);
            }
            if outcome.state == State::Cut {
                profile::add_stoppage(file, task, budget, &mut outcome);
            }
            let selection = file.unit.project.select(&[file.path().to_owned()]);
            let note = selection.note().filter(|_| file.unit.choice.instance.is_none());
            outcome.notes.extend(note.map(Line::plain));
            if task != Task::Check {
                instance::sign(&file.unit, &mut outcome);
            }
            outcome.actions.retain(|action| action.applies_to(file.program()));
            file.unit.results.lock().next.clone_from(&outcome.actions);
            Ok(outcome)
        }
        Err(Fault::Failure(failure)) => Ok(failed(file, &failure)),
        Err(Fault::Misuse(misuse)) => Err(misuse),
    }
}

fn check(file: &File, budget: &Budget) -> Outcome {
    let json = match file.unit.diagnostics(budget) {
        Ok(found) => project::json::diagnostics(&file.program().sources, found),
        Err(stop) => project::json::error(&stop.to_string()),
    };
    Outcome::new(json, State::Done, String::new())
}

fn failed(file: &File, failure: &Failure) -> Outcome {
    let json = project::json::failure(&file.program().sources, failure);
    let mut outcome =
        Outcome::new(json, State::Failed, verdict::failure_summary(&file.unit, failure));
    if let Failure::Input(diagnostics) = failure {
        let errors = diagnostics.iter().filter(|it| it.is_error());
        outcome.lines = errors.map(|it| Line::at(&it.message, file.unit.place(it.span))).collect();
    }
    outcome
}
