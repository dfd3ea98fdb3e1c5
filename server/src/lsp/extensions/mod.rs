//! The messages that the server adds to the protocol. `docs/protocol.md` says when each is sent.
//!
//! The plugins' types are generated from these by the tests in `bindings`, comments included.

#[cfg(test)]
mod bindings;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tower_lsp::lsp_types::{Command, Location, Range, Url};
#[cfg(test)]
use ts_rs::TS;

use crate::ide::run::{Model, Relation, State, Table};
use crate::ide::verdict::Tone;
use crate::project::counter_model::SymbolTable;

pub const TREE: &str = "mgtp/tree";
pub const LOCATE: &str = "mgtp/locate";

/// The parameters of a notification that only plugins are sent.
pub trait PluginNotification: Serialize {
    const METHOD: &str;
}

impl PluginNotification for CommandResult {
    const METHOD: &str = "mgtp/result";
}

impl PluginNotification for ResultChange {
    const METHOD: &str = "mgtp/resultChanged";
}

impl PluginNotification for VerdictParams {
    const METHOD: &str = "mgtp/verdict";
}

impl PluginNotification for CheckedParams {
    const METHOD: &str = "mgtp/checked";
}

/// What `mgtp.handOver` returns.
#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
pub struct HandOver {
    /// Such as "Run in clingo".
    pub title: String,
    #[cfg_attr(test, ts(type = "\"clingo\" | \"swipl\""))]
    pub tool: String,
    /// To follow the user's own command for the tool. Pass each as it is, through no shell.
    pub arguments: Vec<String>,
    /// Where to run it.
    pub folder: String,
    /// The URIs of all that the tool will read. Save them first.
    #[cfg_attr(test, ts(type = "string[]"))]
    pub files: Vec<Url>,
}

/// `mgtp/result`: what a command found.
#[derive(Serialize)]
#[cfg_attr(test, derive(TS), ts(rename = "Result"))]
#[serde(rename_all = "camelCase")]
pub struct CommandResult {
    pub id: u64,
    #[cfg_attr(test, ts(type = "string"))]
    pub uri: Url,
    /// Such as "Unsatisfiable · 3 branches · 2 ms".
    pub summary: String,
    pub state: State,
    pub tone: Tone,
    /// The whole result as text, for any command.
    pub lines: Vec<Line>,
    /// The lines are a program, to open beside the source, and this is its language id.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub language: Option<String>,
    /// The warnings that bear on the run, and the files that `mgtp.toml` added.
    pub notes: Vec<Line>,
    /// The clauses of a refutation.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub core: Option<Vec<Line>>,
    /// From `mgtp.sldTree`, in preorder. `lines` then has one line for each node.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub sld_tree: Option<Vec<SldNode>>,
    /// From `mgtp.models`, and from `mgtp.prove` when the program is satisfiable.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub models: Option<Vec<Model>>,
    /// What each weak constraint costs in the first of `models`, if there are several constraints.
    pub costs: Vec<CostShare>,
    /// With `models`: the predicates of their atoms. A term that `#show` makes has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub relations: Option<Vec<Relation>>,
    /// With `models`: the file's first 100 constraints. Pass one to `mgtp.whyNot` as `statement`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub constraints: Option<Vec<String>>,
    /// From `mgtp.profile`, the costliest first.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub profile: Option<Vec<RuleCost>>,
    /// From `mgtp.query`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub queries: Option<Vec<Query>>,
    /// From `mgtp.why` and `mgtp.explain`, in preorder.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub derivation: Option<Vec<DerivationStep>>,
    /// From `mgtp.prove` on a TPTP theorem, beside `derivation`. The contradiction is first.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub proof: Option<Vec<ProofNode>>,
    /// From `mgtp.prove` on a satisfiable TPTP problem. It is meant to be shown in place of `models`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub counter_model: Option<CounterModel>,
    /// From `mgtp.compare`, and the predicates of `mgtp.profile`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub table: Option<Table>,
    /// What to offer next, such as "More models" or "Shrink the core".
    #[cfg_attr(test, ts(type = "Command[]"))]
    pub actions: Vec<Command>,
    pub version: Option<i32>,
    /// Such as "mgtp.prove".
    pub command: String,
    /// Repeats the command on a changed text: it names its goal and answer by their text.
    #[cfg_attr(test, ts(type = "Command"))]
    pub again: Command,
    /// As the command was called.
    #[cfg_attr(test, ts(type = "Record<string, unknown>"))]
    pub arguments: Value,
    /// Such as "Prove queens.mgtp".
    pub title: String,
    /// The proof tree's id, for `mgtp/tree`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub tree: Option<u64>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
pub struct Line {
    pub text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional, type = "Location"))]
    pub location: Option<Location>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
pub struct CostShare {
    pub constraint: Line,
    /// Such as "costs 4 at priority 1".
    pub cost: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
pub struct RuleCost {
    pub rule: Line,
    /// Those that were found, or else their estimate.
    pub instances: u64,
    /// The same in words, such as "120" or "about 8,200,000".
    pub count: String,
    pub seconds: f64,
    /// If it has no instance, such as "none gets past `X > 9`".
    pub blame: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
pub struct Query {
    pub goal: String,
    pub exhausted: bool,
    pub variables: Vec<String>,
    pub answers: Vec<Answer>,
    /// Why it could not run, or could not go on after these answers.
    pub error: Option<String>,
    /// What a Prolog program wrote.
    pub output: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional, type = "Location"))]
    pub location: Option<Location>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
