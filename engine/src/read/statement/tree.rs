//! Parses one statement with tree-sitter, into a flat copy of its tree that is quick to walk.

use rustc_hash::FxHashMap;
use tree_sitter::TreeCursor;

use super::{Lowered, Statement, quote, syntax};
use crate::budget::{Budget, Stop};
use crate::diagnostic::Diagnostic;
use crate::program::{MAX_NESTING, Variable};
use crate::read::limits::too_deep;
use crate::read::parsing::parse;
use crate::read::{Frontend, TokenKind};
use crate::source::{FileId, Span};
use crate::term::Name;

/// The levels of a tree that are not nesting: the statement, its side, and so on down to an atom.
const FRAME_LEVELS: usize = 6;

#[derive(Clone, Copy)]
struct Entry {
    kind: u16,
    /// The field that it fills in its parent, or 0.
    field: u16,
    start: u32,
    end: u32,
    /// The index after its last descendant.
    next: u32,
}

pub(in crate::read) struct Parser {
    frontend: &'static Frontend,
    parser: tree_sitter::Parser,
    /// The name of each kind of node, and whether it is a named one.
    kinds: Vec<(Name, bool)>,
    field_names: Vec<Name>,
    /// The statement, with a full stop.
    text: String,
    /// Its length as it is written.
    written: u32,
    entries: Vec<Entry>,
}

impl Parser {
    pub fn new(frontend: &'static Frontend) -> Self {
        let language = (frontend.grammar)();
        let kind = |id| {
            let name = language.node_kind_for_id(id).unwrap_or_default();
            (name.into(), language.node_kind_is_named(id))
        };
        let kinds = (0..language.node_kind_count() as u16).map(kind).collect();
        let field_name = |id| language.field_name_for_id(id).unwrap_or_default().into();
        let field_names = (0..=language.field_count() as u16).map(field_name).collect();
        let (parser, text, entries) = (frontend.parser(), String::new(), Vec::new());
        Self { frontend, parser, kinds, field_names, text, written: 0, entries }
    }

    /// The spans of the nodes count from the start of the statement; those of an error do not.
    pub fn parse(
        &mut self,
        statement: Statement,
        explain: impl FnOnce(Statement) -> Diagnostic,
        budget: &Budget,
    ) -> Result<Lowered<Node<'_>>, Stop> {
        self.text = self.frontend.parsable(statement);
        self.written = self.text.len() as u32;
        if statement.last().kind != TokenKind::FullStop {
            self.text.push('.');
        }
        let Some(tree) = parse(&mut self.parser, &self.text, || budget.check().is_ok()) else {
            return budget.check().map(|()| Err(explain(statement).into()));
        };
        let root = tree.root_node();
        if root.has_error() {
            return Ok(Err(explain(statement).into()));
        }
        Ok(match self.flatten(root.walk()) {
            // The grammar sees a second statement where the tokens have none, which would be lost.
            Ok(()) if self.entries.get(1).is_some_and(|it| it.next != self.entries[0].next) => {
                Err(explain(statement).into())
            }
            Ok(()) => Ok(Node { tree: self, at: 1 }),
            Err(offset) => Err(too_deep(statement.span_of(statement.token_at(offset))).into()),
        })
    }

    /// Fails with the offset of a node that is too deep.
    fn flatten(&mut self, mut cursor: TreeCursor) -> Result<(), usize> {
        self.entries.clear();
        let mut open = Vec::new();
        loop {
            let node = cursor.node();
            let (start, end) = (node.start_byte() as u32, node.end_byte() as u32);
            if open.len() > MAX_NESTING + FRAME_LEVELS {
                return Err(start as usize);
            }
            let at = self.entries.len();
            if !node.is_extra() {
                let (kind, end) = (node.kind_id(), end.min(self.written));
                let field = cursor.field_id().map_or(0, u16::from);
                let (start, next) = (start.min(end), at as u32 + 1);
                self.entries.push(Entry { kind, field, start, end, next });
            }
            if cursor.goto_first_child() {
                open.push(at);
                continue;
            }
            while !cursor.goto_next_sibling() {
                let Some(parent) = open.pop() else { return Ok(()) };
                cursor.goto_parent();
                self.entries[parent].next = self.entries.len() as u32;
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::read) struct Node<'a> {
    tree: &'a Parser,
    at: u32,
}

impl<'a> Node<'a> {
    fn entry(self) -> Entry {
        self.tree.entries[self.at as usize]
    }

    pub fn kind(self) -> &'a str {
        &self.tree.kinds[self.entry().kind as usize].0
    }

    fn is_named(self) -> bool {
        self.tree.kinds[self.entry().kind as usize].1
    }

    pub fn span(self) -> Span {
        Span::new(FileId::default(), self.entry().start as usize..self.entry().end as usize)
    }

    pub fn text(self) -> &'a str {
        &self.tree.text[self.span().range()]
    }

    /// What stands between this node and a later one.
    pub fn text_until(self, later: Node) -> &'a str {
        &self.tree.text[self.span().range().end..later.span().range().start]
    }

    /// The children, punctuation and keywords included.
    pub fn parts(self) -> impl Iterator<Item = Node<'a>> + Clone {
        let inside = move |at| (at < self.entry().next).then_some(Node { at, ..self });
        std::iter::successors(inside(self.at + 1), move |child| inside(child.entry().next))
    }

    pub fn children(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.parts().filter(|part| part.is_named())
    }

    fn fills(self, field: &str) -> bool {
        self.tree.field_names[self.entry().field as usize] == field
    }

    /// The children in a field, without its punctuation.
    pub fn fields(self, field: &'static str) -> impl Iterator<Item = Node<'a>> + Clone {
        self.children().filter(move |child| child.fills(field))
    }

    /// The child in a field, or else its operator or keyword.
    pub fn optional(self, field: &'static str) -> Option<Node<'a>> {
        self.fields(field).next().or_else(|| self.parts().find(|part| part.fills(field)))
    }

    /// A field that the grammar always fills.
    pub fn field(self, field: &'static str) -> Node<'a> {
        self.optional(field).expect("a tree without errors follows its grammar")
    }

    pub fn unexpected(self, expected: &str) -> Diagnostic {
        syntax(self.span(), format!("expected {expected}, found {}", quote(self.text())))
    }
}

/// Numbers the variables of one statement.
#[derive(Default)]
pub(in crate::read) struct Variables<'a> {
    pub names: Vec<Name>,
    pub in_scope: FxHashMap<&'a str, Variable>,
}

impl<'a> Variables<'a> {
    pub fn fresh(&mut self, name: &str) -> Variable {
        self.names.push(name.into());
        Variable(self.names.len() as u32 - 1)
    }

    /// A new variable that a quantifier binds. `hidden` gains what [`unbind`](Self::unbind) needs.
    pub fn bind(
        &mut self,
        name: &'a str,
        hidden: &mut Vec<(&'a str, Option<Variable>)>,
    ) -> Variable {
        let variable = self.fresh(name);
        hidden.push((name, self.in_scope.insert(name, variable)));
        variable
    }

    pub fn unbind(&mut self, hidden: Vec<(&'a str, Option<Variable>)>) {
        for (name, outer) in hidden.into_iter().rev() {
            match outer {
                Some(outer) => self.in_scope.insert(name, outer),
                None => self.in_scope.remove(name),
            };
        }
    }

    pub fn named(&mut self, name: &'a str) -> Variable {
        if let Some(&variable) = self.in_scope.get(name) {
            return variable;
        }
        let variable = self.fresh(name);
        self.in_scope.insert(name, variable);
        variable
    }
}
