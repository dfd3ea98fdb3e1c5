//! The programs for which working back from the goals is sound.

use crate::program::{Literal, LiteralKind, Program, Term, TermKind};
use crate::source::Span;

/// Why relevancy testing and magic sets do not apply to the program, if they do not.
pub(crate) fn obstacle(program: &Program) -> Option<String> {
    let explain = |span: Span, what: &str, why: &str| {
        let place = program.sources.location(span);
        format!(
            "relevancy testing and magic sets do not apply to a program with {what} ({}:{}): {why}",
            place.file, place.line
        )
    };
    if let Some((span, what)) = program.asp.beyond_clauses {
        return Some(explain(span, what, "they are defined for plain clauses only"));
    }
    let is_subset = |term: &Term| {
        use TermKind::{Complement, Extraval, Interval, Set};
        matches!(term.kind, Set(_) | Interval(_) | Extraval(_) | Complement(_))
    };
    let in_literal = |literal: &Literal| match literal.kind {
        LiteralKind::Not(_) => Some(explain(
            literal.span,
            "`not`",
            "a clause that serves no goal can then still rule out a model",
        )),
        LiteralKind::Control(..) => Some(explain(
            literal.span,
            "Prolog's control constructs",
            "they are defined for plain clauses only",
        )),
        _ => None,
    };
    program.clauses.iter().find_map(|clause| {
        let mut constraint = None;
        clause.visit_atoms(&mut |atom| {
            constraint = constraint.or(program.declaration(atom).map(|_| atom.span));
        });
        clause.visit_terms(&mut |term| {
            constraint = constraint.or(term.any(&is_subset).then_some(term.span));
        });
        let why = "an empty subset can then close a branch without any goal";
        let constraint = constraint.map(|span| explain(span, "constraint atoms", why));
        constraint.or_else(|| clause.body.iter().chain(clause.conditions()).find_map(in_literal))
    })
}
