//! Lowers literals, aggregates, heads and bodies.

use super::term::Lowerer;
use crate::program::asp::{
    Aggregate, AggregateFunction, Atom, BodyLiteral, Conditional, Element, Guard, Head, Literal,
    LiteralKind, Sign, Term,
};
use crate::read::statement::{Lowered, Node};
use crate::term::Comparison;

/// For what clingo's grammar puts in no field.
pub(super) fn find<'n>(node: Node<'n>, kind: &str) -> Option<Node<'n>> {
    node.children().find(|child| child.kind() == kind)
}

/// The children of a field that may be empty, such as the literals of a body.
pub(super) fn members<'n>(node: Node<'n>, field: &'static str) -> impl Iterator<Item = Node<'n>> {
    node.optional(field).into_iter().flat_map(Node::children)
}

/// The sign of a literal, and what it is the sign of.
fn signed(node: Node) -> (Sign, Node) {
    let sign = match node.optional("sign").map(Node::kind) {
        Some("default_negation") => Sign::Not,
        Some(_) => Sign::NotNot,
        None => Sign::Plain,
    };
    (sign, node.field("atom"))
}

fn comparison(relation: &str) -> Comparison {
    match relation {
        "<" => Comparison::Less,
        "<=" => Comparison::LessOrEqual,
        ">" => Comparison::Greater,
        ">=" => Comparison::GreaterOrEqual,
        "=" | "==" => Comparison::Equal,
        _ => Comparison::NotEqual,
    }
}

fn with_sides_swapped(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::LessOrEqual => Comparison::GreaterOrEqual,
        Comparison::Greater => Comparison::Less,
        Comparison::GreaterOrEqual => Comparison::LessOrEqual,
        Comparison::Equal | Comparison::NotEqual => comparison,
    }
}

