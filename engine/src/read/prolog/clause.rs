//! Turns a term into a clause, a query or a directive's goal.

use rustc_hash::FxHashMap;

use super::mistake::{Mistake, syntax};
use super::tree::{NodeId, Shape, Tree};
use crate::program::{Atom, Clause, Control, Literal, LiteralKind, MAX_NESTING, Origin, Query};
use crate::program::{Style, Term, TermKind, Variable};
use crate::read::limits::too_deep;
use crate::source::Span;
use crate::term::Name;

pub(super) struct Builder<'a> {
    pub tree: &'a Tree,
    numbers: FxHashMap<&'a str, Variable>,
    pub variables: Vec<Name>,
    depth: usize,
}

/// How a disjunction goes on.
pub(super) enum Branching {
    Or(Vec<NodeId>),
    IfThenElse(NodeId, NodeId, Option<NodeId>),
}

impl<'a> Builder<'a> {
    pub fn new(tree: &'a Tree) -> Self {
        Self { tree, numbers: FxHashMap::default(), variables: Vec::new(), depth: 0 }
    }

    pub fn query(mut self, span: Span, goals: &[NodeId]) -> Result<Query, Mistake> {
        let mut body = Vec::new();
        goals.iter().try_for_each(|&goal| self.extend(&mut body, goal))?;
        Ok(Query { span, body, variables: self.variables })
    }

    pub fn clause(mut self, span: Span, root: NodeId) -> Result<Clause, Mistake> {
        let (tree, root) = (self.tree, self.unqualified(root, |_| true));
        let arrow = Some(tree.node(root).name_span);
        let (style, arrow, head, body) = match tree.compound(root) {
            Some((":-", &[head, body])) => {
                (Style::Backward, arrow, self.head(head)?, self.body(body)?)
            }
            Some(("=>", &[left, right])) => {
                let (head, guard) = self.split_guard(left);
                let head = self.head(head)?;
                let mut body = guard.map_or(Ok(Vec::new()), |guard| self.body(guard))?;
                body.push(cut(tree.node(root).name_span));
                self.extend(&mut body, right)?;
                (Style::Committed, arrow, head, body)
            }
            Some((neck @ ("-->" | "==>"), &[left, right])) => {
                let is_committed = neck == "==>";
                let (head, body) = self.grammar_rule(root, left, right, is_committed)?;
                (if is_committed { Style::Committed } else { Style::Backward }, arrow, head, body)
            }
            _ => (Style::Bare, None, self.head(root)?, Vec::new()),
        };
        let (head, variables) = (vec![head.into()], self.variables);
        Ok(Clause {
            span,
            origin: Origin::Written,
            style,
            arrow,
            name: None,
            head,
            body,
            variables,
        })
    }

    /// The head, and what follows it after a comma.
    pub fn split_guard(&self, id: NodeId) -> (NodeId, Option<NodeId>) {
        match self.tree.compound(id) {
            Some((",", &[head, guard])) => (head, Some(guard)),
            _ => (id, None),
        }
    }

    fn unqualified(&self, mut id: NodeId, drops: impl Fn(NodeId) -> bool) -> NodeId {
        while let Some((":", &[module, inner])) = self.tree.compound(id)
            && drops(module)
        {
            id = inner;
        }
        id
    }

    /// The goal without the qualifiers that are written out, of which the program keeps a table.
    pub fn own_goal(&self, id: NodeId) -> NodeId {
        self.unqualified(id, |module| self.tree.atom(module).is_some())
    }

    pub fn head(&mut self, id: NodeId) -> Result<Atom, Mistake> {
        let id = self.unqualified(id, |_| true);
        let node = self.tree.node(id);
        let mistake = match (&node.shape, self.tree.compound(id)) {
            (_, Some((name @ ("," | ";" | "->"), [_, _]))) => {
                syntax(node.name_span, format!("expected `:-` or a full stop, found `{name}`"))
                    .with_help("a full stop too early, in the clause before, makes this a head")
            }
            (Shape::Compound(_), _) => return self.atom(id),
            (Shape::Variable(name), _) => {
                syntax(node.span, format!("expected a clause, found the variable `{name}`"))
            }
            _ => syntax(node.span, "expected a clause, which starts with a predicate's name"),
        };
        Err(Mistake { diagnostic: Box::new(mistake), may_be_operator: true })
    }

    /// What is not an atom or a compound term is called through `call/1`, as Prolog does.
    pub fn atom(&mut self, id: NodeId) -> Result<Atom, Mistake> {
        let node = self.tree.node(id);
        let Shape::Compound(name) = &node.shape else {
            let name_span = Span { end: node.span.start, ..node.span };
            return Ok(Atom { name_span, ..Atom::new(node.span, "call", vec![self.term(id)?]) });
        };
        let atom = Atom::new(node.span, name.clone(), self.terms(self.tree.children(id))?);
        Ok(Atom { name_span: node.name_span, ..atom })
    }

