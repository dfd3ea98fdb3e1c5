//! Lowers statements.

use super::literal::find;
use super::term::{Lowerer, unquoted};
use crate::program::asp::{
    Atom, BodyLiteral, Definition, Head, Literal, LiteralKind, Sign, Statement, StatementKind,
    Term, TermKind, UnaryOperator,
};
use crate::program::{Mention, Predicate};
use crate::read::statement::{self, Lowered, Node};
use crate::read::{Token, TokenKind};
use crate::source::Span;
use crate::term::Name;

/// What one statement of the text adds to the program.
pub(super) enum Item {
    Statements(Vec<Statement>),
    /// `#show.` has no predicate.
    Show(Option<Mention>),
    Defined(Mention),
    Projected(Mention),
    Constant(Definition),
    /// The path, and where it stands.
    Include(Name, Span),
    /// `#program`, with the parameters of a part other than `base`.
    Part(Option<Vec<Name>>),
    /// What may define any predicate out of sight: a script, or `#include <incmode>.`
    Script,
}

impl Lowerer<'_> {
    pub fn item(&mut self, node: Node) -> Lowered<Item> {
        Ok(match node.kind() {
            "show" => Item::Show(None),
            "show_signature" => Item::Show(Some(self.signature(node))),
            "defined" => Item::Defined(self.signature(node)),
            "project_signature" => Item::Projected(self.signature(node)),
            "const" => Item::Constant(Definition {
                span: self.span(node),
                name_span: self.span(node.child(0)),
                name: node.child(0).text().into(),
                value: self.term(node.child(1))?,
                overrides: find(node, "const_type").is_some_and(|it| it.text() == "override"),
            }),
            "include" => match find(node, "string") {
                Some(path) => Item::Include(unquoted(path.text()), self.span(path)),
                None => {
                    self.refuse(node, "multi-shot solving");
                    Item::Script
                }
            },
            "program" => {
                let names = find(node, "parameters").into_iter().flat_map(Node::children);
                let names: Vec<Name> = names.map(|name| name.text().into()).collect();
                let is_base = node.child(0).text() == "base" && names.is_empty();
                if !is_base {
                    self.refuse(node, "multi-shot solving");
                }
                Item::Part((!is_base).then_some(names))
            }
            "theory" => Item::Statements(Vec::new()),
            "minimize" | "maximize" => {
                let elements = node.children().flat_map(Node::children);
                let lowered = elements.map(|it| self.objective(it, node.kind() == "maximize"));
                Item::Statements(lowered.collect::<Lowered<_>>()?)
            }
            _ => Item::Statements(vec![self.with_body(node)?]),
        })
    }

    fn signature(&mut self, directive: Node) -> Mention {
        let node = directive.child(0);
        let negative = node.child(0).kind() == "classical_negation";
        let [name, arity] = [0, 1].map(|at| node.child(at + usize::from(negative)));
        let arity = self.number(arity).unsigned_abs() as usize;
        let predicate = Predicate { name: name.text().into(), arity, negative };
        Mention { span: self.span(directive), name_span: self.span(name), predicate }
    }

    fn with_body(&mut self, node: Node) -> Lowered<Statement> {
        let mut kind = match node.kind() {
            "rule" => StatementKind::Rule(self.head(node.child(0))?),
            "integrity_constraint" => {
                let (span, kind) = (self.span(node.part(0)), LiteralKind::Truth(false));
                StatementKind::Rule(Head::Literal(Literal { span, sign: Sign::Plain, kind }))
            }
            "weak_constraint" => {
                let body = self.body(node)?;
                let kind = self.cost(node, false)?;
                return Ok(self.finish(node, kind, body));
            }
            "show_term" => StatementKind::Show(self.term(node.child(0))?),
            "external" => StatementKind::External(self.atom(node.child(0))?, None),
            "heuristic" => StatementKind::Heuristic(self.atom(node.child(0))?, Vec::new()),
            "project_atom" => StatementKind::Project(self.atom(node.child(0))?),
            "edge" => {
                let pairs = node.children().filter(|child| child.kind() == "edge_pair");
                let ends = pairs.flat_map(Node::children).map(|end| self.term(end));
                StatementKind::Edge(ends.collect::<Lowered<_>>()?)
            }
            _ => return Err(self.too_new(node)),
        };
        let body = self.body(node)?;
        for part in node.children().skip(1).filter(|part| part.kind() != "body") {
            match &mut kind {
                StatementKind::External(_, value) => *value = Some(self.term(part)?),
                StatementKind::Heuristic(_, terms) if part.kind() == "weight" => {
                    *terms = self.terms(part)?;
                }
                StatementKind::Heuristic(_, terms) => terms.push(self.term(part)?),
                _ => {}
            }
        }
        Ok(self.finish(node, kind, body))
    }

    fn objective(&mut self, element: Node, is_negated: bool) -> Lowered<Statement> {
        let kind = self.cost(element, is_negated)?;
        let body = self.condition(element)?.into_iter().map(BodyLiteral::Literal).collect();
        Ok(self.finish(element, kind, body))
    }

    fn cost(&mut self, node: Node, is_negated: bool) -> Lowered<StatementKind> {
        let written = find(node, "weight").expect("a tree without errors follows its grammar");
        let mut weight = self.term(written.child(0))?;
        if is_negated {
            weight = Term::new(weight.span, TermKind::Unary(UnaryOperator::Negate, weight.into()));
        }
        let priority = written.children().nth(1).map(|it| self.term(it)).transpose()?;
        Ok(StatementKind::Minimize { weight, priority, tuple: self.tuple_of(node)? })
    }

    fn finish(&mut self, node: Node, kind: StatementKind, body: Vec<BodyLiteral>) -> Statement {
        let variables = std::mem::take(&mut self.variables).names;
        Statement { span: self.span(node), kind, body, variables }
    }
}

/// Reads a fact of numbers, constants and strings straight from its tokens. Instances have many.
pub(super) fn simple_fact(statement: statement::Statement) -> Option<Statement> {
    let word = |token: &Token| token.text(statement.text);
    let is_name = |token: &Token| token.kind == TokenKind::Name && !word(token).starts_with('#');
    let [name, open, inside @ .., close, _] = statement.tokens else { return None };
    if !is_name(name) || (word(open), word(close)) != ("(", ")") || inside.len() % 2 == 0 {
        return None;
    }
    let argument = |pair: &[Token]| {
        let kind = match pair[0].kind {
            _ if pair.get(1).is_some_and(|next| word(next) != ",") => return None,
            TokenKind::Number => TermKind::Integer(word(&pair[0]).parse().ok()?),
            TokenKind::String => TermKind::String(unquoted(word(&pair[0]))),
            _ if is_name(&pair[0]) => TermKind::Function(word(&pair[0]).into(), Box::default()),
            _ => return None,
        };
        Some(Term::new(statement.span_of(pair[0]), kind))
    };
    let pool = vec![inside.chunks(2).map(argument).collect::<Option<_>>()?];
    let name_span = statement.span_of(*name);
    let span = name_span.to(statement.span_of(*close));
    let atom = Atom { span, name_span, negative: false, name: word(name).into(), pool };
    let head = Head::Literal(Literal { span, sign: Sign::Plain, kind: LiteralKind::Atom(atom) });
    let kind = StatementKind::Rule(head);
    Some(Statement { span: statement.span(), kind, body: Vec::new(), variables: Vec::new() })
}
