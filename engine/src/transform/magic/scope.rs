//! The programs for which working back from the goals is sound.

use crate::program::{Language, Literal, LiteralKind, Program, Term, TermKind};
use crate::source::Span;

/// Why relevancy testing and magic sets do not apply to the program, if they do not.
pub(crate) fn obstacle(program: &Program) -> Option<String> {
    if let Some((span, what)) = program.asp.beyond_clauses {
        return Some(explain(program, span, what, "they are defined for plain clauses only"));
    }
    let in_literal = |literal: &Literal| match literal.kind {
        LiteralKind::Not(_) => Some(explain(
            program,
            literal.span,
            "`not`",
            "a clause that serves no goal can then still rule out a model",
        )),
        _ => None,
    };
    constraint_obstacle(program).or_else(|| {
        program
            .clauses
            .iter()
            .flat_map(|it| it.body.iter().chain(it.conditions()))
            .find_map(in_literal)
    })
}

/// The obstacle of a program that has constraint atoms.
pub(crate) fn constraint_obstacle(program: &Program) -> Option<String> {
    if program.language != Language::Mgtp {
        return None;
    }
    let is_subset = |term: &Term| {
        use TermKind::{Complement, Extraval, Interval, Set};
        matches!(term.kind, Set(_) | Interval(_) | Extraval(_) | Complement(_))
    };
    let span = program.clauses.iter().find_map(|clause| {
        let mut constraint = None;
        clause.visit_atoms(&mut |atom| {
            constraint = constraint.or(program.declaration(atom).map(|_| atom.span));
        });
        clause.visit_terms(&mut |term| {
            constraint = constraint.or(term.any(&is_subset).then_some(term.span));
        });
        constraint
    })?;
    let why = "an empty subset can then close a branch without any goal";
    Some(explain(program, span, "constraint atoms", why))
}

fn explain(program: &Program, span: Span, what: &str, why: &str) -> String {
    let place = program.sources.location(span);
    format!(
        "relevancy testing and magic sets do not apply to a program with {what} ({}:{}): {why}",
        place.file, place.line
    )
}
