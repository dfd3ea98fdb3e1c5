//! `early-full-stop`: a full stop where a comma was meant, which turns the next goal into a fact.

use super::definitions::Definitions;
use crate::analysis::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Atom, Clause, Style};
use crate::read::prolog::builtin;
use crate::source::Span;

pub(super) fn early_full_stop(definitions: &Definitions, reports: &mut Vec<Diagnostic>) {
    let program = definitions.program;
    for ((rule, _), (fact, head)) in definitions.written().zip(definitions.written().skip(1)) {
        if rule.style == Style::Bare
            || fact.style != Style::Bare
            || !continues(definitions, rule, fact, head)
        {
            continue;
        }
        let stop = Span { start: rule.span.end - 1, ..rule.span };
        let message =
            format!("this full stop ends the clause, so `{}` is a fact", quote(program, head.span));
        reports.push(
            Diagnostic::new(Code::EarlyFullStop, stop, message)
                .with_related(head.span, "this is no part of the body")
                .with_help("goals are joined by `,`, and only the last has a full stop")
                .with_fix("Change to `,`", vec![Edit::replace(stop, ",")]),
        );
    }
}

/// Whether the fact looks like one more goal of the rule before it.
fn continues(definitions: &Definitions, rule: &Clause, fact: &Clause, head: &Atom) -> bool {
    let text = definitions.program.sources.get(rule.span.file).text();
    if rule.span.file != fact.span.file || fact.span.start < rule.span.end {
        return false;
    }
    let between = &text[rule.span.range().end..fact.span.range().start];
    let is_next = between.matches('\n').count() <= 1 && text[rule.span.range()].ends_with('.');
    if !is_next {
        return false;
    }
    let column = |span: Span| {
        text[..span.range().start].bytes().rev().take(1000).take_while(|&it| it != b'\n').count()
    };
    let is_indented = between.contains('\n') && column(fact.span) > column(rule.span);
    let (in_rule, in_fact) = (singletons(rule), singletons(fact));
    let shares = |names: &[&str]| in_fact.iter().any(|name| names.contains(name));
    let is_sibling = rule.single_head().is_some_and(|first| first.predicate() == head.predicate());
    let is_built_in = builtin(&head.predicate()).is_some_and(|builtin| builtin.library.is_none());
    let is_defined_before = definitions
        .clauses(&head.predicate())
        .next()
        .is_some_and(|(_, first)| first.span != head.span);
    let names = Vec::from_iter(rule.variables.iter().map(|name| name.as_str()));
    match is_indented {
        true => shares(&names) || !is_sibling && (is_built_in || is_defined_before),
        false => !is_sibling && shares(&in_rule) && (is_built_in || is_defined_before),
    }
}

fn singletons(clause: &Clause) -> Vec<&str> {
    let mut counts = vec![0usize; clause.variables.len()];
    clause.visit_terms(&mut |term| term.visit_variables(&mut |it, _| counts[it.index()] += 1));
    let counted = clause.variables.iter().zip(counts);
    counted
        .filter(|(name, count)| *count == 1 && !name.starts_with('_'))
        .map(|(name, _)| &**name)
        .collect()
}

/// Whether one of the reports says that this head was meant as a goal.
pub(super) fn is_stray_goal(reports: &[Diagnostic], head: &Atom) -> bool {
    let mut stops = reports.iter().filter(|report| report.code == Code::EarlyFullStop);
    stops.any(|report| report.related.iter().any(|related| related.span == head.span))
}
