//! Why a variable is unsafe.

use super::scope::{Occurrence, Role};
use super::statement::Local;
use crate::program::asp::{BodyLiteral, Head, Literal, Sign, Statement, StatementKind};
use crate::source::Span;

/// The occurrence that most seems to bind the variable, and why it does not.
pub(super) fn reason(
    statement: &Statement,
    occurrences: &[Occurrence],
    local: Option<Local>,
    name: &str,
) -> (Span, String) {
    let inside =
        local.is_none().then(|| bound_locally(statement, occurrences[0].variable)).flatten();
    if let Some((span, local)) = inside {
        let what = if local.is_element { "an element in braces" } else { "a conditional literal" };
        return (span, format!("{what} binds nothing outside itself, and `{name}` is global"));
    }
    let likeliest =
        occurrences.iter().min_by_key(|occurrence| occurrence.role).unwrap_or(&occurrences[0]);
    let in_pool = || binding_occurrence(premises(statement, local), occurrences[0].variable);
    let reason = match likeliest.role {
        Role::Matched => format!("clingo cannot solve this term for `{name}`"),
        Role::Negated => "`not` only tests values, and binds none".into(),
        Role::Equation => {
            format!("`=` binds `{name}` only if it can be solved for it from a bound side")
        }
        Role::Comparison => format!("comparisons bind `{name}` only between two integer bounds"),
        Role::Assigned => {
            "the aggregate has no value until the global variables in it have theirs".into()
        }
        Role::Guard => "an aggregate binds a variable only with `=`, and not under `not`".into(),
        Role::Result => match (in_pool(), local) {
            (Some(span), _) => return (span, "not every alternative of the pool binds it".into()),
            (None, Some(_)) => "it is local, and in no positive atom of its condition".into(),
            (None, None) => "it is in no positive atom of the body".into(),
        },
    };
    (likeliest.span, reason)
}

fn premises<'a>(statement: &'a Statement, local: Option<Local<'a>>) -> Vec<&'a Literal> {
    match local {
        Some(local) => local.condition.iter().collect(),
        None => statement.body_literals().collect(),
    }
}

/// Where the variable stands in a positive atom.
fn binding_occurrence<'a>(
    literals: impl IntoIterator<Item = &'a Literal>,
    variable: usize,
) -> Option<Span> {
    let mut found = None;
    for literal in literals.into_iter().filter(|it| it.sign == Sign::Plain && it.atom().is_some()) {
        literal.visit_terms(&mut |term| {
            term.visit_variables(&mut |other, span| {
                found = found.or((other.index() == variable).then_some(span))
            });
        });
    }
    found
}

/// Where a local scope would bind the variable, were it not global.
fn bound_locally(statement: &Statement, variable: usize) -> Option<(Span, Local<'_>)> {
    let disjuncts = match &statement.kind {
        StatementKind::Rule(Head::Disjunction(parts)) => &parts[..],
        _ => &[],
    };
    let in_head = disjuncts.iter().find_map(|conditional| {
        Some((binding_occurrence(&conditional.condition, variable)?, Local::of(conditional)))
    });
    let in_body = statement.body.iter().find_map(|member| match member {
        BodyLiteral::Conditional(conditional) => {
            Some((binding_occurrence(conditional.literals(), variable)?, Local::of(conditional)))
        }
        _ => None,
    });
    let mut elements = statement.aggregates().flat_map(|aggregate| &aggregate.elements);
    let in_braces = elements.find_map(|element| {
        let local = Local { span: element.span, condition: &element.condition, is_element: true };
        Some((binding_occurrence(&element.condition, variable)?, local))
    });
    in_body.or(in_braces).or(in_head)
}
