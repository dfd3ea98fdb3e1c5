//! The signs, within one rule, that a term is meant as a number.

use super::arithmetic::{evaluated, is_number, operator};
use super::definitions::Rule;
use super::terms::{compound, has_variable};
use crate::program::{Term, Variable};

/// Whether each variable stands earlier too. Otherwise the term takes another apart.
pub(super) fn is_known(rule: &Rule, expression: &Term) -> bool {
    !expression
        .any(&|it| it.as_variable().is_some_and(|it| !rule.occurs_before(it, expression.span)))
}

/// Whether a `-` or a `/` is no pair and no indicator.
pub(super) fn is_numeric(rule: &Rule, expression: &Term) -> bool {
    let is_quantity = |term: &Term| {
        is_number(term)
            || operator(term).is_some_and(|name| name != "-" && name != "/")
            || term
                .as_variable()
                .is_some_and(|it| is_evaluated(rule, it, 0) || is_computed(rule, it))
    };
    match compound(expression) {
        Some(("-" | "/", [left, right])) => {
            is_number(right) && !is_number(left) || is_quantity(left) && is_quantity(right)
        }
        _ => true,
    }
}

/// Whether a goal from this offset on does arithmetic with the variable, or states a constraint on it.
pub(super) fn is_evaluated(rule: &Rule, variable: Variable, from: u32) -> bool {
    let mut later = rule.goals.iter().filter(|goal| goal.span.start >= from);
    later.any(|goal| {
        let operands = if goal.name.starts_with('#') {
            goal.arguments
        } else {
            evaluated(goal.name, goal.arguments)
        };
        operands.iter().any(|operand| has_variable(operand, variable))
    })
}

/// Whether `is`, `length/2` or their like gives the variable its value.
fn is_computed(rule: &Rule, variable: Variable) -> bool {
    rule.goals.iter().any(|goal| match (goal.name, goal.arguments) {
        ("is", [result, _])
        | ("length" | "sum_list" | "sumlist" | "max_list" | "min_list", [_, result]) => {
            result.as_variable() == Some(variable)
        }
        _ => false,
    })
}

pub(super) fn is_printed(rule: &Rule, variable: Variable) -> bool {
    let printers = rule
        .goals
        .iter()
        .filter(|goal| matches!(goal.name, "write" | "writeln" | "print" | "format"));
    printers.flat_map(|goal| goal.arguments).any(|argument| has_variable(argument, variable))
}

/// `N1` for `N - 1`.
pub(super) fn fresh_name(rule: &Rule, expression: &Term) -> String {
    let mut first = None;
    expression.visit_variables(&mut |variable, _| _ = first.get_or_insert(variable));
    let stem = first.map_or("Value", |variable| rule.name_of(variable));
    rule.fresh_name(stem)
}
