//! One Prolog term with its operators resolved. It is flat, since a long body nests without limit.

use std::ops::Range;

use crate::source::Span;
use crate::term::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct NodeId(u32);

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub span: Span,
    /// With the parentheses around it, if there are any.
    pub outer: Span,
    pub name_span: Span,
    pub shape: Shape,
    children: Range<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Variable(Name),
    Integer(i64),
    Number(Name),
    String(Name),
    /// An atom has no children.
    Compound(Name),
    /// If it has a tail, that is the last child.
    List {
        has_tail: bool,
    },
}

#[derive(Debug, Default)]
pub(super) struct Tree {
    nodes: Vec<Node>,
    children: Vec<NodeId>,
    /// Whether the term has syntax that is read but never run: a dict or a quasi quotation.
    pub has_extension: bool,
}

impl Tree {
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.children.clear();
        self.has_extension = false;
    }

    pub fn add(
        &mut self,
        span: Span,
        name_span: Span,
        shape: Shape,
        children: &[NodeId],
    ) -> NodeId {
        let start = self.children.len() as u32;
        self.children.extend_from_slice(children);
        let children = start..self.children.len() as u32;
        self.nodes.push(Node { span, outer: span, name_span, shape, children });
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn leaf(&mut self, span: Span, shape: Shape) -> NodeId {
        self.add(span, span, shape, &[])
    }

    pub fn parenthesize(&mut self, id: NodeId, outer: Span) {
        self.nodes[id.0 as usize].outer = outer;
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    pub fn children(&self, id: NodeId) -> &[NodeId] {
        let children = &self.node(id).children;
        &self.children[children.start as usize..children.end as usize]
    }

    /// The name and arguments of an atom or a compound term.
    pub fn compound(&self, id: NodeId) -> Option<(&str, &[NodeId])> {
        match &self.node(id).shape {
            Shape::Compound(name) => Some((name, self.children(id))),
            _ => None,
        }
    }

    pub fn atom(&self, id: NodeId) -> Option<&str> {
        self.compound(id).filter(|(_, arguments)| arguments.is_empty()).map(|(name, _)| name)
    }

    pub fn integer(&self, id: NodeId) -> Option<i64> {
        match self.node(id).shape {
            Shape::Integer(value) => Some(value),
            _ => None,
        }
    }

    /// The items of a list, or the members of a conjunction, however they nest.
    pub fn members(&self, id: NodeId) -> Vec<NodeId> {
        self.flatten(id, |id| {
            matches!(self.node(id).shape, Shape::List { .. })
                || matches!(self.compound(id), Some((",", [_, _])))
        })
    }

    /// Each name or variable that has `Module:` before or around it, with the innermost module.
    pub fn qualified(&self, root: NodeId) -> Vec<(Span, &str)> {
        let is_colon = |node: &Node| matches!(&node.shape, Shape::Compound(name) if name == ":");
        let (mut open, mut found) = (Vec::new(), Vec::new());
        if self.nodes.iter().any(is_colon) {
            open.push((root, None));
        }
        while let Some((next, module)) = open.pop() {
            match self.compound(next) {
                Some((":", &[qualifier, inner])) if self.atom(qualifier).is_some() => {
                    open.push((inner, self.atom(qualifier)));
                }
                _ => {
                    found.extend(module.map(|module| (self.node(next).name_span, module)));
                    open.extend(self.children(next).iter().map(|&child| (child, module)));
                }
            }
        }
        found
    }

    pub fn conjuncts(&self, id: NodeId) -> Vec<NodeId> {
        self.flatten(id, |id| matches!(self.compound(id), Some((",", [_, _]))))
    }

    fn flatten(&self, id: NodeId, is_group: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
        let (mut open, mut leaves) = (vec![id], Vec::new());
        while let Some(next) = open.pop() {
            if is_group(next) {
                open.extend(self.children(next).iter().rev());
            } else {
                leaves.push(next);
            }
        }
        leaves
    }
}
