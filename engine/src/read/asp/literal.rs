//! Lowers literals, aggregates, heads and bodies.

use super::term::Lowerer;
use crate::program::asp::{
    Aggregate, AggregateFunction, Atom, BodyLiteral, Conditional, Element, Guard, Head, Literal,
    LiteralKind, Sign, Term,
};
use crate::read::statement::{Lowered, Node};
use crate::term::Comparison;

pub(super) fn find<'n>(node: Node<'n>, kind: &str) -> Option<Node<'n>> {
    node.children().find(|child| child.kind() == kind)
}

/// The sign of a literal, and what it is the sign of.
fn signed(node: Node) -> (Sign, Node) {
    match node.child(0).kind() {
        "default_negation" => (Sign::Not, node.child(1)),
        "double_default_negation" => (Sign::NotNot, node.child(1)),
        _ => (Sign::Plain, node.child(0)),
    }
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
        let literals = find(statement, "body").into_iter().flat_map(Node::children);
        literals.map(|literal| self.body_literal(literal)).collect()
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
                let first = self.term(inner.child(0))?;
                let (mut rest, mut links) = (inner.children().skip(1), Vec::new());
                while let (Some(relation), Some(term)) = (rest.next(), rest.next()) {
                    let comparison = comparison(self.written(relation));
                    links.push(Guard { comparison, term: self.term(term)? });
                }
                LiteralKind::Compare(first, links)
            }
            _ => return Err(self.too_new(inner)),
        };
        Ok(Literal { span: self.span(node), sign, kind })
    }

    pub fn atom(&mut self, node: Node) -> Lowered<Atom> {
        let negative = node.child(0).kind() == "classical_negation";
        let name = node.child(usize::from(negative));
        let (span, name_span) = (self.span(node), self.span(name));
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
        let literals = find(element, "condition").into_iter().flat_map(Node::children);
        literals.map(|literal| self.literal(literal)).collect()
    }

    fn conditional(&mut self, node: Node) -> Lowered<Conditional> {
        let literal = self.literal(if node.kind() == "literal" { node } else { node.child(0) })?;
        Ok(Conditional { span: self.span(node), literal, condition: self.condition(node)? })
    }

    /// The terms that stand directly in a node, which are none if they are not written.
    pub fn tuple_of(&mut self, node: Node) -> Lowered<Vec<Term>> {
        find(node, "terms").map_or(Ok(Vec::new()), |terms| self.terms(terms))
    }

    fn aggregate(&mut self, node: Node) -> Lowered<Aggregate> {
        let (mut function, mut elements, mut guards) = (AggregateFunction::Set, vec![], vec![]);
        for part in node.children() {
            let relation = comparison(find(part, "relation").map_or("<=", |it| self.written(it)));
            match (part.kind(), part.text()) {
                ("lower", _) => {
                    let term = self.term(part.child(0))?;
                    guards.push(Guard { comparison: with_sides_swapped(relation), term });
                }
                ("upper", _) => {
                    let term = self.term(part.child(part.children().count() - 1))?;
                    guards.push(Guard { comparison: relation, term });
                }
                ("aggregate_function", "#count") => function = AggregateFunction::Count,
                ("aggregate_function", "#sum") => function = AggregateFunction::Sum,
                ("aggregate_function", "#sum+") => function = AggregateFunction::SumPositive,
                ("aggregate_function", "#min") => function = AggregateFunction::Min,
                ("aggregate_function", _) => function = AggregateFunction::Max,
                _ => {
                    elements = part.children().map(|it| self.element(it)).collect::<Lowered<_>>()?
                }
            }
        }
        Ok(Aggregate { span: self.span(node), function, elements, guards })
    }

    fn element(&mut self, node: Node) -> Lowered<Element> {
        let tuple = self.tuple_of(node)?;
        let literal = find(node, "literal").map(|literal| self.literal(literal)).transpose()?;
        Ok(Element { span: self.span(node), tuple, literal, condition: self.condition(node)? })
    }

    fn theory_atom(&mut self, node: Node) -> Lowered<Aggregate> {
        self.refuse(node, "a theory atom");
        let mut outside: Vec<Term> = self.arguments(node)?.into_iter().flatten().collect();
        let mut elements = Vec::new();
        for element in find(node, "theory_elements").into_iter().flat_map(Node::children) {
            let mut tuple = Vec::new();
            if let Some(terms) = find(element, "theory_terms") {
                self.theory_variables(terms, &mut tuple)?;
            }
            let (span, condition) = (self.span(element), self.condition(element)?);
            elements.push(Element { span, tuple, literal: None, condition });
        }
        if let Some(guard) = find(node, "theory_atom_upper") {
            self.theory_variables(guard, &mut outside)?;
        }
        let guard = |term| Guard { comparison: Comparison::NotEqual, term };
        let guards = outside.into_iter().map(guard).collect();
        Ok(Aggregate {
            span: self.span(node),
            function: AggregateFunction::Count,
            elements,
            guards,
        })
    }

    fn theory_variables(&mut self, node: Node, found: &mut Vec<Term>) -> Lowered<()> {
        if node.kind() == "variable" {
            found.push(self.term(node)?);
        }
        node.children().try_for_each(|child| self.theory_variables(child, found))
    }
}
