//! The statements of any language, taken alike.

use crate::program::{Clause, Program, Query, asp};
use crate::source::Span;
use crate::term::Name;

/// A clause, a formula, a query, or a directive that has a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Statement<'a> {
    pub span: Span,
    pub kind: StatementKind,
    /// Only TPTP names its statements.
    pub name: Option<&'a Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StatementKind {
    /// A rule, a fact or an axiom.
    Rule,
    /// A rule that derives nothing: a goal clause or an integrity constraint.
    Goal,
    Conjecture,
    Abducible,
    Query,
    /// Such as Prolog's `:- Goal.`, a weak constraint or `#show T : Body.`
    Directive,
    /// A TPTP formula with the role `type`.
    Type,
}

/// In no order.
pub fn statements(program: &Program) -> impl Iterator<Item = Statement<'_>> {
    let unnamed = |span, kind| Statement { span, kind, name: None };
    let clauses = program.true_clauses().iter().map(|clause| Statement {
        span: clause.span,
        kind: if clause.is_negative() { StatementKind::Goal } else { StatementKind::Rule },
        name: clause.name.as_ref(),
    });
    let formulas = program.formulas.iter().map(|formula| Statement {
        span: formula.span,
        kind: if formula.is_conjecture { StatementKind::Conjecture } else { StatementKind::Rule },
        name: Some(&formula.name),
    });
    let types = program.typing.declarations().iter().map(|declaration| Statement {
        span: declaration.span,
        kind: StatementKind::Type,
        name: Some(&declaration.label),
    });
    let sketches = program.typing.sketches.iter().filter(|sketch| !sketch.is_type);
    let sketches = sketches.map(|sketch| Statement {
        span: sketch.span,
        kind: if sketch.is_conjecture { StatementKind::Conjecture } else { StatementKind::Rule },
        name: Some(&sketch.label),
    });
    let abducible = move |clause: &Clause| unnamed(clause.span, StatementKind::Abducible);
    let query = move |query: &Query| unnamed(query.span, StatementKind::Query);
    let directive = move |directive: &Query| unnamed(directive.span, StatementKind::Directive);
    let [_, directives] = program.true_goals();
    (clauses.chain(formulas).chain(types).chain(sketches))
        .chain(program.asp.all().map(move |statement| unnamed(statement.span, kind(statement))))
        .chain(program.abducibles.iter().map(abducible))
        .chain(program.queries.iter().map(query))
        .chain(directives.iter().map(directive))
}

fn kind(statement: &asp::Statement) -> StatementKind {
    match statement.kind {
        _ if statement.head_atoms().next().is_some() => StatementKind::Rule,
        asp::StatementKind::Rule(_) => StatementKind::Goal,
        _ => StatementKind::Directive,
    }
}
