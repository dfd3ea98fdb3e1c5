//! Prolog variables that reach arithmetic or `\+` unbound.

use super::blame;
use crate::analysis::calls::{Calls, EarlyUse, may_have_early_use};
use crate::analysis::guess::{
    Advice, Adviser, Binding, Freedom, Insertion, Meaning, Quantification, Stray, offer,
};
use crate::budget::Budget;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Clause, Graph, Origin, Predicate, Program};
use crate::source::Span;

pub(super) fn early_uses(program: &Program, advice: Advice, budget: &Budget) -> Vec<Diagnostic> {
    if !may_have_early_use(program) {
        return Vec::new();
    }
    let mut uses = Calls::without_patterns(program, budget).early_uses;
    uses.sort_by_key(|early| (early.span, !early.is_negation));
    uses.dedup_by_key(|early| early.span);
    if uses.is_empty() {
        return Vec::new();
    }
    let graph = Graph::new(&program.clauses);
    let inspects = inspecting(&graph);
    uses.retain(|early| {
        let callee = early.callee.as_ref().and_then(|callee| graph.number(callee));
        !callee.is_some_and(|callee| inspects[graph.component_of[callee]])
    });
    let adviser = Adviser::new(program, advice);
    let is_rule = |clause: &&Clause| clause.origin == Origin::Written && !clause.body.is_empty();
    let mut rules: Vec<&Clause> = program.clauses.iter().filter(is_rule).collect();
    rules.sort_by_key(|rule| rule.span);
    let advised = |early: &EarlyUse| {
        let before = &rules[..rules.partition_point(|rule| rule.span <= early.span)];
        let rule = before.last().filter(|rule| rule.span.covers(early.span));
        let report = report(program, early);
        match rule.and_then(|rule| advise(&adviser, &report, rule, early)) {
            Some(advised) => advised,
            None if early.is_negation && early.is_alone => {
                report.with_help("write `_` if you mean \"for no value\"").with_fix(
                    format!("Replace `{}` with `_`", early.name),
                    vec![Edit::replace(early.span, "_")],
                )
            }
            None => report,
        }
    };
    uses.iter().map(advised).collect()
}

/// For each component, whether it asks what is bound. Such a predicate is written for partial
/// terms, such as open lists, so an unbound argument under `\+` is no mistake.
fn inspecting(graph: &Graph) -> Vec<bool> {
    let mut inspects: Vec<bool> = Vec::with_capacity(graph.components.len());
    for component in &graph.components {
        let asks = |&member: &usize| {
            let Predicate { name, arity, .. } = &graph.predicates[member];
            let mut needs = graph.dependencies[member].iter();
            matches!((name.as_str(), arity), ("var" | "nonvar" | "ground", 1) | ("==", 2))
                || needs.any(|need| inspects.get(graph.component_of[need.on]) == Some(&true))
        };
        inspects.push(component.predicates.iter().any(asks));
    }
    inspects
}

fn report(program: &Program, early: &EarlyUse) -> Diagnostic {
    let name = &early.name;
    let (user, label) = match early.is_negation {
        true => ("`\\+`", "`\\+` asks whether no value at all fits, and binds nothing"),
        false => ("arithmetic", "this raises an instantiation error"),
    };
    let message = format!("`{name}` reaches {user} unbound");
    let report = Diagnostic::new(Code::RangeRestriction, early.span, message).with_label(label);
    match early.call {
        Some(call) => blame(program, report, name, call)
            .with_help(format!("bind `{name}` before this goal, or pass it a value")),
        None => report.with_help(format!("put a goal that binds `{name}` before this one")),
    }
}

/// None if there is no good guess.
fn advise(
    adviser: &Adviser,
    report: &Diagnostic,
    clause: &Clause,
    early: &EarlyUse,
) -> Option<Diagnostic> {
    if early.name.starts_with('_') || !adviser.can_afford(clause.span, clause.variables.len()) {
        return None;
    }
    let goal = clause.body.iter().find(|literal| literal.span.covers(early.span))?.span;
    let mut bindings = vec![Binding::OutOfScope; clause.variables.len()];
    let mut occurrences: Vec<(_, Span)> = Vec::new();
    clause.visit_terms(&mut |term| {
        term.visit_variables(&mut |variable, span| occurrences.push((variable, span)));
    });
    for &(variable, _) in occurrences.iter().filter(|(_, span)| span.end <= goal.start) {
        bindings[variable.index()] = Binding::Global;
    }
    let &(variable, _) = occurrences.iter().find(|(_, span)| *span == early.span)?;
    let stray = Stray {
        clause,
        variable,
        spans: &[early.span],
        bindings,
        is_negated_argument: early.is_negation && early.is_alone,
        is_quantity: false,
        freedom: Freedom::Only(Quantification::Every),
    };
    let mut guesses = adviser.guesses(&stray);
    // A variable that occurs twice is not a typo, and few Prolog predicates list a domain.
    guesses.retain(|guess| match guess.meaning {
        Meaning::Bound(..) => guess.is_plausible(),
        _ => early.is_alone && guess.is_plausible(),
    });
    let insert = |atom: &str, _| Insertion {
        place: "before this goal",
        is_choice: false,
        edits: vec![Edit::insert_before(goal, format!("{atom}, "))],
    };
    (!guesses.is_empty())
        .then(|| offer(report.clone(), &stray, &guesses, adviser.program(), insert))
}