pub struct Answer {
    /// One for each variable.
    pub values: Vec<String>,
    /// The abduced atoms.
    pub assumed: Vec<String>,
    /// The constraints that a Prolog run has left, as goals.
    pub residuals: Vec<String>,
    /// Null outside MGTP.
    #[cfg_attr(test, ts(type = "Command | null"))]
    pub explain: Option<Command>,
}

/// One line of a derivation. Its premises follow it, one level deeper.
#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
pub struct DerivationStep {
    pub depth: usize,
    /// Such as "path(a,c)", or "not cut(a)" for what was assumed absent.
    pub text: String,
    /// The clause instance, or "fact", "assumed absent" or "see above".
    pub reason: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional, type = "Location"))]
    pub location: Option<Location>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
pub struct ProofNode {
    /// A clause, or the name of one of the user's formulas.
    pub label: Line,
    /// Such as "resolution". Empty for a formula.
    pub rule: String,
    /// The indexes of the nodes that it follows from.
    pub premises: Vec<usize>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
pub struct CounterModel {
    /// The conjecture and the parts that make it false, in preorder.
    pub steps: Vec<DerivationStep>,
    pub tables: Vec<SymbolTable>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
pub struct SldNode {
    /// Stays the same when the tree is drawn further.
    pub key: String,
    pub depth: usize,
    /// Inside how many `\+` and `findall/3`. Their tree is the first child of their node.
    pub nesting: usize,
    /// The first is selected.
    pub goals: Vec<String>,
    /// Where the selected goal is written.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional, type = "Location"))]
    pub selected: Option<Location>,
    /// The clause that led here, if one did.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional, type = "Location"))]
    pub clause: Option<Location>,
    /// Otherwise what did, such as "built-in" or "cut".
    pub step: String,
    /// Such as "X = a".
    pub unifier: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub end: Option<SldEnd>,
    /// Why it ends.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub note: Option<String>,
    /// Those of an answer.
    pub bindings: Vec<String>,
    /// The index of the node that a loop repeats.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub ancestor: Option<usize>,
    /// False if a depth-first run would first have to get past a loop or an open branch.
    pub reached: bool,
    /// Gives the whole tree again, with more below this node.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional, type = "Command"))]
    pub unfold: Option<Command>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
#[serde(rename_all = "lowercase")]
pub enum SldEnd {
    Answer,
    Fail,
    Cut,
    Loop,
    Open,
}

/// `mgtp/resultChanged`: a result has gone out of date, or is fresh again.
#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
pub struct ResultChange {
    pub id: u64,
    #[cfg_attr(test, ts(type = "string"))]
    pub uri: Url,
    pub outdated: bool,
}

/// `mgtp/verdict`: the verdict on an open document.
#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
pub struct VerdictParams {
    #[cfg_attr(test, ts(type = "string"))]
    pub uri: Url,
    pub version: i32,
    /// Null when it is withdrawn.
    pub verdict: Option<Verdict>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
pub struct Verdict {
    pub status: VerdictStatus,
    /// Such as "Unsatisfiable · 3 branches · 2 ms".
    pub summary: String,
    pub tone: Tone,
    /// The core's clauses in this document.
    #[cfg_attr(test, ts(type = "Range[]"))]
    pub core: Vec<Range>,
    /// The statements of a conflict and its facts in this document, if it was found at once.
    pub marks: Vec<Mark>,
}

/// A few words to show after a statement.
#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
pub struct Mark {
    #[cfg_attr(test, ts(type = "Range"))]
    pub range: Range,
    /// Such as "fails for D = 3".
    pub text: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
#[serde(rename_all = "lowercase")]
pub enum VerdictStatus {
    Satisfiable,
    Unsatisfiable,
    Unknown,
    Errors,
}

/// `mgtp/checked`: the diagnostics last published for this version are complete.
#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
pub struct CheckedParams {
    #[cfg_attr(test, ts(type = "string"))]
    pub uri: Url,
    pub version: i32,
}

/// The request `mgtp/locate`.
#[derive(Deserialize)]
#[cfg_attr(test, derive(TS))]
pub struct LocateParams {
    pub result: u64,
    /// One of that result's.
    #[cfg_attr(test, ts(type = "Location"))]
    pub location: Location,
}

/// The request `mgtp/tree`.
#[derive(Deserialize)]
#[cfg_attr(test, derive(TS))]
pub struct TreeParams {
    /// From `mgtp/result`.
    pub tree: u64,
    /// By default 0, the root.
    #[serde(default)]
    #[cfg_attr(test, ts(as = "Option<usize>", optional))]
    pub node: usize,
    /// By default 500.
    #[cfg_attr(test, ts(optional))]
    pub limit: Option<usize>,
}

/// The reply to `mgtp/tree`.
#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
pub struct TreeResult {
    /// The node and its descendants, breadth first, `limit` at most.
    pub nodes: Vec<TreeNode>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
#[serde(rename_all = "camelCase")]
pub struct TreeNode {
    pub id: usize,
    /// The case of the parent's split. Null at the root.
    pub assumed: Option<String>,
    /// The first 200 instances fired before the end.
    pub steps: Vec<Line>,
    pub omitted_steps: usize,
    pub kind: TreeNodeKind,
    /// The instance that splits or closes the branch.
    pub end: Line,
    /// How many lie below this node.
    pub leaves: u64,
    /// All of them, whether or not they are in `nodes`.
    pub children: Vec<usize>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(TS))]
#[serde(rename_all = "lowercase")]
pub enum TreeNodeKind {
    Split,
    Closed,
    Model,
    Open,
}
