//! `early-test`: `\=`, `\==` or `\+` before the goal that gives its variable a value.

use std::cell::LazyCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::{Definitions, Rule};
use super::terms::has_variable;
use crate::analysis::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Atom, Control, Literal, LiteralKind, Predicate, Term, TermKind, Variable};
use crate::source::Span;

/// For each predicate that is called, the arguments for which some call has a new variable.
type Outputs = FxHashMap<Predicate, FxHashSet<usize>>;

pub(super) fn early_test(definitions: &Definitions, reports: &mut Vec<Diagnostic>) {
    let outputs = LazyCell::new(|| outputs(definitions));
    for rule in definitions.rules.iter().filter(|rule| rule.is_small()) {
        let body = &rule.clause.body;
        for (at, test) in body.iter().enumerate() {
            let Some(tested) = tested(definitions, test) else { continue };
            let mut late = Vec::new();
            let written = tested.iter().filter(|term| !term.span.range().is_empty());
            for variable in written.filter_map(Term::as_variable) {
                let earlier = rule
                    .occurrences(variable)
                    .iter()
                    .filter(|it| it.end <= test.span.start)
                    .count();
                let mut later = body[at + 1..]
                    .iter()
                    .map_while(|it| (!is_cut(it)).then_some(it))
                    .filter_map(Literal::positive);
                let binder = match (earlier, rule.position_of(variable)) {
                    (0, _) => later.find(|goal| {
                        goal.arguments.iter().any(|it| has_variable(it, variable))
                            && tested_by(goal).is_none()
                    }),
                    (1, Some(position)) => later
                        .find(|goal| lists_values(definitions, goal, variable))
                        .filter(|_| may_be_output(definitions, &outputs, rule.head, position)),
                    _ => None,
                };
                late.extend(binder.map(|binder| (variable, binder, earlier == 0)));
            }
            let is_reported = || {
                reports
                    .iter()
                    .any(|it| it.code == Code::RangeRestriction && test.span.covers(it.span))
            };
            if let Some(&(variable, binder, is_certain)) =
                late.iter().max_by_key(|(_, binder, _)| binder.span)
                && !is_reported()
            {
                reports.push(report(definitions, rule, at, variable, binder, is_certain));
            }
        }
    }
}

fn is_cut(literal: &Literal) -> bool {
    matches!(literal.kind, LiteralKind::Control(Control::Cut, _))
}

/// The terms that a test needs to be bound.
fn tested<'a>(definitions: &Definitions, literal: &'a Literal) -> Option<&'a [Term]> {
    match &literal.kind {
        LiteralKind::Atom(atom) => tested_by(atom),
        LiteralKind::Control(Control::Not, parts) => {
            let [inner] = &parts[0][..] else { return None };
            let is_plain = |it: &&Atom| {
                matches!(&*it.name, "=" | "member")
                    || definitions.clauses(&it.predicate()).next().is_some()
            };
            inner.positive().filter(is_plain).map(|atom| &atom.arguments[..])
        }
        _ => None,
    }
}

fn tested_by(atom: &Atom) -> Option<&[Term]> {
    (matches!(&*atom.name, "\\=" | "\\==") && atom.arguments.len() == 2)
        .then_some(&atom.arguments[..])
}

/// Whether the goal gives the variable each of a few values in turn, so that the clause could find it.
fn lists_values(definitions: &Definitions, goal: &Atom, variable: Variable) -> bool {
    match (&*goal.name, &goal.arguments[..]) {
        ("member", [item, list]) => {
            item.as_variable() == Some(variable) && matches!(list.kind, TermKind::List(_, None))
        }
        (_, arguments) => {
            arguments.iter().any(|it| it.as_variable() == Some(variable))
                && is_relation(definitions, &goal.predicate(), 0)
        }
    }
}

/// A relation is followed through this many rules to its facts.
const DEEPEST: usize = 2;

