//! The unsafe variables of one statement.
//!
//! A variable is global if it stands outside every aggregate element and conditional literal, and
//! the body must then bind it. Any other is local, and its own condition must.

use rustc_hash::FxHashSet;

use super::bounds::{Bounds, narrow};
use super::builder::{Builder, Shared};
use super::scope::{Binder, Occurrence, Role, Scope};
use crate::program::asp::{
    Aggregate, BodyLiteral, Conditional, Element, Head, Literal, LiteralKind, Sign, Statement,
    StatementKind,
};
use crate::source::Span;
use crate::term::Comparison;

/// An element or a conditional literal, as it is written.
#[derive(Clone, Copy)]
pub(super) struct Local<'a> {
    pub span: Span,
    pub condition: &'a [Literal],
    pub is_element: bool,
}

/// The occurrences of unsafe variables in one scope, for one choice from the pools.
pub(super) struct Unsafe<'a> {
    pub occurrences: Vec<Occurrence>,
    pub local: Option<Local<'a>>,
}

/// A local scope for one choice from its pools.
struct Inner<'a> {
    local: Local<'a>,
    scope: Scope,
    /// The literal of a conditional literal in a body. Its condition must be safe without it.
    literal: Scope,
}

pub(super) fn unsafe_variables(statement: &Statement) -> Vec<Unsafe<'_>> {
    let shared = Shared::new(&statement.variables);
    let mut head = head_scopes(&shared, &statement.kind);
    let is_unguarded = matches!(&statement.kind, StatementKind::Rule(Head::Aggregate(aggregate)) if aggregate.guards.is_empty());
    // clingo moves the condition of a lone element into the body, where it binds global variables too.
    let moved = if is_unguarded && head.len() == 1 { head.pop() } else { None };
    let body: Vec<_> = statement.body.iter().map(|member| body_scopes(&shared, member)).collect();
    let mut choices = Vec::new();
    shared.for_each_choice(|builder| {
        add_head(builder, &statement.kind);
        let mut assignments = Vec::new();
        for (member, inner) in statement.body.iter().zip(&body) {
            match member {
                BodyLiteral::Literal(literal) => builder.premise(literal),
                BodyLiteral::Conditional(_) => {}
                BodyLiteral::Aggregate(sign, aggregate) => {
                    assignments.push((add_guards(builder, aggregate, *sign == Sign::Plain), inner));
                }
                BodyLiteral::Theory(aggregate) => _ = add_guards(builder, aggregate, false),
            }
        }
        choices.push((builder.take(), assignments));
    });
    // One alternative of a pool makes a variable global in all of them. A disjunct does not.
    let is_disjunction = matches!(statement.kind, StatementKind::Rule(Head::Disjunction(_)));
    let global: FxHashSet<usize> = (choices.iter().flat_map(|(scope, _)| &scope.occurrences))
        .filter(|occurrence| !(is_disjunction && occurrence.role == Role::Result))
        .map(|occurrence| occurrence.variable)
        .collect();
    let inners = || head.iter().chain(body.iter().flatten());
    let size: usize = inners().map(|inner| 1 + inner.scope.occurrences.len()).sum();
    choices.retain(|(scope, _)| !scope.is_undefined);
    choices.truncate((Shared::MOST_WORK / size.max(1)).max(1));

    let mut found = Vec::new();
    for (mut scope, assignments) in choices {
        moved.iter().for_each(|inner| scope.absorb(&inner.scope));
        for (gives, inner) in assignments {
            let used = inner.iter().flat_map(|element| element.scope.variables());
            let needs = used.filter(|variable| global.contains(variable)).collect();
            scope.binders.push(Binder { needs, gives });
        }
        let present: FxHashSet<usize> = scope.variables().collect();
        let inside =
            inners().flat_map(|it| [&it.scope, &it.literal]).flat_map(|it| &it.occurrences);
        let only_inside =
            inside.filter(|it| global.contains(&it.variable) && !present.contains(&it.variable));
        scope.occurrences.extend(only_inside);
        let mut bounds = narrow(&scope.inequalities, Bounds::default());
        found.push(Unsafe { occurrences: scope.unbound(&bounds, |_| false), local: None });
        bounds.retain(|variable, _| global.contains(variable));
        found.extend(inners().map(|inner| inner.check(&global, &bounds)));
        found.retain(|it| !it.occurrences.is_empty());
    }
    found
}

impl<'a> Inner<'a> {
    fn check(&self, global: &FxHashSet<usize>, outer: &Bounds) -> Unsafe<'a> {
        let known = self.scope.variables().filter_map(|it| Some((it, *outer.get(&it)?)));
        let bounds = narrow(&self.scope.inequalities, known.collect());
        let mut occurrences = self.scope.unbound(&bounds, |it| global.contains(&it));
        let in_condition: FxHashSet<usize> = self.scope.variables().collect();
        let is_outer = |variable| global.contains(&variable) || in_condition.contains(&variable);
        occurrences.extend(self.literal.unbound(&Bounds::default(), is_outer));
        Unsafe { occurrences, local: Some(self.local) }
    }
}

