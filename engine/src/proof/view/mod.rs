//! A proof in words, one node at a time, for editors and for the drawings.

mod dot;
mod text;

use serde::Serialize;

use super::calculus::{Alternative, Inference};
use super::format::Spelling;
use super::outline::{Outline, SegmentEnd};
use crate::source::Location;

/// A part of a branch with no split in it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct NodeView {
    pub id: usize,
    /// What the branch supposes here. None at the root.
    pub case: Option<String>,
    pub steps: Vec<StepView>,
    /// How many more steps come before the end.
    pub omitted_steps: usize,
    pub end: StepView,
    pub children: Vec<usize>,
    /// The refuted branches and models at or below this node.
    pub leaves: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StepView {
    pub kind: StepKind,
    /// What follows.
    pub text: String,
    /// The clause instance from which it follows, unless that is the same text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<Location>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum StepKind {
    Fire,
    Close,
    Violated,
    Clash,
    Unsupported,
    Unstable,
    Split,
    Assume,
    Divide,
    Model,
    Open,
}

impl StepKind {
    /// Whether it ends a branch in a contradiction.
    pub fn refutes(self) -> bool {
        matches!(self, Self::Violated | Self::Clash | Self::Unsupported | Self::Unstable)
    }
}

impl Outline {
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The node numbered `id`, with its first `max_steps` steps.
    pub fn node(&self, id: usize, max_steps: usize) -> Option<NodeView> {
        let node = self.nodes.get(id)?;
        let plain =
            |kind, text: &str| StepView { kind, text: text.into(), reason: None, location: None };
        Some(NodeView {
            id,
            case: node.case.as_ref().map(|case| self.describe(case)),
            steps: node.steps.iter().take(max_steps).map(|step| self.step(step)).collect(),
            omitted_steps: node.steps.len().saturating_sub(max_steps),
            end: match &node.end {
                SegmentEnd::Inference(inference) => self.step(inference),
                SegmentEnd::Model => plain(StepKind::Model, "model"),
                SegmentEnd::Open => plain(StepKind::Open, "not searched"),
            },
            children: node.children.clone(),
            leaves: node.leaves,
        })
    }

    pub(super) fn spelling(&self) -> Spelling<'_> {
        Spelling {
            program: &self.program,
            signature: &self.signature,
            terms: &self.terms,
            numbers: None,
        }
    }

    /// The file is named only if there are several.
    fn place(&self, Location { file, line, .. }: &Location) -> String {
        let has_several = self.program.sources.iter().nth(1).is_some();
        if has_several { format!("{file}:{line}") } else { format!("line {line}") }
    }

    fn describe(&self, alternative: &Alternative) -> String {
        match alternative {
            Alternative::Require(atom) => format!("{} must hold", self.spelling().atom(atom)),
            other => self.spelling().alternative(other),
        }
    }

    fn step(&self, inference: &Inference) -> StepView {
        let spelling = self.spelling();
        let (kind, text) = match inference {
            Inference::Fire(_, gives) => (StepKind::Fire, self.describe(gives)),
            Inference::Close(predicates) => {
                (StepKind::Close, format!("no more {}", spelling.predicates(predicates)))
            }
            Inference::Violated(_) => (StepKind::Violated, "false".into()),
            Inference::Clash(atom) => {
                (StepKind::Clash, format!("{} both holds and does not", spelling.atom(atom)))
            }
            Inference::Unsupported(atom) => {
                (StepKind::Unsupported, format!("nothing can derive {}", spelling.atom(atom)))
            }
            Inference::Unstable(atoms) => (
                StepKind::Unstable,
                format!("not stable: it can do without {}", spelling.atoms(atoms)),
            ),
            Inference::Split(_) => (StepKind::Split, "split".into()),
            Inference::Assume(atom) => {
                (StepKind::Assume, format!("split on {}", spelling.atom(atom)))
            }
            Inference::Divide { atom, .. } => {
                (StepKind::Divide, format!("split the values of {}", spelling.atom(atom)))
            }
        };
        let instance = inference.instance();
        let span = instance.and_then(|instance| self.program.clauses[instance.clause].source());
        StepView {
            kind,
            reason: instance
                .map(|instance| spelling.instance(instance))
                .filter(|reason| *reason != text),
            location: span.map(|span| self.program.sources.location(span)),
            text,
        }
    }
}
