//! Draws the SLD tree of a query.

mod dot;
mod json;
mod text;

use super::prepared::admit_for;
use super::{Failure, Task};
use crate::budget::Budget;
use crate::program::{Program, Query};
use crate::prolog::tree::{self, DrawingLimits, End, Node};
use crate::source::{Sources, Span};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SldTreeOptions {
    /// So many nodes are followed from the root, and again from each node in `unfold`.
    pub nodes: usize,
    /// Stop at this answer.
    pub answers: Option<u64>,
    /// The keys of open nodes and loops to follow further.
    pub unfold: Vec<u64>,
}

impl Default for SldTreeOptions {
    fn default() -> Self {
        Self { nodes: 10_000, answers: None, unfold: Vec::new() }
    }
}

/// It serialises to the `tree` of `mgtp query --tree`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SldTree {
    /// In preorder, which is the order of a depth-first run.
    pub nodes: Vec<Node>,
    /// Why such a run does not get through the tree as it is drawn. Enough answers is no reason.
    pub reason: Option<String>,
    sources: Sources,
    /// The file of the program's first clause. A place in it needs no file name.
    home: Span,
}

impl SldTree {
    /// Whether a depth-first run meets a loop, and so never ends.
    pub fn is_endless(&self) -> bool {
        self.nodes.iter().any(|node| node.is_reached && node.end == Some(End::Loop))
    }

    /// What led to the node, as `line 3: X = a` or `cut`.
    pub fn edge_text(&self, node: &Node) -> String {
        let cause = node.clause.map_or_else(|| node.step.into(), |clause| self.place(clause));
        match node.unifier.is_empty() {
            true => cause,
            false => format!("{cause}: {}", node.unifier.join(", ")),
        }
    }

    fn place(&self, span: Span) -> String {
        let source = self.sources.get(span.file);
        let line = source.line(span.start);
        match source.path().file_name().filter(|_| span.file != self.home.file) {
            Some(name) => format!("{}:{line}", name.display()),
            None => format!("line {line}"),
        }
    }
}

/// Resolves the query with the backward clauses, or with a Prolog program's, leftmost goal first.
pub fn sld_tree(
    program: &Program,
    query: &Query,
    options: &SldTreeOptions,
    budget: &Budget,
) -> Result<SldTree, Failure> {
    admit_for(program, Task::SldTree)?;
    let limits = DrawingLimits {
        nodes: options.nodes,
        answers: options.answers,
        unfold: options.unfold.iter().copied().collect(),
    };
    let (nodes, reason) = tree::draw(program, query, &limits, budget)
        .unwrap_or_else(|stop| (Vec::new(), Some(stop.to_string())));
    let home = program.clauses.first().map_or(query.span, |clause| clause.span);
    Ok(SldTree { nodes, reason, sources: program.sources.clone(), home })
}

/// The goals of a node, or else what stands in their place.
fn goal_text(node: &Node) -> String {
    match &node.answer {
        Some(answer) if !answer.bindings.is_empty() => {
            let equations = answer.bindings.iter().map(|(name, value)| format!("{name} = {value}"));
            equations.collect::<Vec<_>>().join(", ")
        }
        _ if node.end == Some(End::Answer) => "true".into(),
        _ if node.goals.is_empty() => "…".into(),
        _ => node.goals.join(", "),
    }
}

/// How a leaf ends, in words.
fn ending_text(node: &Node) -> Option<String> {
    let word = match node.end? {
        End::Answer if node.nesting > 0 => "succeeds",
        End::Answer if node.is_reached => "answer",
        End::Answer => "answer, which the run does not reach",
        End::Fail => "fails",
        End::Cut => "cut",
        End::Loop => "loop",
        End::Open => "open",
    };
    Some(node.note.as_ref().map_or_else(|| word.into(), |note| format!("{word}: {note}")))
}

/// The parent of each node. The root is its own.
fn parents(nodes: &[Node]) -> Vec<usize> {
    let mut branch = Vec::new();
    let parent_of = |(index, node): (usize, &Node)| {
        branch.truncate(node.depth);
        let parent = branch.last().copied().unwrap_or_default();
        branch.push(index);
        parent
    };
    nodes.iter().enumerate().map(parent_of).collect()
}