/// Whether the predicate is a table of facts, or joins such tables.
fn is_relation(definitions: &Definitions, predicate: &Predicate, depth: usize) -> bool {
    const MOST_RULES: usize = 8;
    let joins = |literal: &Literal| {
        literal.positive().is_some_and(|it| is_relation(definitions, &it.predicate(), depth + 1))
    };
    let mut clauses = definitions.clauses(predicate);
    definitions.is_table(predicate)
        || depth < DEEPEST
            && definitions.is_closed(predicate)
            && clauses.clone().nth(MOST_RULES).is_none()
            && clauses.all(|(clause, _)| {
                (1..=MOST_RULES).contains(&clause.body.len()) && clause.body.iter().all(joins)
            })
}

/// Whether its comment, or else its callers, leave it open that the argument is unbound.
fn may_be_output(definitions: &Definitions, outputs: &Outputs, head: &Atom, at: usize) -> bool {
    let predicate = head.predicate();
    let documented =
        definitions.program.prolog.documented.iter().filter(|it| it.mention.predicate == predicate);
    let mut modes = documented.filter_map(|line| line.parameters.get(at)).peekable();
    if modes.peek().is_some() {
        return modes.any(|parameter| parameter.starts_with(['-', '?']));
    }
    outputs.get(&predicate).is_none_or(|outputs| outputs.contains(&at))
}

fn outputs(definitions: &Definitions) -> Outputs {
    let (program, mut outputs) = (definitions.program, Outputs::default());
    let clauses = program.clauses.iter().map(|it| (it.single_head(), &it.body));
    let goals = program.queries.iter().chain(&program.directives).map(|it| (None, &it.body));
    for (head, body) in clauses.chain(goals).filter(|(_, body)| !body.is_empty()) {
        let mut seen = FxHashSet::default();
        let see = |terms: &[Term], seen: &mut FxHashSet<Variable>| {
            terms.iter().for_each(|term| term.visit_variables(&mut |it, _| _ = seen.insert(it)));
        };
        see(head.map_or(&[], |head| &head.arguments), &mut seen);
        definitions.walker.goals(body, &mut |goal| {
            // The variables of `findall/3` and its like get their values from the goal inside.
            if definitions.walker.marks(goal).is_some() {
                return;
            }
            if head.is_none_or(|head| head.predicate() != goal.predicate) {
                let is_new = |term: &Term| term.as_variable().is_some_and(|it| !seen.contains(&it));
                let new = goal
                    .arguments
                    .iter()
                    .enumerate()
                    .filter(|(_, it)| is_new(it))
                    .map(|(at, _)| at);
                outputs.entry(goal.predicate.clone()).or_default().extend(new);
            }
            see(goal.arguments, &mut seen);
        });
    }
    outputs
}

fn report(
    definitions: &Definitions,
    rule: &Rule,
    at: usize,
    variable: Variable,
    binder: &Atom,
    is_certain: bool,
) -> Diagnostic {
    let (program, body, name) = (definitions.program, &rule.clause.body, rule.name_of(variable));
    let test = body[at].span;
    let outcome = match body[at].positive() {
        Some(atom) if atom.name == "\\==" => "this succeeds whatever value it gets",
        Some(_) => "this fails",
        None => "this fails if any value at all fits",
    };
    let label = match is_certain {
        true => format!("`{name}` is unbound, so {outcome}"),
        false => format!("if the caller leaves `{name}` unbound, {outcome}"),
    };
    let message =
        format!("`{}` comes before the goal that gives `{name}` a value", quote(program, test));
    let report = Diagnostic::new(Code::EarlyTest, test, message)
        .with_label(label)
        .with_related(binder.span, format!("`{name}` gets its value here"))
        .with_help("put the test after that goal");
    let (sources, removed) = (&program.sources, Span { end: body[at + 1].span.start, ..test });
    let separator = sources.text(Span { start: test.end, ..removed });
    let after =
        body.iter().find(|literal| literal.span.covers(binder.span)).map(|literal| literal.span);
    match after.filter(|_| {
        separator.trim() == ","
            && !sources.text(Span { end: binder.span.end, ..test }).contains(['{', '}'])
    }) {
        Some(after) => {
            let moved = Edit::insert_after(after, format!("{separator}{}", sources.text(test)));
            report
                .with_fix("Move the test after that goal", vec![Edit::replace(removed, ""), moved])
        }
        None => report,
    }
}
