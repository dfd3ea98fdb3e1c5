//! `branch-singleton`: a variable that stands in several branches, but only once on the way through one.

use std::collections::BTreeMap;

use super::definitions::{Definitions, Rule};
use crate::analysis::variable_fix::{replace_all, variable_near};
use crate::diagnostic::{Code, Diagnostic};
use crate::program::{Control, Literal, LiteralKind, Variable};
use crate::source::Span;

/// For each variable of some goals: how often it stands, and the places that no other shares a way with.
type Lonely = BTreeMap<Variable, (usize, Vec<Span>)>;

pub(super) fn branch_singleton(definitions: &Definitions, reports: &mut Vec<Diagnostic>) {
    let allowed = &definitions.program.prolog.singletons_allowed;
    for rule in &definitions.rules {
        let branches =
            |it: &Literal| matches!(&it.kind, LiteralKind::Control(_, parts) if parts.len() > 1);
        if !rule.clause.body.iter().any(branches)
            || allowed.iter().any(|it| it.covers(rule.clause.span))
        {
            continue;
        }
        let mut lonely = in_sequence(rule.clause.body.iter());
        for argument in &rule.head.arguments {
            argument.visit_variables(&mut |variable, _| _ = lonely.remove(&variable));
        }
        for (variable, (count, places)) in lonely {
            if count > 1 && !places.is_empty() && !rule.name_of(variable).starts_with('_') {
                reports.push(report(rule, variable, &places));
            }
        }
    }
}

fn in_sequence<'a>(body: impl Iterator<Item = &'a Literal>) -> Lonely {
    let mut all = Lonely::new();
    let mut follow = |variable, count, places| {
        let shared = |(total, lonely): &mut (usize, Vec<Span>)| {
            (*total, *lonely) = (*total + count, Vec::new())
        };
        all.entry(variable).and_modify(shared).or_insert((count, places));
    };
    for literal in body {
        for term in literal.terms() {
            term.visit_variables(&mut |variable, span| follow(variable, 1, vec![span]));
        }
        if let LiteralKind::Control(control, parts) = &literal.kind {
            for (variable, (count, places)) in in_branches(*control, parts) {
                follow(variable, count, places);
            }
        }
    }
    all
}

fn in_branches(control: Control, parts: &[Vec<Literal>]) -> Lonely {
    // A condition and its then part are one way.
    let first_way = if control == Control::IfThenElse { 2 } else { parts.len().min(1) };
    let ways = std::iter::once(&parts[..first_way]).chain(parts[first_way..].chunks(1));
    let mut all = Lonely::new();
    for (variable, (count, places)) in ways.flat_map(|way| in_sequence(way.iter().flatten())) {
        let (total, lonely) = all.entry(variable).or_default();
        *total += count;
        lonely.extend(places);
    }
    all
}

fn report(rule: &Rule, variable: Variable, places: &[Span]) -> Diagnostic {
    let name = rule.name_of(variable);
    let message = format!("`{name}` is used only once in this branch, and not outside it");
    let mut report = Diagnostic::new(Code::BranchSingleton, places[0], message)
        .with_label("nothing reads the value that it gets here")
        .with_help(format!(
            "use `{name}` before or after the branches, or write `_` if any value will do"
        ));
    for &place in &places[1..] {
        report = report.with_related(place, "the same holds in this branch");
    }
    if let Some(meant) = variable_near(variable, &rule.clause.variables, |_| true) {
        report = report.with_ranked_fix(
            format!("Change to `{meant}`"),
            replace_all(places, meant),
            false,
        );
    }
    report.with_ranked_fix(format!("Replace `{name}` with `_`"), replace_all(places, "_"), false)
}
