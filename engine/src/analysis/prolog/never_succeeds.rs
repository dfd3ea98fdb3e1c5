//! `never-succeeds`, for one goal: `N is N + 1`, or a call that no head matches.

use super::arithmetic::is_number;
use super::definitions::{Definitions, Rule};
use super::terms::compound;
use super::wording::{indicator, is_non_terminal};
use crate::analysis::near::nearest;
use crate::analysis::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Atom, Program, Term, TermKind, Variable};
use crate::read::prolog::{Goal, as_atom, is_protected};
use crate::source::Span;

/// The heads of a larger table are not compared with each call.
const MOST_HEADS: usize = 200;

pub(super) fn never_succeeds(definitions: &Definitions, reports: &mut Vec<Diagnostic>) {
    let program = definitions.program;
    for rule in definitions.rules.iter().filter(|rule| rule.is_small()) {
        for goal in &rule.goals {
            let Some((name, arguments)) = definitions.built_in(goal) else { continue };
            if let Some(changed) = reassigned(rule, name, arguments) {
                reports.push(reassignment(program, rule, goal, changed));
            } else if let ("is", [target, _]) = (name, arguments) {
                reports.extend(no_target(program, rule, goal, target));
            }
        }
        reports.extend(second_value(program, rule));
        reports.extend(rule.conjuncts().filter_map(|call| unmatched(definitions, call)));
    }
}

/// The variable in `N is N + 1`, `L = [X|L]` or `append(L, [X], L)`.
fn reassigned<'a>(rule: &Rule, name: &str, arguments: &'a [Term]) -> Option<&'a Term> {
    let is_old =
        |term: &Term| term.as_variable().is_some_and(|it| rule.occurs_before(it, term.span));
    match (name, arguments) {
        ("is" | "=", [target, value]) if target.as_variable().is_some() => {
            let is_target = |term: &Term| term.kind == target.kind;
            let changes = match &value.kind {
                TermKind::Function(operator, operands) => {
                    match (operator.as_str(), &operands[..]) {
                        ("+", [same, other] | [other, same]) | ("-", [same, other])
                            if is_target(same) =>
                        {
                            other.kind != TermKind::Integer(0)
                        }
                        ("*", [same, other] | [other, same]) | ("/" | "//", [same, other])
                            if is_target(same) =>
                        {
                            other.kind != TermKind::Integer(1)
                        }
                        _ => false,
                    }
                }
                // With a new variable, this makes a cyclic list on purpose.
                TermKind::List(_, Some(tail)) => name == "=" && is_target(tail) && is_old(target),
                _ => false,
            };
            changes.then_some(target)
        }
        ("append", [same, added, target] | [added, same, target])
            if same.kind == target.kind
                && is_old(target)
                && matches!(&added.kind, TermKind::List(items, _) if !items.is_empty()) =>
        {
            Some(target)
        }
        _ => None,
    }
}

fn reassignment(program: &Program, rule: &Rule, goal: &Goal, target: &Term) -> Diagnostic {
    let name = program.sources.text(target.span);
    let new = rule.fresh_name(name);
    let message = format!("`{}` cannot give `{name}` a new value", quote(program, goal.span));
    let report = Diagnostic::new(Code::NeverSucceeds, goal.span, message)
        .with_label(format!("`{name}` is the same on both sides"))
        .with_help(format!(
            "a variable keeps its value: put the result in a new one, such as `{new}`"
        ));
    let variable = target.as_variable().filter(|_| rule.conjuncts().any(|it| it.span == goal.span));
    let Some(variable) = variable else { return report };
    let later = rule.occurrences(variable).into_iter().filter(|span| span.start >= goal.span.end);
    let mut edits: Vec<_> = later.map(|span| Edit::replace(span, &new)).collect();
    if edits.is_empty() {
        return report;
    }
    edits.insert(0, Edit::replace(target.span, &new));
    if goal.name == "=" && compound(&goal.arguments[1]).is_some() {
        let operator = Span { start: target.span.end, ..goal.name_span(&program.sources) };
        let is_spaced = operator.end < goal.arguments[1].span.start;
        edits.insert(1, Edit::replace(operator, if is_spaced { " is" } else { " is " }));
    }
    report.with_fix(format!("Use `{new}` from here on"), edits)
}