    fn body(&mut self, id: NodeId) -> Result<Vec<Literal>, Mistake> {
        let mut body = Vec::new();
        self.extend(&mut body, id).map(|()| body)
    }

    pub fn extend(&mut self, body: &mut Vec<Literal>, id: NodeId) -> Result<(), Mistake> {
        self.nested(id, |builder| {
            let conjuncts = builder.tree.conjuncts(id);
            conjuncts.into_iter().try_for_each(|goal| builder.goal(body, goal))
        })
    }

    fn goal(&mut self, body: &mut Vec<Literal>, written: NodeId) -> Result<(), Mistake> {
        let (span, id) = (self.tree.node(written).outer, self.own_goal(written));
        let (control, parts) = match (self.tree.compound(id), self.branching(id)) {
            (Some(("true", [])), _) => return Ok(()),
            (Some((",", [_, _])), _) => return self.extend(body, id),
            (Some(("!", [])), _) => (Control::Cut, Vec::new()),
            (Some(("\\+" | "not", &[inner])), _) => (Control::Not, vec![inner]),
            (_, Some(Branching::Or(alternatives))) => (Control::Or, alternatives),
            (_, Some(Branching::IfThenElse(test, then, otherwise))) => {
                (Control::IfThenElse, [test, then].into_iter().chain(otherwise).collect())
            }
            _ => {
                body.push(Literal::new(span, LiteralKind::Atom(self.atom(id)?)));
                return Ok(());
            }
        };
        let parts = parts.into_iter().map(|part| self.body(part)).collect::<Result<_, _>>()?;
        body.push(Literal::new(span, LiteralKind::Control(control, parts)));
        Ok(())
    }

    /// None for `*->`, which stays an ordinary goal.
    pub fn branching(&self, id: NodeId) -> Option<Branching> {
        let tree = self.tree;
        let sides = |id| match tree.compound(id) {
            Some((";" | "|", &[left, right])) => Some((left, right)),
            _ => None,
        };
        let conditional = |id| match tree.compound(id) {
            Some((arrow @ ("->" | "*->"), &[test, then])) => Some((arrow == "->", test, then)),
            _ => None,
        };
        let (first, otherwise) = sides(id).map_or((id, None), |(left, right)| (left, Some(right)));
        if let Some((is_hard, test, then)) = conditional(first) {
            return is_hard.then_some(Branching::IfThenElse(test, then, otherwise));
        }
        let (mut alternatives, mut rest) = (vec![first], otherwise?);
        while let Some((left, right)) = sides(rest).filter(|&(left, _)| conditional(left).is_none())
        {
            alternatives.push(left);
            rest = right;
        }
        alternatives.push(rest);
        Some(Branching::Or(alternatives))
    }

    pub fn terms(&mut self, ids: &[NodeId]) -> Result<Vec<Term>, Mistake> {
        ids.iter().map(|&id| self.term(id)).collect()
    }

    pub fn term(&mut self, id: NodeId) -> Result<Term, Mistake> {
        let tree = self.tree;
        let kind = match &tree.node(id).shape {
            Shape::Variable(name) => TermKind::Variable(self.variable(name)),
            Shape::Integer(value) => TermKind::Integer(*value),
            Shape::Number(text) => TermKind::Number(text.clone()),
            Shape::String(text) => TermKind::String(text.clone()),
            Shape::Compound(name) => {
                let arguments = self.nested(id, |builder| builder.terms(tree.children(id)))?;
                TermKind::Function(name.clone(), arguments.into())
            }
            Shape::List { has_tail } => {
                let mut items = self.nested(id, |builder| builder.terms(tree.children(id)))?;
                let tail = if *has_tail { items.pop().map(Box::new) } else { None };
                TermKind::List(items.into(), tail)
            }
        };
        Ok(Term::new(tree.node(id).span, kind))
    }

    fn variable(&mut self, name: &'a Name) -> Variable {
        if let Some(&known) = self.numbers.get(name.as_str()) {
            return known;
        }
        let variable = self.add_variable(name.clone());
        if name != "_" {
            self.numbers.insert(name, variable);
        }
        variable
    }

    pub fn add_variable(&mut self, name: Name) -> Variable {
        self.variables.push(name);
        Variable(self.variables.len() as u32 - 1)
    }

    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    pub fn nested<T>(
        &mut self,
        id: NodeId,
        build: impl FnOnce(&mut Self) -> Result<T, Mistake>,
    ) -> Result<T, Mistake> {
        if self.depth > MAX_NESTING {
            return Err(too_deep(self.tree.node(id).name_span).into());
        }
        self.depth += 1;
        let built = build(self);
        self.depth -= 1;
        built
    }
}

pub(super) fn cut(span: Span) -> Literal {
    Literal::new(span, LiteralKind::Control(Control::Cut, Vec::new()))
}
