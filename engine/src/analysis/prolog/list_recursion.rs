//! `never-succeeds`, for a recursion on a list that is taken apart wrongly, as in `[H, T]`.

use super::arithmetic::is_number;
use super::definitions::{Definitions, Rule};
use super::terms::{compound, has_variable};
use crate::analysis::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Term, TermKind};
use crate::read::prolog::as_atom;
use crate::source::Span;

/// The clauses of a larger predicate are not compared.
const MOST_HEADS: usize = 50;

pub(super) fn list_recursion(definitions: &Definitions, reports: &mut Vec<Diagnostic>) {
    for rule in definitions.rules.iter().filter(|rule| rule.is_small()) {
        let predicate = rule.head.predicate();
        let Some(call) = rule.goals.iter().find(|goal| goal.predicate == predicate) else {
            continue;
        };
        reports.extend(comma_for_bar(definitions, rule));
        for (at, (pattern, passed)) in rule.head.arguments.iter().zip(call.arguments).enumerate() {
            reports.extend(missing_brackets(definitions, pattern, passed));
            reports.extend(wrapped_rest(definitions, pattern, passed));
            reports.extend(no_empty_list(definitions, rule, at, passed));
        }
    }
}

/// `T` in `[H|T]`.
fn rest(list: &Term) -> Option<&Term> {
    let TermKind::List(_, Some(tail)) = &list.kind else { return None };
    tail.as_variable().map(|_| &**tail)
}

/// `total(H|T, S) :- total(T, R), …`
fn missing_brackets(
    definitions: &Definitions,
    pattern: &Term,
    passed: &Term,
) -> Option<Diagnostic> {
    let ("|", [first, tail]) = compound(pattern)? else { return None };
    let text = definitions.program.sources.get(pattern.span.file).text();
    // In brackets of its own, it is an operator on purpose, as in a grammar.
    let is_enclosed = text[pattern.span.range().end..].starts_with("))")
        || text[pattern.span.range().end..].starts_with("),");
    if tail.kind != passed.kind
        || first.as_variable().is_none()
        || is_enclosed
        || pattern.span.start != first.span.start
    {
        return None;
    }
    let message = format!("`{}` is no list", quote(definitions.program, pattern.span));
    let edits = vec![Edit::insert_before(pattern.span, "["), Edit::insert_after(pattern.span, "]")];
    Some(
        Diagnostic::new(Code::NeverSucceeds, pattern.span, message)
            .with_help("a list stands in square brackets")
            .with_fix("Add the brackets", edits),
    )
}

/// `len([_|T], N) :- len([T], M), …`
fn wrapped_rest(definitions: &Definitions, pattern: &Term, passed: &Term) -> Option<Diagnostic> {
    let (TermKind::List(items, None), TermKind::List(taken, _)) = (&passed.kind, &pattern.kind)
    else {
        return None;
    };
    let ([only], [_]) = (&items[..], &taken[..]) else { return None };
    rest(pattern).filter(|tail| tail.kind == only.kind)?;
    let name = quote(definitions.program, only.span);
    let message = format!("`[{name}]` is a list of one item, so the recursion never reaches `[]`");
    Some(
        Diagnostic::new(Code::NeverSucceeds, passed.span, message)
            .with_help(format!("`{name}` is already the rest of the list"))
            .with_fix(format!("Change to `{name}`"), vec![Edit::replace(passed.span, &name)]),
    )
}

/// `total(0, 0).` as the only base case of `total([H|T], S) :- total(T, R), …`
fn no_empty_list(
    definitions: &Definitions,
    rule: &Rule,
    at: usize,
    passed: &Term,
) -> Option<Diagnostic> {
    rest(&rule.head.arguments[at]).filter(|tail| tail.kind == passed.kind)?;
    let predicate = rule.head.predicate();
    rule.conjuncts().find(|call| call.predicate() == predicate)?;
    let mut others =
        definitions.clauses(&predicate).filter(|(other, _)| other.span != rule.clause.span);
    let (base, None) = (&others.next()?.1.arguments[at], others.next()) else { return None };
    if !is_number(base) || !definitions.is_closed(&predicate) {
        return None;
    }
    let message = format!(
        "the recursion ends at `[]`, which `{}` does not match",
        quote(definitions.program, base.span)
    );
    Some(
        Diagnostic::new(Code::NeverSucceeds, base.span, message)
            .with_related(rule.head.arguments[at].span, "this argument is a list")
            .with_fix("Change to `[]`", vec![Edit::replace(base.span, "[]")]),
    )
}

/// `total([H, T], S) :- total(T, R), …`
fn comma_for_bar(definitions: &Definitions, rule: &Rule) -> Option<Diagnostic> {
    let (program, predicate) = (definitions.program, rule.head.predicate());
    let (list, items) = rule.head.arguments.iter().enumerate().find_map(|(at, argument)| {
        let TermKind::List(items, None) = &argument.kind else { return None };
        let [earlier @ .., _, last] = &items[..] else { return None };
        let calls = rule.goals.iter().filter(|goal| goal.predicate == predicate);
        let mut passed = calls.filter_map(|goal| goal.arguments.get(at)).peekable();
        let tail = last.as_variable().filter(|_| passed.peek().is_some())?;
        let mut patterns = definitions.clauses(&predicate).take(MOST_HEADS).map(|(_, head)| &head.arguments[at].kind);
        let is_flat_list = patterns.clone().all(|it| matches!(it, TermKind::List(..) | TermKind::Variable(_)))
            && patterns.any(|it| matches!(it, TermKind::List(others, tail) if others.len() < items.len() || tail.is_some()));
        // A tagged list such as `[not, F]` is a tree.
        let is_untagged = earlier.iter().chain(&items[..1]).all(|item| as_atom(item).is_none());
        (is_flat_list && is_untagged && passed.all(|it| it.as_variable() == Some(tail)) && !has_variable(&items[0], tail))
            .then_some((argument, items))
    })?;
    let (before, last) = (items[items.len() - 2].span, items[items.len() - 1].span);
    let between = Span { start: before.end, end: last.start, ..last };
    let message =
        format!("`{}` matches only a list of {} items", quote(program, list.span), items.len());
    let report = Diagnostic::new(Code::NeverSucceeds, list.span, message)
        .with_label(format!(
            "`{}` is its last item, but the recursion takes it for the rest",
            quote(program, last)
        ))
        .with_help("the rest of a list comes after `|`");
    // With a second such list in the head, this fix alone may not mend the clause.
    let is_closed =
        |term: &&Term| matches!(&term.kind, TermKind::List(items, None) if items.len() > 1);
    let is_clear = rule.head.arguments.iter().filter(is_closed).count() == 1;
    Some(match program.sources.text(between).trim() {
        "," => {
            report.with_ranked_fix("Change `,` to `|`", vec![Edit::replace(between, "|")], is_clear)
        }
        _ => report,
    })
}