/// `x is Y + 1`, or `X + 1 is Y`.
fn no_target(program: &Program, rule: &Rule, goal: &Goal, target: &Term) -> Option<Diagnostic> {
    if is_number(target)
        || target.as_variable().is_some()
        || compound(target).is_some_and(|(name, _)| name == ".")
    {
        return None;
    }
    let message =
        format!("`{}` is never a number, so this `is` always fails", quote(program, target.span));
    let report = Diagnostic::new(Code::NeverSucceeds, target.span, message)
        .with_label("`is` evaluates only its right side");
    Some(match as_atom(target) {
        Some(name) => {
            let meant = rule.clause.variables.iter().find(|it| it.eq_ignore_ascii_case(name));
            let report = report.with_help("a variable starts with a capital");
            meant.into_iter().fold(report, |report, meant| {
                report.with_fix(
                    format!("Change to `{meant}`"),
                    vec![Edit::replace(target.span, &**meant)],
                )
            })
        }
        None => {
            let edit = Edit::replace(goal.name_span(&program.sources), "=:=");
            report.with_help("`=:=` evaluates both sides").with_ranked_fix(
                "Change to `=:=`",
                vec![edit],
                false,
            )
        }
    })
}

/// `X = 1, X = 2`
fn second_value(program: &Program, rule: &Rule) -> Option<Diagnostic> {
    let mut given: Vec<(Variable, &Term)> = Vec::new();
    for call in rule.conjuncts().filter(|call| !call.name_span.range().is_empty()) {
        let [target, value] = &call.arguments[..] else { continue };
        let is_assignment = call.name == "=" || call.name == "is" && is_number(value);
        let Some(variable) = target.as_variable().filter(|_| is_assignment) else { continue };
        if let Some((_, first)) =
            given.iter().find(|(it, first)| *it == variable && !may_unify(first, value))
        {
            let (name, first_text) = (rule.name_of(variable), quote(program, first.span));
            let message = format!("`{name}` is already `{first_text}`, so this always fails");
            let report = Diagnostic::new(Code::NeverSucceeds, call.span, message)
                .with_related(first.span, "it gets that value here");
            return Some(
                report.with_help("a variable keeps its value: use a new one, or `;` for a choice"),
            );
        }
        given.push((variable, value));
    }
    None
}

/// False only if the terms clash whatever their variables are.
fn may_unify(one: &Term, other: &Term) -> bool {
    let all = |one: &[Term], other: &[Term]| {
        one.iter().zip(other).all(|(one, other)| may_unify(one, other))
    };
    match (&one.kind, &other.kind) {
        (TermKind::Function(name, _), _) | (_, TermKind::Function(name, _))
            if matches!(name.as_str(), ":" | "." | "[|]" | "[]" | "dict") =>
        {
            true
        }
        (TermKind::Function(name, arguments), TermKind::Function(other, others)) => {
            name == other && arguments.len() == others.len() && all(arguments, others)
        }
        (TermKind::List(items, tail), TermKind::List(others, other_tail)) => {
            (items.len() >= others.len() || tail.is_some())
                && (others.len() >= items.len() || other_tail.is_some())
                && all(items, others)
        }
        (TermKind::Integer(one), TermKind::Integer(other)) => one == other,
        (
            TermKind::Function(..) | TermKind::List(..) | TermKind::Integer(_),
            TermKind::Function(..) | TermKind::List(..) | TermKind::Integer(_),
        ) => false,
        _ => true,
    }
}

/// A call that no head of a closed predicate matches.
fn unmatched(definitions: &Definitions, call: &Atom) -> Option<Diagnostic> {
    let (program, predicate) = (definitions.program, call.predicate());
    let heads = definitions.clauses(&predicate).map(|(_, head)| head);
    let matches = |head: &Atom| {
        head.arguments.iter().zip(&call.arguments).all(|(one, other)| may_unify(one, other))
    };
    if heads.clone().take(MOST_HEADS).any(matches)
        || heads.clone().nth(MOST_HEADS).is_some()
        || !definitions.is_closed(&predicate)
        || is_protected(&predicate)
    {
        return None;
    }
    let near = call.arguments.iter().enumerate().find_map(|(at, argument)| {
        let mut known = heads.clone().filter_map(|head| as_atom(&head.arguments[at]));
        let name = as_atom(argument).filter(|name| !known.clone().any(|it| it == *name))?;
        let meant = nearest(name, known.by_ref())?;
        heads
            .clone()
            .map(|head| &head.arguments[at])
            .find(|it| as_atom(it) == Some(meant))
            .map(|it| (argument.span, it.span))
    });
    // A table of facts may well lack a row that a rule asks for.
    if near.is_none() && definitions.is_table(&predicate) {
        return None;
    }
    let shown = indicator(&predicate, is_non_terminal(&call.arguments));
    let report = Diagnostic::new(
        Code::NeverSucceeds,
        call.span,
        format!("no clause of `{shown}` matches this call"),
    )
    .with_label("it always fails")
    .with_related(heads.clone().next()?.span, "its first clause");
    Some(match near.map(|(place, meant)| (place, program.sources.text(meant))) {
        Some((place, meant)) => {
            report.with_help(format!("did you mean `{meant}`?")).with_ranked_fix(
                format!("Change to `{meant}`"),
                vec![Edit::replace(place, meant)],
                false,
            )
        }
        None => report.with_help("compare the order and the form of the arguments"),
    })
}
