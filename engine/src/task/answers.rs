//! The answers to a TPTP `question`, such as `?[T]: city(T)`.
//!
//! The question is denied of each tuple of the problem's ground terms, in a formula of its own. If a
//! refutation needs just one of these denials, that tuple is an answer.

use std::collections::BTreeMap;
use std::time::Duration;

use super::prove::prove;
use super::{ProveOptions, Status};
use crate::budget::Budget;
use crate::program::{Atom, Formula, NamedFormula, Program, Quantifier, Term, Variable};
use crate::source::{Source, Span};

/// A value for each variable of the question, as the problem writes it.
pub(super) type Answer = BTreeMap<String, String>;

const MOST_TUPLES: usize = 1_000;
const MOST_ANSWERS: usize = 10;
/// The verdict is already known, and must not wait long for a search that may never end.
const TIME: Duration = Duration::from_secs(2);

/// Some answers, if the only conjecture is a question. `core` holds the formulas that proved it.
pub(super) fn answers(program: &Program, core: &[Span], budget: &Budget) -> Option<Vec<Answer>> {
    let conjectures = Vec::from_iter(program.formulas.iter().filter(|named| named.is_conjecture));
    let [question @ NamedFormula { is_question: true, .. }] = conjectures[..] else { return None };
    let (mut asked, mut body) = (Vec::new(), &question.formula);
    while let Formula::Quantified(Quantifier::Exists, bound, scope) = body {
        asked.extend(bound.iter().map(|&(variable, _)| variable));
        body = scope;
    }
    if asked.is_empty() {
        return None;
    }
    let terms = ground_terms(program, core);
    let candidates = |&variable: &Variable| {
        let has_sort =
            |term: &&Term| program.typing.sort_of_value(term) == question.sort_of(variable);
        Vec::from_iter(terms.iter().copied().filter(has_sort))
    };
    let tuples = tuples(&Vec::from_iter(asked.iter().map(candidates)));
    let mut denied = program.clone();
    denied.formulas.retain(|named| !named.is_conjecture);
    // A core names formulas by their places, so each denial gets one: its number, in a blank file.
    let file = denied.sources.add(Source::new("<answers>", " ".repeat(tuples.len())));
    denied.formulas.extend(tuples.iter().enumerate().map(|(number, tuple)| NamedFormula {
        span: Span::new(file, number..number + 1),
        is_conjecture: false,
        is_question: false,
        formula: Formula::Not(instance(body, &asked, tuple).into()),
        ..question.clone()
    }));

    let options = ProveOptions { minimal_core: true, ..ProveOptions::default() };
    let (budget, mut found) = (budget.clone().with_time(TIME), Vec::new());
    while found.len() < MOST_ANSWERS
        && let Ok(report) = prove(&denied, &options, &budget)
        && report.status == Status::Unsatisfiable
    {
        let places = report.core.iter().flatten().map(|clause| clause.location.span);
        let used = Vec::from_iter(places.filter(|span| span.file == file));
        let Some(&last) = used.last() else { break };
        if used.len() == 1 {
            let names = asked.iter().map(|it| question.variables[it.index()].to_string());
            let values = tuples[last.range().start].iter();
            found.push(names.zip(values.map(|it| program.sources.text(it.span).into())).collect());
        }
        denied.formulas.retain(|named| named.span != last);
    }
    found.sort();
    Some(found)
}

/// Each once, and those of the core first.
fn ground_terms<'a>(program: &'a Program, core: &[Span]) -> Vec<&'a Term> {
    let mut terms = Vec::new();
    let mut visit = |atom: &'a Atom| {
        for argument in &atom.arguments {
            argument.visit(&mut |term| terms.extend(term.is_ground().then_some(term)));
        }
    };
    program.clauses.iter().for_each(|clause| clause.visit_atoms(&mut visit));
    program.formulas.iter().for_each(|named| named.formula.visit_atoms(&mut visit));
    terms.sort_by_cached_key(|term| !core.iter().any(|formula| formula.covers(term.span)));
    let mut seen = rustc_hash::FxHashSet::default();
    terms.retain(|term| seen.insert(program.sources.text(term.span)));
    terms
}

/// All tuples of as many of the first candidates for each place as there is room for.
fn tuples<'a>(candidates: &[Vec<&'a Term>]) -> Vec<Vec<&'a Term>> {
    let counts = |most: usize| candidates.iter().map(move |terms| terms.len().min(most));
    let fits = |&most: &usize| counts(most).fold(1, usize::saturating_mul) <= MOST_TUPLES;
    let most = (1..=MOST_TUPLES).take_while(fits).count();
    if counts(most).any(|count| count == 0) {
        return Vec::new();
    }
    candidates.iter().fold(vec![Vec::new()], |shorter, terms| {
        let terms = &terms[..terms.len().min(most)];
        let longer = |tuple: Vec<_>| terms.iter().map(move |&term| [&tuple[..], &[term]].concat());
        shorter.into_iter().flat_map(longer).collect()
    })
}

fn instance(formula: &Formula, variables: &[Variable], values: &[&Term]) -> Formula {
    let inner = |formula| instance(formula, variables, values);
    match formula {
        Formula::Truth(_) => formula.clone(),
        Formula::Atom(atom) => {
            let mut atom = atom.clone();
            let mut value = |it| Some(values[variables.iter().position(|&one| one == it)?].clone());
            atom.arguments.iter_mut().for_each(|argument| argument.replace_variables(&mut value));
            Formula::Atom(atom)
        }
        Formula::Not(operand) => Formula::Not(inner(operand).into()),
        Formula::Connected(connective, parts) => {
            Formula::Connected(*connective, parts.iter().map(inner).collect())
        }
        Formula::Quantified(quantifier, bound, scope) => {
            Formula::Quantified(*quantifier, bound.clone(), inner(scope).into())
        }
    }
}
