//! Lowers statements.

use super::item::Item;
use super::literal::{find, members};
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

impl Lowerer<'_> {
    pub fn items(mut self, node: Node) -> Lowered<Vec<Item>> {
        let mut items = match node.kind() {
            "theory" => Vec::new(),
            "minimize" | "maximize" => {
                let is_negated = node.kind() == "maximize";
                let objective = |element| self.objective(element, is_negated).map(Item::Statement);
                members(node, "elements").map(objective).collect::<Lowered<_>>()?
            }
            _ if self.text.ends_with('?') => vec![self.query(node)?],
            _ => vec![self.item(node)?],
        };
        let warnings = self.warnings.into_iter().map(|warning| Item::Warning(warning.into()));
        items.extend(warnings);
        items.extend(self.unsupported.map(|(span, what)| Item::Unsupported(span, what)));
        Ok(items)
    }

    fn item(&mut self, node: Node) -> Lowered<Item> {
        Ok(match node.kind() {
            "show" => Item::Show(None),
            "show_signature" => Item::Show(Some(self.signature(node))),
            "defined" => Item::Defined(self.signature(node)),
            "project_signature" => Item::Projected(self.signature(node)),
            "const" => Item::Constant(Definition {
                span: node.span(),
                name_span: node.field("name").span(),
                name: node.field("name").text().into(),
                value: self.term(node.field("value"))?,
                overrides: node.optional("type").is_some_and(|it| it.text() == "override"),
            }),
            "include" => match find(node, "string") {
                Some(path) => Item::Include(unquoted(path.text()), path.span()),
                None if self.text.contains("incmode") => Item::Incmode,
                None => {
                    self.refuse(node, "a library other than `incmode`");
                    Item::Script
                }
            },
            "program" => {
                let parameters = members(node, "parameters").map(|name| Name::from(name.text()));
                Item::Part(node.field("name").text().into(), parameters.collect())
            }
            _ => Item::Statement(self.with_body(node)?),
        })
    }

    /// The grammar was given the query as a fact.
    fn query(&mut self, node: Node) -> Lowered<Item> {
        let Statement { span, kind, variables, .. } = self.with_body(node)?;
        let StatementKind::Rule(Head::Literal(asked)) = kind else {
            return Err(self.too_new(node));
        };
        let constraint = Statement::constraint(span, vec![BodyLiteral::Literal(asked)]);
        Ok(Item::Query(Statement { variables, ..constraint }))
    }

    fn signature(&mut self, directive: Node) -> Mention {
        let node = directive.field("signature");
        let (name, negative) = (node.field("name"), node.optional("sign").is_some());
        let arity = self.number(node.field("arity")).unsigned_abs() as usize;
        let predicate = Predicate { name: name.text().into(), arity, negative };
        Mention { span: directive.span(), name_span: name.span(), predicate }
    }

    fn with_body(&mut self, node: Node) -> Lowered<Statement> {
        let mut kind = match node.kind() {
            "rule" => StatementKind::Rule(self.head(node.field("head"))?),
            "integrity_constraint" => {
                let span = Span { end: node.span().start + ":-".len() as u32, ..node.span() };
                let kind = LiteralKind::Truth(false);
                StatementKind::Rule(Head::Literal(Literal { span, sign: Sign::Plain, kind }))
            }
            "weak_constraint" => {
                let body = self.body(node)?;
                let kind = self.cost(node, false)?;
                return Ok(self.finish(node, kind, body));
            }
            "show_term" => StatementKind::Show(self.term(node.field("term"))?),
            "external" => StatementKind::External(self.atom(node.field("atom"))?, None),
            "heuristic" => StatementKind::Heuristic(self.atom(node.field("atom"))?, Vec::new()),
            "project_atom" => StatementKind::Project(self.atom(node.field("atom"))?),
            "edge" => {
                let pairs = node.fields("edge_pair");
                let ends = pairs.flat_map(Node::children).map(|end| self.term(end));
                StatementKind::Edge(ends.collect::<Lowered<_>>()?)
            }
            _ => return Err(self.too_new(node)),
        };
        let body = self.body(node)?;
        match &mut kind {
            StatementKind::External(_, value) => {
                *value = node.optional("type").map(|value| self.term(value)).transpose()?;
            }
            StatementKind::Heuristic(_, terms) => {
                *terms = self.terms(node.field("weight"))?;
                terms.push(self.term(node.field("type"))?);
            }
            _ => {}
        }
        Ok(self.finish(node, kind, body))
    }

    fn objective(&mut self, element: Node, is_negated: bool) -> Lowered<Statement> {
        let kind = self.cost(element, is_negated)?;
        let body = self.condition(element)?.into_iter().map(BodyLiteral::Literal).collect();
        Ok(self.finish(element, kind, body))
    }

    fn cost(&mut self, node: Node, is_negated: bool) -> Lowered<StatementKind> {
        let written = node.field("weight");
        let mut weight = self.term(written.field("term"))?;
        if is_negated {
            weight = Term::new(weight.span, TermKind::Unary(UnaryOperator::Negate, weight.into()));
        }
        let priority = written.optional("priority").map(|it| self.term(it)).transpose()?;
        Ok(StatementKind::Minimize { weight, priority, tuple: self.tuple_of(node)? })
    }

    fn finish(&mut self, node: Node, kind: StatementKind, body: Vec<BodyLiteral>) -> Statement {
        let variables = std::mem::take(&mut self.variables).names;
        Statement { variables, ..Statement::new(node.span(), kind, body) }
    }
}

/// Reads a fact of numbers, constants and strings straight from its tokens. Instances have many.
pub(super) fn simple_fact(statement: statement::Statement) -> Option<Statement> {
    let word = |token: &Token| token.text(statement.text);
    let is_name = |token: &Token| token.kind == TokenKind::Name && !word(token).starts_with('#');
    let [name, open, inside @ .., close, stop] = statement.tokens else { return None };
    if !is_name(name)
        || word(stop) != "."
        || (word(open), word(close)) != ("(", ")")
        || inside.len() % 2 == 0
    {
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
    Some(Statement::fact(statement.span(), atom))
}
