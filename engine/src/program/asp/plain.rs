//! Whether a statement means the same as the clause that mirrors it.

use super::{
    AggregateFunction, BinaryOperator, Head, Literal, LiteralKind, Sign, Statement, StatementKind,
    Term, TermKind, UnaryOperator,
};

#[derive(Clone, Copy, PartialEq)]
enum Place {
    OnlyHead,
    Disjunct,
    Body,
}

impl Statement {
    /// Whether its clause has the same stable models.
    pub fn is_plain(&self) -> bool {
        let has_plain_head = match &self.kind {
            StatementKind::Rule(Head::Literal(head)) => is_plain_literal(head, Place::OnlyHead),
            StatementKind::Rule(Head::Disjunction(parts)) => parts.iter().all(|part| {
                part.condition.is_empty() && is_plain_literal(&part.literal, Place::Disjunct)
            }),
            StatementKind::Rule(_) | StatementKind::External(..) | StatementKind::Edge(_) => false,
            // These do not change which sets of atoms are stable models.
            _ => return true,
        };
        has_plain_head
            && self.body_literals().count() == self.body.len()
            && self.body_literals().all(|literal| is_plain_literal(literal, Place::Body))
    }

    /// Whether its clause has the same instances. Those of a choice are those of a disjunction.
    pub fn grounds_as_clause(&self) -> bool {
        let has_known_head = match &self.kind {
            StatementKind::Rule(Head::Literal(_) | Head::Disjunction(_)) => true,
            StatementKind::Rule(Head::Aggregate(head)) => head.function == AggregateFunction::Set,
            kind => matches!(kind, StatementKind::External(..)),
        };
        let mut has_known_terms = true;
        self.visit_terms(&mut |term| has_known_terms &= !term.any(&super::mirror::is_lost));
        has_known_head
            && has_known_terms
            && self.body_literals().count() == self.body.len()
            && self.head_atoms().all(|(_, condition)| condition.is_empty())
            && self.literals().all(has_plain_shape)
    }
}

/// No pool, and no chain of comparisons.
fn has_plain_shape(literal: &Literal) -> bool {
    match &literal.kind {
        LiteralKind::Atom(atom) => atom.pool.len() == 1,
        LiteralKind::Compare(_, links) => links.len() == 1,
        LiteralKind::Truth(_) => true,
    }
}

fn is_plain_literal(literal: &Literal, place: Place) -> bool {
    let may_stand_here = match (&literal.kind, literal.sign) {
        (_, Sign::NotNot) => false,
        (LiteralKind::Atom(_) | LiteralKind::Truth(false), Sign::Plain) => true,
        _ => place == Place::Body,
    };
    let mut has_plain_terms = true;
    literal.visit_terms(&mut |term| {
        has_plain_terms &= !term.any(&|inner| !is_plain_symbol(inner, place));
    });
    may_stand_here && has_plain_shape(literal) && has_plain_terms
}

/// Looks at the outermost symbol only.
fn is_plain_symbol(term: &Term, place: Place) -> bool {
    use BinaryOperator::{Add, Multiply, Subtract};
    let is_number = |term: &Term| term.integer_value().is_some();
    match &term.kind {
        TermKind::Variable(_) | TermKind::Integer(_) | TermKind::String(_) => true,
        TermKind::Function(name, _) => !name.is_empty(),
        TermKind::Unary(UnaryOperator::Negate, operand) => is_number(operand),
        TermKind::Binary(Add | Subtract | Multiply, _) => true,
        TermKind::Interval(ends) => place == Place::OnlyHead && ends.iter().all(is_number),
        _ => false,
    }
}
