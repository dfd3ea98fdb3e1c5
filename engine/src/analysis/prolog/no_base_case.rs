//! `never-succeeds`, for a recursion in which every clause needs another round.

use rustc_hash::FxHashSet;

use super::arithmetic::is_comparison;
use super::definitions::Definitions;
use super::terms::has_variable;
use super::wording::{indicator, is_non_terminal};
use crate::analysis::near::typos;
use crate::analysis::wording::arguments;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Atom, Clause, Component, Control, Literal, LiteralKind, Predicate};
use crate::read::prolog::builtin;

/// Built-ins that only compute, besides comparisons and `library(lists)`.
const PURE: &[&str] =
    &["=", "\\=", "==", "\\==", "is", "succ", "plus", "length", "atom", "number", "integer"];

/// A larger knot of predicates is taken to have a way out.
const MOST_ROUNDS: usize = 50;

/// Calls are followed this deep, into predicates of at most so many clauses.
const DEEPEST: usize = 1;
const MOST_FOLLOWED: usize = 20;

pub(super) fn no_base_case(definitions: &Definitions, reports: &mut Vec<Diagnostic>) {
    let (program, graph) = (definitions.program, &definitions.graph);
    if program.prolog.libraries.iter().any(|library| library == "coinduction") {
        return;
    }
    for component in graph.components.iter().filter(|component| component.is_recursive) {
        let stuck = stuck(definitions, component);
        let mut clauses = Vec::from_iter(stuck.iter().flat_map(|it| definitions.clauses(it)));
        clauses.sort_by_key(|(clause, _)| clause.span);
        // A loop that talks to the world may be meant to run until it fails or is stopped.
        let is_meant_to_end =
            clauses.iter().any(|&(clause, head)| makes_progress(clause, head, &stuck))
                || clauses.iter().all(|(clause, _)| is_pure(definitions, clause, &stuck, DEEPEST))
                    && clauses.iter().any(|(clause, _)| computes_first(clause, &stuck));
        let is_recursive = |(clause, _): &&(&Clause, &Atom)| !may_succeed(&clause.body, &stuck);
        if let Some((_, head)) = clauses.iter().find(is_recursive).filter(|_| is_meant_to_end) {
            reports.push(report(definitions, head));
        }
    }
}

/// The predicates of the component that no finite derivation proves.
fn stuck(definitions: &Definitions, component: &Component) -> FxHashSet<Predicate> {
    let members = component.predicates.iter().map(|&number| &definitions.graph.predicates[number]);
    let mut stuck: FxHashSet<Predicate> = members.clone().cloned().collect();
    for _ in 0..MOST_ROUNDS {
        let before = stuck.len();
        for predicate in members.clone() {
            if definitions.budget.tick().is_err() {
                return FxHashSet::default();
            }
            let has_way_out =
                || definitions.clauses(predicate).any(|(it, _)| may_succeed(&it.body, &stuck));
            if stuck.contains(predicate) && (has_way_out() || !definitions.is_closed(predicate)) {
                stuck.remove(predicate);
            }
        }
        if stuck.len() == before {
            return stuck;
        }
    }
    FxHashSet::default()
}

fn may_succeed(body: &[Literal], stuck: &FxHashSet<Predicate>) -> bool {
    body.iter().all(|literal| match &literal.kind {
        LiteralKind::Atom(atom) => !stuck.contains(&atom.predicate()),
        LiteralKind::Control(Control::Or, parts) => parts.iter().any(|it| may_succeed(it, stuck)),
        LiteralKind::Control(Control::IfThenElse, parts) => {
            parts[..2].iter().all(|it| may_succeed(it, stuck))
                || parts.get(2).is_some_and(|it| may_succeed(it, stuck))
        }
        _ => true,
    })
}

/// Whether the clause recurses on a part of an argument, or only while a comparison holds.
fn makes_progress(clause: &Clause, head: &Atom, stuck: &FxHashSet<Predicate>) -> bool {
    let mut calls = clause.body.iter().filter_map(Literal::positive);
    calls.any(|call| {
        let mut pairs = head.arguments.iter().zip(&call.arguments);
        is_comparison(&call.name)
            || stuck.contains(&call.predicate())
                && pairs.any(|(whole, part)| {
                    whole.as_variable().is_none()
                        && part.as_variable().is_some_and(|it| has_variable(whole, it))
                })
    })
}

