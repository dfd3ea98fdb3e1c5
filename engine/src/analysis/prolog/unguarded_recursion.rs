//! `unguarded-recursion`: a count that passes its base case on backtracking, and then never stops.

use super::definitions::{Definitions, Rule};
use super::terms::compound;
use super::wording::is_non_terminal;
use crate::analysis::calls::has_cut;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Atom, Literal, Style, Term, TermKind, Variable};

/// These let every call pass.
const HARMLESS: &[&str] = &["is", "write", "writeln", "print", "nl", "format"];

/// The clauses of a larger predicate are not compared.
const MOST_CLAUSES: usize = 50;

pub(super) fn unguarded_recursion(definitions: &Definitions, reports: &mut Vec<Diagnostic>) {
    let rules = definitions.rules.iter().filter(|rule| rule.is_small());
    reports.extend(rules.filter_map(|rule| check(definitions, rule)));
}

fn check(definitions: &Definitions, rule: &Rule) -> Option<Diagnostic> {
    let (program, predicate) = (definitions.program, rule.head.predicate());
    let mut goals = rule.clause.body.iter().map_while(Literal::positive);
    let before: Vec<&Atom> =
        goals.clone().take_while(|goal| HARMLESS.contains(&&*goal.name)).collect();
    let call = goals.nth(before.len()).filter(|call| call.predicate() == predicate)?;
    let (at, counter, is_down) = before.iter().find_map(|goal| step(rule, call, goal))?;
    // A list that is taken apart ends the recursion too. One that is built does not, but looks the same.
    let mut variables = Vec::from_iter(rule.head.arguments.iter().filter_map(Term::as_variable));
    variables.sort_unstable();
    variables.dedup();
    let is_built = |term: &Term| matches!(&term.kind, TermKind::List(items, _) if items.iter().all(|it| it.as_variable() == Some(counter)));
    let built = rule.head.arguments.iter().filter(|term| is_built(term)).count();
    let clauses = definitions.clauses(&predicate);
    if variables.len() + built < predicate.arity
        || clauses.clone().nth(MOST_CLAUSES).is_some()
        || clauses.clone().any(|(it, _)| has_cut(it) || it.style == Style::Committed)
        || !definitions.is_closed(&predicate)
        || program.tabled.iter().any(|it| it.predicate == predicate)
    {
        return None;
    }
    let bases = clauses.filter(|(clause, _)| clause.span != rule.clause.span);
    let bases =
        bases.filter_map(|(_, head)| Some((head.arguments[at].integer_value()?, head.span)));
    let (bound, base) = if is_down { bases.max()? } else { bases.min()? };
    let name = rule.name_of(counter);
    let guard = format!("{name} {} {bound}", if is_down { ">" } else { "<" });
    let message = format!("nothing stops this recursion once `{name}` has passed {bound}");
    let report = Diagnostic::new(Code::UnguardedRecursion, call.span, message)
        .with_label("asking for another answer, or a later failure, makes it run for ever")
        .with_related(base, "the recursive clause applies to this case too")
        .with_help(format!("start the body with `{guard}`"));
    if is_non_terminal(&rule.head.arguments) {
        return Some(report);
    }
    Some(report.with_fix(
        format!("Add `{guard}`"),
        vec![Edit::insert_before(rule.clause.body[0].span, format!("{guard}, "))],
    ))
}

/// If the goal is `M is N - 1`, and the call has `M` where the head has `N`: that argument, `N`, and
/// whether it counts down.
fn step(rule: &Rule, call: &Atom, goal: &Atom) -> Option<(usize, Variable, bool)> {
    let ("is", [next, value]) = (&*goal.name, &goal.arguments[..]) else { return None };
    let (sign @ ("-" | "+"), [counter, size]) = compound(value)? else { return None };
    let counter =
        counter.as_variable().filter(|_| size.integer_value().is_some_and(|it| it > 0))?;
    let at = rule.position_of(counter)?;
    (call.arguments[at].kind == next.kind && next.as_variable() != Some(counter)).then_some((
        at,
        counter,
        sign == "-",
    ))
}