impl Lowerer<'_> {
    pub fn head(&mut self, node: Node) -> Lowered<Head> {
        Ok(match node.kind() {
            "literal" => Head::Literal(self.literal(node)?),
            "disjunction" => {
                let parts = node.children().map(|part| self.conditional(part));
                Head::Disjunction(parts.collect::<Lowered<_>>()?)
            }
            "theory_atom" => Head::Theory(self.theory_atom(node)?),
            _ => Head::Aggregate(self.aggregate(node)?),
        })
    }

    /// The body of a statement, which is empty if it is not written.
    pub fn body(&mut self, statement: Node) -> Lowered<Vec<BodyLiteral>> {
        members(statement, "body").map(|literal| self.body_literal(literal)).collect()
    }

    fn body_literal(&mut self, node: Node) -> Lowered<BodyLiteral> {
        if node.kind() == "conditional_literal" {
            return self.conditional(node).map(BodyLiteral::Conditional);
        }
        let (sign, inner) = signed(node);
        match inner.kind() {
            "set_aggregate" | "body_aggregate" => {
                Ok(BodyLiteral::Aggregate(sign, self.aggregate(inner)?))
            }
            "theory_atom" => self.theory_atom(inner).map(BodyLiteral::Theory),
            _ => self.literal(node).map(BodyLiteral::Literal),
        }
    }

    fn literal(&mut self, node: Node) -> Lowered<Literal> {
        let (sign, inner) = signed(node);
        let kind = match inner.kind() {
            "symbolic_atom" => LiteralKind::Atom(self.atom(inner)?),
            "boolean_constant" => LiteralKind::Truth(inner.text() == "#true"),
            "comparison" => {
                let relations = inner.children().filter(|child| child.kind() == "relation");
                let mut sides = inner.children().filter(|child| child.kind() != "relation");
                let first = self.term(sides.next().expect("a comparison has two sides"))?;
                let mut links = Vec::new();
                for (relation, side) in relations.zip(sides) {
                    let comparison = comparison(self.written(relation));
                    links.push(Guard { comparison, term: self.term(side)? });
                }
                LiteralKind::Compare(first, links)
            }
            _ => return Err(self.too_new(inner)),
        };
        Ok(Literal { span: node.span(), sign, kind })
    }

    pub fn atom(&mut self, node: Node) -> Lowered<Atom> {
        let negative = node.optional("sign").is_some();
        let name = node.field("name");
        let (span, name_span) = (node.span(), name.span());
        Ok(Atom {
            span,
            name_span,
            negative,
            name: name.text().into(),
            pool: self.arguments(node)?,
        })
    }

    /// The condition of an element, which is empty if it is not written.
    pub fn condition(&mut self, element: Node) -> Lowered<Vec<Literal>> {
        members(element, "condition").map(|literal| self.literal(literal)).collect()
    }

    fn conditional(&mut self, node: Node) -> Lowered<Conditional> {
        let literal = self.literal(node.optional("literal").unwrap_or(node))?;
        Ok(Conditional { span: node.span(), literal, condition: self.condition(node)? })
    }

    /// The terms that stand directly in a node, which are none if they are not written.
    pub fn tuple_of(&mut self, node: Node) -> Lowered<Vec<Term>> {
        node.optional("terms").map_or(Ok(Vec::new()), |terms| self.terms(terms))
    }

    fn aggregate(&mut self, node: Node) -> Lowered<Aggregate> {
        let function = match node.optional("function").map(Node::text) {
            None => AggregateFunction::Set,
            Some("#count") => AggregateFunction::Count,
            Some("#sum") => AggregateFunction::Sum,
            Some("#sum+") => AggregateFunction::SumPositive,
            Some("#min") => AggregateFunction::Min,
            Some(_) => AggregateFunction::Max,
        };
        let mut guards = Vec::new();
        if let Some(left) = node.optional("left") {
            let Guard { comparison, term } = self.guard(left)?;
            guards.push(Guard { comparison: with_sides_swapped(comparison), term });
        }
        let elements = members(node, "elements").map(|element| self.element(element));
        let elements = elements.collect::<Lowered<_>>()?;
        if let Some(right) = node.optional("right") {
            guards.push(self.guard(right)?);
        }
        Ok(Aggregate { span: node.span(), function, elements, guards })
    }

    fn guard(&mut self, node: Node) -> Lowered<Guard> {
        let relation = find(node, "relation").map_or("<=", |relation| self.written(relation));
        let bound = node.children().find(|child| child.kind() != "relation");
        let term = self.term(bound.expect("a guard has a term"))?;
        Ok(Guard { comparison: comparison(relation), term })
    }

    fn element(&mut self, node: Node) -> Lowered<Element> {
        let tuple = self.tuple_of(node)?;
        let literal = node.optional("literal").map(|literal| self.literal(literal)).transpose()?;
        Ok(Element { span: node.span(), tuple, literal, condition: self.condition(node)? })
    }

    fn theory_atom(&mut self, node: Node) -> Lowered<Aggregate> {
        self.refuse(node, "a theory atom");
        let mut outside: Vec<Term> = self.arguments(node)?.into_iter().flatten().collect();
        let mut elements = Vec::new();
        for element in members(node, "elements") {
            let mut tuple = Vec::new();
            if let Some(terms) = element.optional("theory_terms") {
                self.theory_variables(terms, &mut tuple)?;
            }
            let (span, condition) = (element.span(), self.condition(element)?);
            elements.push(Element { span, tuple, literal: None, condition });
        }
        if let Some(guard) = node.optional("right") {
            self.theory_variables(guard, &mut outside)?;
        }
        let guard = |term| Guard { comparison: Comparison::NotEqual, term };
        let guards = outside.into_iter().map(guard).collect();
        Ok(Aggregate { span: node.span(), function: AggregateFunction::Count, elements, guards })
    }

    fn theory_variables(&mut self, node: Node, found: &mut Vec<Term>) -> Lowered<()> {
        if node.kind() == "variable" {
            found.push(self.term(node)?);
        }
        node.children().try_for_each(|child| self.theory_variables(child, found))
    }
}
