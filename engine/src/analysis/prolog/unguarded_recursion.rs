//! `unguarded-recursion`: a count that passes its base case on backtracking, or moves away from it.

use super::definitions::{Definitions, Rule};
use super::terms::compound;
use super::wording::is_non_terminal;
use crate::analysis::calls::has_cut;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Atom, Literal, Style, Term, TermKind, Variable};
use crate::read::prolog::functor_span;

/// These let every call pass.
const HARMLESS: &[&str] = &["is", "write", "writeln", "print", "nl", "format"];

/// The clauses of a larger predicate are not compared.
const MOST_CLAUSES: usize = 50;

pub(super) fn unguarded_recursion(definitions: &Definitions, reports: &mut Vec<Diagnostic>) {
    let rules = definitions.rules.iter().filter(|rule| rule.is_small());
    reports.extend(rules.filter_map(|rule| check(definitions, rule)));
}

fn check(definitions: &Definitions, rule: &Rule) -> Option<Diagnostic> {
    let predicate = rule.head.predicate();
    let mut goals = rule.clause.body.iter().map_while(Literal::positive);
    let may_pass = |goal: &&Atom| HARMLESS.contains(&&*goal.name) || lower_bound(goal).is_some();
    let before: Vec<&Atom> = goals.clone().take_while(may_pass).collect();
    let call = goals.nth(before.len()).filter(|call| call.predicate() == predicate)?;
    let step = before.iter().find_map(|goal| step(rule, call, goal))?;
    let guards = Vec::from_iter(before.iter().filter_map(|goal| lower_bound(goal)));
    let clauses = definitions.clauses(&predicate);
    if guards.iter().any(|&guarded| step.is_down || guarded != step.counter)
        || takes_argument_apart(rule, &before, step.counter)
        || clauses.clone().nth(MOST_CLAUSES).is_some()
        || clauses.clone().any(|(it, _)| has_cut(it) || it.style == Style::Committed)
        || !definitions.is_closed(&predicate)
        || definitions.program.tabled.iter().any(|it| it.predicate == predicate)
    {
        return None;
    }
    let others = clauses.filter(|(clause, _)| clause.span != rule.clause.span);
    let bases =
        others.filter_map(|(_, head)| Some((head.arguments[step.at].integer_value()?, head.span)));
    let (bound, base) = bases.max()?;
    let name = rule.name_of(step.counter);
    if !step.is_down && !guards.is_empty() && bound <= 1 {
        let message = format!("`{name}` grows with each call, away from the base case {bound}");
        let report = Diagnostic::new(Code::UnguardedRecursion, call.span, message)
            .with_related(base, "the recursion would end here");
        let sign = functor_span(
            &definitions.program.sources,
            step.value.span,
            "+",
            compound(step.value)?.1,
        );
        return Some(
            report
                .with_help("count down")
                .with_fix("Change `+` to `-`", vec![Edit::replace(sign, "-")]),
        );
    }
    let guard = format!("{name} {} {bound}", if step.is_down { ">" } else { "<" });
    let message = format!("nothing stops this recursion once `{name}` has reached {bound}");
    let report = Diagnostic::new(Code::UnguardedRecursion, call.span, message)
        .with_label("asking for another answer, or a later failure, makes it run for ever")
        .with_related(base, "the recursive clause applies to this case too")
        .with_help(format!("start the body with `{guard}`"));
    if is_non_terminal(&rule.head.arguments) {
        return Some(report);
    }
    let edit = Edit::insert_before(rule.clause.body[0].span, format!("{guard}, "));
    Some(report.with_fix(format!("Add `{guard}`"), vec![edit]))
}

/// The variable of `N > 0` or `N >= 1`, which no count upwards ever breaks.
fn lower_bound(goal: &Atom) -> Option<Variable> {
    let (">" | ">=", [counter, bound]) = (&*goal.name, &goal.arguments[..]) else { return None };
    bound.integer_value().and(counter.as_variable())
}

/// Such a head may end the recursion. A list of the counter or of computed values is a result.
fn takes_argument_apart(rule: &Rule, before: &[&Atom], counter: Variable) -> bool {
    let mut variables = Vec::from_iter(rule.head.arguments.iter().filter_map(Term::as_variable));
    variables.sort_unstable();
    variables.dedup();
    let is_computed = |item: &Term| {
        item.as_variable() == Some(counter)
            || before.iter().any(|goal| {
                goal.name == "is" && goal.arguments.first().is_some_and(|it| it.kind == item.kind)
            })
    };
    let is_result = |term: &&Term| matches!(&term.kind, TermKind::List(items, Some(_)) if items.iter().all(is_computed));
    variables.len() + rule.head.arguments.iter().filter(is_result).count()
        < rule.head.arguments.len()
}

/// `M is N - 1`, where the recursive call has `M` in the place of the head's `N`.
struct Step<'a> {
    at: usize,
    counter: Variable,
    value: &'a Term,
    is_down: bool,
}

fn step<'a>(rule: &Rule, call: &Atom, goal: &'a Atom) -> Option<Step<'a>> {
    let ("is", [next, value]) = (&*goal.name, &goal.arguments[..]) else { return None };
    let (sign @ ("-" | "+" | "//" | "div"), [counter, size]) = compound(value)? else {
        return None;
    };
    let counter =
        counter.as_variable().filter(|_| size.integer_value().is_some_and(|it| it > 0))?;
    let at = rule.position_of(counter)?;
    let is_passed = call.arguments[at].kind == next.kind && next.as_variable() != Some(counter);
    is_passed.then_some(Step { at, counter, value, is_down: sign != "+" })
}
