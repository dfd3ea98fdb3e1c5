//! What a statement's head asks of a model, and small statements that the transformation builds.

use std::borrow::Cow;

use crate::program::Variable;
use crate::program::asp::{Aggregate, AggregateFunction, Atom, BodyLiteral, Head, Literal};
use crate::program::asp::{Sign, Statement, StatementKind, Term, TermKind};
use crate::term::Name;

/// Whether a value can be matched against the term, with nothing to compute from its variables.
pub(super) fn is_pattern(term: &Term) -> bool {
    match &term.kind {
        TermKind::Function(_, arguments) => arguments.iter().all(is_pattern),
        TermKind::Unary(..) | TermKind::Binary(..) => term.integer_value().is_some(),
        TermKind::Interval(_) | TermKind::Pool(_) | TermKind::External(..) => false,
        _ => true,
    }
}

pub(super) fn variables(term: &Term) -> Vec<Variable> {
    let mut found = Vec::new();
    term.visit_variables(&mut |variable, _| found.push(variable));
    found
}

/// The atom of a literal with no `not`.
pub(super) fn positive(literal: &Literal) -> Option<&Atom> {
    literal.atom().filter(|_| literal.sign == Sign::Plain)
}

pub(super) fn is_fact(statement: &Statement) -> bool {
    matches!(&statement.kind, StatementKind::Rule(Head::Literal(head)) if positive(head).is_some())
        && statement.body.is_empty()
}

/// A choice with no bounds.
pub(super) fn free_choice(statement: &Statement) -> Option<&Aggregate> {
    let StatementKind::Rule(Head::Aggregate(choice)) = &statement.kind else { return None };
    let mut chosen = choice.elements.iter().flat_map(|element| &element.literal);
    let is_free = choice.function == AggregateFunction::Set && choice.guards.is_empty();
    (is_free && chosen.all(|literal| positive(literal).is_some())).then_some(choice)
}

/// Whether an instance may be violated whatever is derived. A disjunction counts if it may be empty.
pub(super) fn may_rule_out_a_model(statement: &Statement) -> bool {
    let is_one_atom = |atom: &Atom| matches!(&atom.pool[..], [only] if only.iter().all(is_pattern));
    match &statement.kind {
        StatementKind::Rule(Head::Literal(head)) => positive(head).is_none(),
        StatementKind::Rule(Head::Disjunction(parts)) => !parts.iter().all(|part| {
            part.condition.is_empty() && positive(&part.literal).is_some_and(is_one_atom)
        }),
        StatementKind::Rule(Head::Aggregate(_)) => free_choice(statement).is_none(),
        StatementKind::Rule(Head::Theory(_)) | StatementKind::Edge(_) => true,
        _ => false,
    }
}

/// A free choice becomes one statement for each element, so that a goal on one atom needs no other.
/// A guard makes the element's variables global, so they get names that the body does not use.
pub(super) fn split_choice(statement: &Statement) -> Vec<Cow<'_, Statement>> {
    let Some(choice) = free_choice(statement) else { return vec![Cow::Borrowed(statement)] };
    let is_global = statement.global_variables();
    let mut is_in_body = vec![false; is_global.len()];
    let body = Statement { kind: StatementKind::Edge(Vec::new()), ..statement.clone() };
    body.visit_terms(&mut |term| term.visit_variables(&mut |it, _| is_in_body[it.index()] = true));

    let mut names = statement.variables.clone();
    let mut renamed: Vec<_> = (0..names.len() as u32).map(Variable).collect();
    for index in (0..names.len()).filter(|&index| is_in_body[index] && !is_global[index]) {
        let mut name = names[index].clone();
        while name != "_" && names.contains(&name) {
            name = format!("{name}'").into();
        }
        renamed[index] = Variable(names.len() as u32);
        names.push(name);
    }
    let alone = |element: &_| {
        let elements = vec![Clone::clone(element)];
        let mut choice = Aggregate { elements, guards: Vec::new(), ..*choice };
        choice.visit_terms_mut(&mut |term| rename(term, &mut |variable| renamed[variable.index()]));
        let kind = StatementKind::Rule(Head::Aggregate(choice));
        Cow::Owned(Statement { kind, variables: names.clone(), ..body.clone() })
    };
    choice.elements.iter().map(alone).collect()
}

/// One more `_`. Each has a number of its own, or two of them would have to be equal.
pub(super) fn anonymous(names: &mut Vec<Name>) -> Variable {
    names.push("_".into());
    Variable(names.len() as u32 - 1)
}

pub(super) fn rename(term: &mut Term, new: &mut impl FnMut(Variable) -> Variable) {
    match &mut term.kind {
        TermKind::Variable(variable) => *variable = new(*variable),
        _ => term.children_mut().iter_mut().for_each(|child| rename(child, new)),
    }
}

/// A normal rule with the place and the variables of `like`.
pub(super) fn rule(like: &Statement, head: Atom, body: Vec<Literal>) -> Statement {
    Statement {
        span: like.span,
        kind: StatementKind::Rule(Head::Literal(head.into())),
        body: body.into_iter().map(BodyLiteral::Literal).collect(),
        variables: like.variables.clone(),
        steps_ago: like.steps_ago,
    }
}
