//! What a command found, shaped for an editor.

use std::ops::ControlFlow;

use mgtp_engine::budget::Budget;
use mgtp_engine::diagnostic::Diagnostic;
use mgtp_engine::program::{self, Language, Program};
use mgtp_engine::prolog::tree::Node;
use mgtp_engine::proof::Outline;
use serde::Serialize;
use serde_json::Value;

use super::grid::Grid;
use super::proof_graph::ProofNode;
use super::{Action, RuleCost};
use crate::ide::verdict::Tone;
use crate::ide::wording::visible;
use crate::ide::{File, Place};
use crate::project::counter_model::SymbolTable;

/// "cut" is by a limit or by the user, and "failed" means that nothing ran.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum State {
    #[default]
    Done,
    Cut,
    Failed,
}

impl State {
    pub fn cut_if(is_cut: bool) -> Self {
        if is_cut { Self::Cut } else { Self::Done }
    }
}

#[derive(Default)]
pub struct Outcome {
    /// What the command line prints with `--json`.
    pub json: Value,
    pub state: State,
    pub tone: Tone,
    pub summary: String,
    /// The whole result as text.
    pub lines: Vec<Line>,
    /// Whether the lines are a program.
    pub is_program: bool,
    /// That of the lines, if they are a program.
    pub language: Language,
    pub notes: Vec<Line>,
    pub core: Option<Vec<Line>>,
    pub tree: Option<Outline>,
    pub sld_tree: Option<Vec<SldNode>>,
    /// The goal that ran, if the arguments do not say.
    pub goal: Option<String>,
    pub models: Option<Vec<Model>>,
    /// Of the first model, which is the best.
    pub costs: Vec<CostShare>,
    pub queries: Option<Vec<Query>>,
    pub derivation: Option<Vec<Step>>,
    pub proof: Option<Vec<ProofNode>>,
    pub counter_model: Option<(Vec<Step>, Vec<SymbolTable>)>,
    pub table: Option<Table>,
    pub profile: Option<Vec<RuleCost>>,
    /// What to offer next.
    pub actions: Vec<Action>,
}

impl Outcome {
    pub fn new(json: Value, state: State, summary: String) -> Self {
        Self { json, state, summary, ..Self::default() }
    }

    /// What the run met on its way, such as an undefined operation.
    pub fn add_notes(&mut self, file: &File, notes: &[Diagnostic]) {
        let line = |note: &Diagnostic| {
            let is_written = file.program().sources.iter().any(|(id, _)| id == note.span.file);
            Line::new(&note.message, is_written.then(|| file.unit.place(note.span)))
        };
        self.notes.extend(notes.iter().map(line));
    }

    /// The warnings that bear on a run of `queries`, or of the whole program if there are none.
    /// `program` is that of `file`, and may also hold a typed goal.
    pub fn add_warnings(
        &mut self,
        file: &File,
        program: &Program,
        queries: &[&program::Query],
        budget: &Budget,
    ) {
        for warning in file.unit.project.run_warnings(program, queries, budget) {
            let is_written = file.program().sources.iter().any(|(id, _)| id == warning.span.file);
            let help = warning.help.map(|help| format!("; {help}")).unwrap_or_default();
            let place = is_written.then(|| file.unit.place(warning.span));
            self.notes.push(Line::new(warning.message + &help, place));
        }
    }

    /// `reason` is why the run was cut short, if it was.
    pub fn unless_cut(json: Value, mut summary: String, reason: Option<&str>) -> Self {
        summary.extend(reason.map(|reason| format!(" · cut short: {reason}")));
        Self::new(json, State::cut_if(reason.is_some()), summary)
    }
}

/// Bounds a list of models or answers, which is copied several times on its way to the editor.
#[derive(Default)]
pub struct Room {
    bytes: usize,
}

impl Room {
    const MAX_BYTES: usize = 32 << 20;
    /// What a text costs beside its characters, as a line and as JSON.
    const OVERHEAD: usize = 64;

    /// Counts one model or answer, and says whether there is room for another.
    pub fn take<'a>(&mut self, texts: impl IntoIterator<Item = &'a String>) -> ControlFlow<()> {
        self.bytes += texts
            .into_iter()
            .fold(16 * Self::OVERHEAD, |sum, text| sum + text.len() + Self::OVERHEAD);
        if self.bytes > Self::MAX_BYTES {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    pub fn reason(&self) -> Option<String> {
        (self.bytes > Self::MAX_BYTES)
            .then(|| "too much for an editor; use the command line".into())
    }
}

#[derive(Clone, Debug)]
pub struct Line {
    pub text: String,
    pub place: Option<Place>,
}

impl Line {
    pub fn new(text: impl AsRef<str>, place: Option<Place>) -> Self {
        Self { text: visible(text.as_ref()).replace('\n', " "), place }
    }

    pub fn plain(text: impl AsRef<str>) -> Self {
        Self::new(text, None)
    }

    pub fn at(text: impl AsRef<str>, place: Place) -> Self {
        Self::new(text, Some(place))
    }
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Model {
    /// Sorted. Pass one to `mgtp.why`, and all of them as its `model`.
    pub atoms: Vec<String>,
    /// Whether a constraint argument still has several values.
    pub extended: bool,
    pub grids: Vec<Grid>,
    /// From the highest priority. Models with a cost come best first.
    pub cost: Vec<i64>,
    /// Whether `mgtp.why` can derive its atoms.
    pub explainable: bool,
    /// More keys for `mgtp.why`, such as `nth`, which tell it from other models with these atoms.
    #[cfg_attr(test, ts(type = "Record<string, unknown>"))]
    pub identity: Value,
}

pub struct CostShare {
    pub constraint: Line,
    /// Such as "costs 4 at priority 1".
    pub cost: String,
}

pub struct Query {
    pub goal: String,
    pub place: Option<Place>,
    pub exhausted: bool,
    pub variables: Vec<String>,
    pub answers: Vec<Answer>,
    /// Why it could not run.
    pub error: Option<String>,
    pub output: String,
}

pub struct Answer {
    pub values: Vec<String>,
    pub assumed: Vec<String>,
    pub residuals: Vec<String>,
    pub explain: Option<Action>,
}

pub struct SldNode {
    pub node: Node,
    pub clause: Option<Place>,
    pub selected: Option<Place>,
    pub unfold: Option<Action>,
}

/// One line of a derivation, which is a tree in preorder.
pub struct Step {
    pub depth: usize,
    pub text: String,
    pub reason: String,
    pub place: Option<Place>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Table {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<String>>,
}
