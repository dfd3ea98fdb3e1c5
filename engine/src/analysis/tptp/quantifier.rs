//! `suspect-quantifier`: "all men are mortal" written with `&`, or "some man is wise" with `=>`.

use rustc_hash::FxHashSet;

use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Atom, Connective, Formula, Program, Quantifier, Variable};
use crate::source::Span;

pub(super) fn suspect_quantifiers(program: &Program) -> Vec<Diagnostic> {
    let kinds = kinds(program);
    let mut reports = Vec::new();
    for named in &program.formulas {
        let mut formula = &named.formula;
        // Deeper down, such a formula may be a condition, and mean what it says.
        while let Formula::Quantified(quantifier, bound, scope) = formula {
            formula = scope;
            let Formula::Connected(connective, parts) = &**scope else { continue };
            let [Formula::Atom(guard), rest] = &parts[..] else { continue };
            let is_guard = |&(variable, span): &(Variable, Span)| {
                span < guard.span && guards(guard, variable, rest)
            };
            if *connective == Connective::And && denies_kind(rest, guard) {
                continue;
            }
            if kinds.contains(&*guard.name) && bound.iter().any(is_guard) {
                reports.extend(report(program, *quantifier, *connective, guard));
            }
        }
    }
    reports
}

/// The predicates that are stated of one thing by name, as in `man(socrates)`, and so sort things into kinds.
fn kinds(program: &Program) -> FxHashSet<&str> {
    let assumed = program.formulas.iter().filter(|named| !named.is_conjecture);
    let parts = assumed.flat_map(|named| match &named.formula {
        Formula::Connected(Connective::And, parts) => &parts[..],
        whole => std::slice::from_ref(whole),
    });
    let stated = parts.filter_map(|part| match part {
        Formula::Atom(atom) => Some(atom),
        _ => None,
    });
    let units = program.clauses.iter().filter(|clause| clause.body.is_empty());
    let facts = stated.chain(units.filter_map(|clause| clause.single_head()));
    facts
        .filter(|it| matches!(&*it.arguments, [one] if one.is_ground()))
        .map(|it| &*it.name)
        .collect()
}

/// `thing(X) & ~nothing(X)` is how an ontology names its widest and its empty class.
fn denies_kind(rest: &Formula, guard: &Atom) -> bool {
    let Formula::Not(denied) = rest else { return false };
    matches!(&**denied, Formula::Atom(atom) if atom.arguments.len() == guard.arguments.len())
}

/// Whether `guard` gives the kind of the variable, and `rest` says something else of it.
fn guards(guard: &Atom, variable: Variable, rest: &Formula) -> bool {
    let (mut is_mentioned, mut is_repeated) = (false, false);
    rest.visit_atoms(&mut |atom| {
        is_repeated |= atom.name == guard.name;
        for argument in &atom.arguments {
            argument.visit_variables(&mut |it, _| is_mentioned |= it == variable);
        }
    });
    let is_kind = matches!(&*guard.arguments, [one] if one.as_variable() == Some(variable));
    is_kind && is_mentioned && !is_repeated
}

fn report(
    program: &Program,
    quantifier: Quantifier,
    connective: Connective,
    guard: &Atom,
) -> Option<Diagnostic> {
    let name = &guard.name;
    let (written, meant, message, help) = match (quantifier, connective) {
        (Quantifier::All, Connective::And) => (
            "&",
            "=>",
            format!("this says that `{name}` holds of everything"),
            format!("to speak of each thing that has `{name}`, use `=>`"),
        ),
        (Quantifier::Exists, Connective::Implies) => (
            "=>",
            "&",
            format!("this is true as soon as one thing lacks `{name}`"),
            format!("to speak of some thing that has `{name}`, use `&`"),
        ),
        _ => return None,
    };
    let (file, after) = (guard.span.file, guard.span.range().end);
    let rest = &program.sources.get(file).text()[after..];
    let from_operator = rest.trim_start_matches(|it: char| it.is_whitespace() || it == ')');
    let start = after + rest.len() - from_operator.len();
    let span = Span::new(file, start..start + written.len());
    from_operator.starts_with(written).then(|| {
        Diagnostic::new(Code::SuspectQuantifier, span, message).with_help(help).with_ranked_fix(
            format!("Change to `{meant}`"),
            vec![Edit::replace(span, meant)],
            false,
        )
    })
}
