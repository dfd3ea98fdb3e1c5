//! The SLD tree of a query, in the order in which a depth-first run walks it.
//!
//! The machine forgets a goal once it has compiled it, so the tree has a small interpreter of its
//! own, on the machine's heap. It resolves the program's clauses and the control constructs. A
//! built-in or a library predicate is handed to the machine, and is one step.

mod branches;
mod constraints;
mod control;
mod goals;
mod loops;
mod rules;
mod search;
mod spelling;
mod trace;

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::compile::Compiler;
use super::{Answer, Rule};
use crate::budget::{Budget, Stop};
use crate::program::{Program, Query};
use crate::source::Span;
use rules::SldProgram;
use search::SldSearch;
pub(crate) use trace::{Solver, Trace, TracedCall};

/// A run of more steps is not traced.
const MOST_TRACED: usize = 1_000_000;

/// Why a node has no children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum End {
    /// No goal is left.
    Answer,
    Fail,
    /// A cut removed the branch before it was tried.
    Cut,
    /// The selected goal repeats an ancestor, and would do so for ever.
    Loop,
    /// The tree was not drawn further.
    Open,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Node {
    /// The same in every drawing of this goal's tree in this program.
    pub key: u64,
    pub depth: usize,
    /// How many `\+` and `findall/3` it lies in. The root of such an inner tree is the first child of
    /// the node that calls it.
    pub nesting: usize,
    /// The first is selected. Long lists and long goals are cut, with `…`.
    pub goals: Vec<String>,
    /// The clause that led here, if one did.
    pub clause: Option<Span>,
    /// Otherwise what did, such as `built-in`, `else` or `cut`. Empty at the root.
    pub step: &'static str,
    /// Such as `X = a`: first for the variables of the parent's goal, then for those of the clause.
    pub unifier: Vec<String>,
    /// Where the selected goal is written.
    pub selected: Option<Span>,
    pub end: Option<End>,
    /// Says why it ends.
    pub note: Option<String>,
    /// At an answer of the query itself.
    pub answer: Option<Answer>,
    /// At a loop, the index of the node that it repeats.
    pub ancestor: Option<usize>,
    /// False if a depth-first run would first have to get past a loop, an error or an open branch.
    pub is_reached: bool,
    /// Whether passing its key to be unfolded shows more.
    pub can_unfold: bool,
}

pub(crate) struct DrawingLimits {
    /// For the root, and again for each node that is unfolded.
    pub nodes: usize,
    pub answers: Option<u64>,
    pub unfold: FxHashSet<u64>,
}

/// The nodes in preorder, and why the run does not go through the whole tree, if it does not.
pub(crate) fn draw(
    program: &Program,
    query: &Query,
    limits: &DrawingLimits,
    budget: &Budget,
) -> Result<(Vec<Node>, Option<String>), Stop> {
    let mut compiler = Compiler::new(program, Rule::Leftmost);
    let rules = SldProgram::new(&mut compiler, program, query, budget)?;
    Ok(SldSearch::new(program, &compiler.code, &rules, limits, budget).run())
}

/// Runs the query up to the answer with this number, from 1, or else to its end.
pub(crate) fn trace(
    program: &Program,
    query: &Query,
    answer: u64,
    budget: &Budget,
) -> Result<Trace, Stop> {
    let mut compiler = Compiler::new(program, Rule::Leftmost);
    let rules = SldProgram::new(&mut compiler, program, query, budget)?;
    let limits =
        DrawingLimits { nodes: MOST_TRACED, answers: Some(answer), unfold: FxHashSet::default() };
    Ok(SldSearch::new(program, &compiler.code, &rules, &limits, budget).run_traced())
}
