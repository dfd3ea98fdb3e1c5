//! `early-full-stop`: a full stop where a comma was meant, which turns the next goal into a fact.

use rustc_hash::FxHashMap;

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
        reports.push(report(
            rule,
            head.span,
            &format!("`{}` is a fact", quote(program, head.span)),
        ));
    }
    // Several goals after the full stop are no clause at all.
    let starts = FxHashMap::from_iter(program.broken.iter().map(|it| ((it.file, it.start), *it)));
    for (rule, _) in
        definitions.written().filter(|(it, _)| !starts.is_empty() && it.style != Style::Bare)
    {
        let text = program.sources.get(rule.span.file).text();
        let rest = &text[rule.span.range().end..];
        let gap = &rest[..rest.len() - rest.trim_start().len()];
        if let Some(&goals) = starts.get(&(rule.span.file, rule.span.end + gap.len() as u32))
            && gap.matches('\n').count() == 1
            && column(text, goals) > column(text, rule.span)
            && text[rule.span.range()].ends_with('.')
        {
            reports.push(report(rule, goals, "the goals after it stand alone"));
        }
    }
}

fn report(rule: &Clause, stray: Span, consequence: &str) -> Diagnostic {
    let stop = Span { start: rule.span.end - 1, ..rule.span };
    Diagnostic::new(
        Code::EarlyFullStop,
        stop,
        format!("this full stop ends the clause, so {consequence}"),
    )
    .with_related(stray, "this is no part of the body")
    .with_help("goals are joined by `,`, and only the last has a full stop")
    .with_fix("Change to `,`", vec![Edit::replace(stop, ",")])
}

fn column(text: &str, span: Span) -> usize {
    const WIDEST: usize = 1000;
    text[..span.range().start].bytes().rev().take(WIDEST).take_while(|&it| it != b'\n').count()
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
    let is_indented = between.contains('\n') && column(text, fact.span) > column(text, rule.span);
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