fn add_head(builder: &mut Builder, kind: &StatementKind) {
    let terms = match kind {
        StatementKind::Rule(Head::Literal(literal)) => return builder.conclusion(literal, false),
        StatementKind::Rule(Head::Disjunction(parts)) => {
            for part in parts.iter().filter(|part| part.condition.is_empty()) {
                let before = builder.take();
                builder.conclusion(&part.literal, true);
                let disjunct = std::mem::replace(&mut builder.scope, before);
                if !disjunct.is_undefined {
                    builder.scope.absorb(&disjunct);
                }
            }
            return;
        }
        StatementKind::Rule(Head::Aggregate(aggregate) | Head::Theory(aggregate)) => {
            add_guards(builder, aggregate, false);
            return;
        }
        StatementKind::Minimize { weight, priority, tuple } => {
            [weight].into_iter().chain(priority).chain(tuple).collect()
        }
        StatementKind::Show(term) => vec![term],
        StatementKind::External(atom, value) => {
            builder.result(atom);
            value.iter().collect()
        }
        StatementKind::Heuristic(atom, terms) => {
            builder.matched(atom);
            terms.iter().collect()
        }
        StatementKind::Project(atom) => return builder.matched(atom),
        StatementKind::Edge(ends) => ends.iter().collect(),
    };
    terms.into_iter().for_each(|term| _ = builder.term(term, Role::Result));
}

/// Gives the variables that the aggregate's value is assigned to.
fn add_guards(builder: &mut Builder, aggregate: &Aggregate, can_assign: bool) -> Vec<usize> {
    let mut assigned = Vec::new();
    for guard in &aggregate.guards {
        if can_assign && guard.comparison == Comparison::Equal {
            assigned.extend(builder.operand(&guard.term, Role::Assigned).matched);
        } else {
            builder.operand(&guard.term, Role::Guard);
        }
    }
    assigned
}

fn head_scopes<'a>(shared: &Shared, kind: &'a StatementKind) -> Vec<Inner<'a>> {
    match kind {
        StatementKind::Rule(Head::Aggregate(aggregate) | Head::Theory(aggregate)) => {
            elements(shared, &aggregate.elements, |builder, literal| match &literal.kind {
                LiteralKind::Atom(atom) => builder.result(atom),
                _ => builder.premise(literal),
            })
        }
        StatementKind::Rule(Head::Disjunction(parts)) => {
            let conditionals = parts.iter().filter(|part| !part.condition.is_empty());
            let scopes = |part: &'a Conditional| {
                scopes(shared, Local::of(part), |builder| {
                    builder.conclusion(&part.literal, true);
                    None
                })
            };
            conditionals.flat_map(scopes).collect()
        }
        _ => Vec::new(),
    }
}

fn body_scopes<'a>(shared: &Shared, member: &'a BodyLiteral) -> Vec<Inner<'a>> {
    match member {
        BodyLiteral::Literal(_) => Vec::new(),
        // With no guard it is simply true, and clingo does not look inside.
        BodyLiteral::Aggregate(_, aggregate) if aggregate.guards.is_empty() => Vec::new(),
        BodyLiteral::Aggregate(_, aggregate) | BodyLiteral::Theory(aggregate) => {
            elements(shared, &aggregate.elements, |builder, literal| builder.premise(literal))
        }
        BodyLiteral::Conditional(conditional) => {
            scopes(shared, Local::of(conditional), |builder| {
                let condition = builder.take();
                builder.premise(&conditional.literal);
                Some(std::mem::replace(&mut builder.scope, condition))
            })
        }
    }
}

fn elements<'a>(
    shared: &Shared,
    elements: &'a [Element],
    add_literal: impl Fn(&mut Builder, &Literal),
) -> Vec<Inner<'a>> {
    let of_element = |element: &'a Element| {
        let local = Local { span: element.span, condition: &element.condition, is_element: true };
        scopes(shared, local, |builder| {
            element.tuple.iter().for_each(|term| _ = builder.term(term, Role::Result));
            element.literal.iter().for_each(|literal| add_literal(builder, literal));
            None
        })
    };
    elements.iter().flat_map(of_element).collect()
}

/// `add_rest` adds what stands before the condition, or gives it as a scope of its own.
fn scopes<'a>(
    shared: &Shared,
    local: Local<'a>,
    add_rest: impl Fn(&mut Builder) -> Option<Scope>,
) -> Vec<Inner<'a>> {
    let mut found = Vec::new();
    shared.for_each_choice(|builder| {
        local.condition.iter().for_each(|literal| builder.premise(literal));
        let (literal, scope) = (add_rest(builder).unwrap_or_default(), builder.take());
        if !scope.is_undefined && !literal.is_undefined {
            found.push(Inner { local, scope, literal });
        }
    });
    found
}

impl<'a> Local<'a> {
    pub fn of(conditional: &'a Conditional) -> Self {
        Self { span: conditional.span, condition: &conditional.condition, is_element: false }
    }
}
