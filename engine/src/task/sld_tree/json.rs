//! An SLD tree as JSON: its own nodes in preorder, with those of inner trees set apart under `inner`.

use serde::{Serialize, Serializer};

use super::SldTree;
use crate::prolog::Answer;
use crate::prolog::tree::{End, Node};
use crate::source::Location;

#[derive(Serialize)]
struct Entry<'a> {
    depth: usize,
    goal: String,
    #[serde(flatten)]
    clause: Option<Location>,
    #[serde(skip_serializing_if = "str::is_empty")]
    step: &'a str,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    unifier: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    end: Option<End>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bindings: Option<Bindings<'a>>,
    /// The depth of the node that a loop repeats.
    #[serde(skip_serializing_if = "Option::is_none")]
    repeats: Option<usize>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    unreached: bool,
    /// Only within `inner`, which is flat so that the JSON does not nest deeply.
    #[serde(skip_serializing_if = "Option::is_none")]
    nesting: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    inner: Vec<Entry<'a>>,
}

struct Bindings<'a>(&'a Answer);

impl Serialize for Bindings<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.bindings.iter().map(|(name, value)| (name.as_str(), value)))
    }
}

impl SldTree {
    fn entry<'a>(&self, node: &'a Node) -> Entry<'a> {
        Entry {
            depth: node.depth,
            goal: node.goals.join(", "),
            clause: node.clause.map(|clause| self.sources.location(clause)),
            step: node.step,
            unifier: &node.unifier,
            end: node.end,
            note: node.note.as_deref(),
            bindings: node.answer.as_ref().map(Bindings),
            repeats: node.ancestor.map(|ancestor| self.nodes[ancestor].depth),
            unreached: !node.is_reached,
            nesting: (node.nesting > 0).then_some(node.nesting),
            inner: Vec::new(),
        }
    }
}

impl Serialize for SldTree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut entries: Vec<Entry> = Vec::new();
        for node in &self.nodes {
            match entries.last_mut().filter(|_| node.nesting > 0) {
                Some(caller) => caller.inner.push(self.entry(node)),
                None => entries.push(self.entry(node)),
            }
        }
        entries.serialize(serializer)
    }
}
