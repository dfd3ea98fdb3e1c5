//! What a statement is lowered to. Its spans count from its start, so that it can be cached.

use crate::diagnostic::Diagnostic;
use crate::program::Mention;
use crate::program::asp::{
    Aggregate, Atom, BodyLiteral, Conditional, Definition, Head, Literal, LiteralKind, Statement,
    StatementKind, Term,
};
use crate::read::statement::Shift;
use crate::source::Span;
use crate::term::Name;

#[derive(Clone)]
pub(in crate::read) enum Item {
    Statement(Statement),
    /// `#show.` has no predicate.
    Show(Option<Mention>),
    Defined(Mention),
    Projected(Mention),
    Constant(Definition),
    /// The path, and where it stands.
    Include(Name, Span),
    /// `#program`, with its name and its parameters.
    Part(Name, Vec<Name>),
    /// `#include <incmode>.`
    Incmode,
    /// ASP-Core-2's `p(X)?`, as the integrity constraint with that body.
    Query(Statement),
    /// It may define any predicate out of sight.
    Script,
    Warning(Box<Diagnostic>),
    /// What cannot be run, such as "a theory atom".
    Unsupported(Span, &'static str),
}

impl Item {
    pub(super) fn relocate(&mut self, shift: Shift) {
        match self {
            Item::Statement(statement) | Item::Query(statement) => {
                relocate_statement(statement, shift)
            }
            Item::Show(Some(mention)) | Item::Defined(mention) | Item::Projected(mention) => {
                shift.spans([&mut mention.span, &mut mention.name_span]);
            }
            Item::Constant(Definition { span, name_span, value, .. }) => {
                shift.spans([span, name_span]);
                relocate_term(value, shift);
            }
            Item::Include(_, span) | Item::Unsupported(span, _) => shift.span(span),
            Item::Warning(warning) => shift.diagnostic(warning),
            Item::Show(None) | Item::Part(..) | Item::Incmode | Item::Script => {}
        }
    }
}

fn relocate_statement(statement: &mut Statement, shift: Shift) {
    let atom = |atom: &mut Atom| shift.spans([&mut atom.span, &mut atom.name_span]);
    let conditional = |conditional: &mut Conditional| shift.span(&mut conditional.span);
    let aggregate = |aggregate: &mut Aggregate| {
        shift.span(&mut aggregate.span);
        shift.spans(aggregate.elements.iter_mut().map(|element| &mut element.span));
    };
    shift.span(&mut statement.span);
    statement.visit_terms_mut(&mut |term| relocate_term(term, shift));
    statement.visit_literals_mut(&mut |Literal { span, kind, .. }| {
        shift.span(span);
        if let LiteralKind::Atom(inner) = kind {
            atom(inner);
        }
    });
    match &mut statement.kind {
        StatementKind::Rule(Head::Disjunction(parts)) => parts.iter_mut().for_each(conditional),
        StatementKind::Rule(Head::Aggregate(head) | Head::Theory(head)) => aggregate(head),
        StatementKind::External(subject, _)
        | StatementKind::Heuristic(subject, _)
        | StatementKind::Project(subject) => atom(subject),
        _ => {}
    }
    for member in &mut statement.body {
        match member {
            BodyLiteral::Literal(_) => {}
            BodyLiteral::Conditional(inner) => conditional(inner),
            BodyLiteral::Aggregate(_, inner) | BodyLiteral::Theory(inner) => aggregate(inner),
        }
    }
}

fn relocate_term(term: &mut Term, shift: Shift) {
    shift.span(&mut term.span);
    term.children_mut().iter_mut().for_each(|child| relocate_term(child, shift));
}
