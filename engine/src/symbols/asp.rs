//! The names in the statements of an answer-set program.

use super::builder::Builder;
use super::{Role, Symbol};
use crate::program::asp::{
    AggregateFunction, Atom, Literal, LiteralKind, Statement, Term, TermKind,
};
use crate::source::Span;
use crate::term::Comparison;

pub(super) fn collect(builder: &mut Builder) {
    for statement in builder.program.asp.all().chain(&builder.program.asp.goals) {
        builder.statement = statement.span;
        let is_row = builder.program.is_table(statement.span.file);
        for (head, _) in statement.head_atoms() {
            if is_row {
                head.predicates().for_each(|predicate| builder.row(&predicate));
            }
            atom(builder, head, Role::Definition);
            for (predicate, arguments) in head.predicates().zip(&head.pool) {
                let variables = arguments.iter().map(|argument| match argument.kind {
                    TermKind::Variable(variable) => Some(variable),
                    _ => None,
                });
                builder.head(predicate, variables, &statement.variables);
            }
        }
        statement.tested_atoms().for_each(|tested| atom(builder, tested, Role::Call));
        if !is_row {
            statement.visit_terms(&mut |outer| term(builder, outer));
        }
        builder.usage.ordering = builder.usage.ordering.or_else(|| ordering(statement));
    }
}

fn atom(builder: &mut Builder, atom: &Atom, role: Role) {
    for predicate in atom.distinct_predicates() {
        builder.add(atom.name_span, Symbol::of(&predicate), role, atom.negative);
    }
}

fn term(builder: &mut Builder, outer: &Term) {
    if builder.is_substituted(outer.span) {
        return;
    }
    match &outer.kind {
        TermKind::Variable(variable) => builder.variable(outer.span, *variable, Role::Mention),
        TermKind::Function(name, arguments) => {
            let span = Span { end: outer.span.start + name.len() as u32, ..outer.span };
            builder.add(
                span,
                Symbol::Function(name.clone(), arguments.len()),
                Role::Mention,
                false,
            );
        }
        _ if is_arithmetic(outer) => {
            let names = outer.children().iter().filter_map(Term::as_constant);
            builder.usage.operands.extend(names.cloned());
        }
        _ => {}
    }
    outer.children().iter().for_each(|child| term(builder, child));
}

fn is_arithmetic(term: &Term) -> bool {
    matches!(term.kind, TermKind::Unary(..) | TermKind::Binary(..) | TermKind::Interval(_))
}

fn ordering(statement: &Statement) -> Option<Span> {
    let may_be_name = |side: &Term| !is_arithmetic(side) && side.integer_value().is_none();
    let orders_names = |literal: &&Literal| {
        let LiteralKind::Compare(first, links) = &literal.kind else { return false };
        let left_sides = std::iter::once(first).chain(links.iter().map(|link| &link.term));
        left_sides.zip(links).any(|(left, link)| {
            !matches!(link.comparison, Comparison::Equal | Comparison::NotEqual)
                && may_be_name(left)
                && may_be_name(&link.term)
        })
    };
    let extremum = statement.aggregates().find(|aggregate| {
        matches!(aggregate.function, AggregateFunction::Min | AggregateFunction::Max)
    });
    let comparison = statement.literals().find(orders_names).map(|literal| literal.span);
    comparison.or(extremum.map(|aggregate| aggregate.span))
}
