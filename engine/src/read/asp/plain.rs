//! Whether a statement means the same as the clause that mirrors it.

use crate::program::asp::{
    AggregateFunction, BinaryOperator, BodyLiteral, Head, Literal, LiteralKind, Sign, Statement,
    StatementKind, Term, TermKind, UnaryOperator,
};
use crate::source::Span;

type Beyond = Option<(Span, &'static str)>;

#[derive(Clone, Copy, PartialEq)]
enum Place {
    OnlyHead,
    Disjunct,
    Body,
}

/// The first thing in the statement that a clause cannot say.
pub(super) fn beyond_clauses(statement: &Statement) -> Beyond {
    let in_head = match &statement.kind {
        StatementKind::Rule(Head::Literal(own)) => literal(own, Place::OnlyHead),
        StatementKind::Rule(Head::Disjunction(parts)) => parts.iter().find_map(|part| {
            let condition = part.condition.first().map(|_| (part.span, "a conditional literal"));
            condition.or_else(|| literal(&part.literal, Place::Disjunct))
        }),
        StatementKind::Rule(Head::Aggregate(own)) if own.function == AggregateFunction::Set => {
            Some((own.span, "a choice rule"))
        }
        StatementKind::Rule(Head::Aggregate(own)) => Some((own.span, "an aggregate")),
        StatementKind::Rule(Head::Theory(own)) => Some((own.span, "a theory atom")),
        StatementKind::External(..) => Some((statement.span, "an `#external` atom")),
        StatementKind::Edge(_) => Some((statement.span, "an `#edge`")),
        // These do not change which sets of atoms are stable models.
        _ => return None,
    };
    in_head.or_else(|| {
        statement.body.iter().find_map(|member| match member {
            BodyLiteral::Literal(own) => literal(own, Place::Body),
            BodyLiteral::Conditional(own) => Some((own.span, "a conditional literal")),
            BodyLiteral::Aggregate(_, own) => Some((own.span, "an aggregate")),
            BodyLiteral::Theory(own) => Some((own.span, "a theory atom")),
        })
    })
}

fn literal(own: &Literal, place: Place) -> Beyond {
    let what = match (&own.kind, own.sign) {
        (_, Sign::NotNot) => "`not not`",
        (LiteralKind::Truth(false), Sign::Plain) => return None,
        (LiteralKind::Atom(atom), _) if atom.pool.len() > 1 => "a pool",
        (LiteralKind::Compare(_, links), _) if links.len() > 1 => "a chain of comparisons",
        (LiteralKind::Atom(_), Sign::Plain) => return terms(own, place),
        _ if place == Place::Body => return terms(own, place),
        _ => "a head that is not an atom",
    };
    Some((own.span, what))
}

fn terms(own: &Literal, place: Place) -> Beyond {
    let mut found = None;
    own.visit_terms(&mut |outer| {
        outer.visit(&mut |inner| found = found.or(term(inner, place).map(|it| (inner.span, it))));
    });
    found
}

fn term(own: &Term, place: Place) -> Option<&'static str> {
    use BinaryOperator::{Add, Multiply, Subtract};
    let is_number = |term: &Term| term.integer_value().is_some();
    match &own.kind {
        TermKind::Variable(_) | TermKind::Integer(_) | TermKind::String(_) => None,
        TermKind::Function(name, _) => name.is_empty().then_some("a tuple"),
        TermKind::Unary(UnaryOperator::Negate, operand) if is_number(operand) => None,
        TermKind::Binary(Add | Subtract | Multiply, _) => None,
        TermKind::Interval(ends) if place == Place::OnlyHead && ends.iter().all(is_number) => None,
        TermKind::Interval(_) => Some("an interval"),
        TermKind::Pool(_) => Some("a pool"),
        TermKind::Unary(..) | TermKind::Binary(..) => Some("clingo's own arithmetic"),
        TermKind::Infimum | TermKind::Supremum => Some("`#inf` or `#sup`"),
        TermKind::External(..) => Some("a value from a script"),
    }
}