/// Left recursion has a report of its own.
fn computes_first(clause: &Clause, stuck: &FxHashSet<Predicate>) -> bool {
    may_succeed(&clause.body[..clause.body.len().min(1)], stuck)
}

/// Whether it calls only the recursion, built-ins that compute, and predicates that do no more.
fn is_pure<'a>(
    definitions: &Definitions<'a>,
    clause: &'a Clause,
    stuck: &FxHashSet<Predicate>,
    depth: usize,
) -> bool {
    let mut is_pure = true;
    definitions.walker.goals(&clause.body, &mut |goal| {
        is_pure &= match definitions.built_in(goal) {
            Some((name, _)) => {
                PURE.contains(&name)
                    || is_comparison(name)
                    || builtin(&goal.predicate).is_some_and(|it| it.library == Some("lists"))
            }
            None if stuck.contains(&goal.predicate) || definitions.is_table(&goal.predicate) => {
                true
            }
            None => {
                let mut clauses = definitions.clauses(&goal.predicate);
                depth > 0
                    && clauses.clone().nth(MOST_FOLLOWED).is_none()
                    && definitions.is_closed(&goal.predicate)
                    && clauses
                        .all(|(callee, _)| self::is_pure(definitions, callee, stuck, depth - 1))
            }
        };
    });
    is_pure
}

fn report(definitions: &Definitions, head: &Atom) -> Diagnostic {
    let predicate = head.predicate();
    let shown = indicator(&predicate, is_non_terminal(&head.arguments));
    let Some(stray) = stray_base_case(definitions, head) else {
        return Diagnostic::new(
            Code::NeverSucceeds,
            head.name_span,
            format!("`{shown}` has no base case, so it never succeeds"),
        )
        .with_label("every clause needs another round of the recursion")
        .with_help("add a clause for the smallest case, such as the empty list or 0");
    };
    let other = indicator(&stray.predicate(), is_non_terminal(&stray.arguments));
    let message = format!("`{shown}` has no base case, since this clause defines `{other}`");
    let report = Diagnostic::new(Code::NeverSucceeds, stray.name_span, message)
        .with_related(head.span, "this never succeeds: every clause needs another round");
    if stray.name == head.name {
        return report.with_help(format!(
            "it has {}, and the recursion has {}",
            arguments(stray.arguments.len()),
            predicate.arity
        ));
    }
    let name = definitions.program.sources.text(head.name_span);
    report
        .with_help(format!("did you mean `{name}`?"))
        .with_fix(format!("Change to `{name}`"), vec![Edit::replace(stray.name_span, name)])
}

/// The head of a neighbouring clause that nothing calls, and that has nearly this name or arity.
fn stray_base_case<'a>(definitions: &Definitions<'a>, head: &Atom) -> Option<&'a Atom> {
    let (program, graph) = (definitions.program, &definitions.graph);
    let numbers = &graph.definitions[graph.number(&head.predicate())?];
    let neighbours = numbers.iter().flat_map(|&at| [at.wrapping_sub(1), at + 1]);
    let mut heads = neighbours.filter_map(|at| program.clauses.get(at)).filter_map(|clause| {
        let mut calls_it = false;
        clause
            .body
            .iter()
            .for_each(|literal| literal.visit_atoms(&mut |it| calls_it |= it.name == head.name));
        clause.single_head().filter(|_| !calls_it)
    });
    heads.find(|other| {
        let (predicate, is_same_arity) =
            (other.predicate(), other.arguments.len() == head.arguments.len());
        let is_near = match other.name == head.name {
            true => !is_same_arity,
            false => is_same_arity && typos(&other.name, &head.name).is_some(),
        };
        let number = graph.number(&predicate);
        let mut named = program.indirect_calls.iter().chain(&program.mentions);
        is_near
            && !graph.dependencies.iter().flatten().any(|call| Some(call.on) == number)
            && !named.any(|mention| mention.predicate == predicate)
    })
}
