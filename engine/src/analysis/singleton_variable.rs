//! `singleton-variable`: a named variable that stands only once in its clause.

use rustc_hash::FxHashSet;

use super::binding::ANONYMOUS;
use super::variable_fix::{constant_for, variable_near};
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Clause, Origin, Program, Variable};
use crate::source::Span;

/// Says nothing of a variable that one of `earlier` reports as unbound.
pub(super) fn singleton_variable(program: &Program, earlier: &[Diagnostic]) -> Vec<Diagnostic> {
    if program.dialect().is_classical || program.dialect().is_answer_set {
        return Vec::new();
    }
    let unbound = earlier.iter().filter(|report| report.code == Code::RangeRestriction);
    let unbound: FxHashSet<Span> = unbound.map(|report| report.span).collect();
    let mut reports = Vec::new();
    let mut occurrences: Vec<(usize, Span)> = Vec::new();
    for clause in program.clauses.iter().chain(&program.abducibles).filter(|it| can_have_one(it)) {
        if program.prolog.singletons_allowed.iter().any(|stretch| stretch.covers(clause.span)) {
            continue;
        }
        occurrences.clear();
        occurrences.resize(clause.variables.len(), (0, clause.span));
        clause.visit_terms(&mut |term| {
            term.visit_variables(&mut |variable, span| {
                let (count, last) = &mut occurrences[variable.index()];
                (*count, *last) = (*count + 1, span);
            });
        });
        for (variable, &(count, span)) in (0..).map(Variable).zip(&occurrences) {
            let is_marked = clause.variables[variable.index()].starts_with('_');
            if count == 1 && !is_marked && !unbound.contains(&span) {
                reports.push(report(program, clause, variable, span));
            }
        }
    }
    reports
}

/// A goal with one variable, as in `false :- p(X).`, asks whether there is one, as a query does.
fn can_have_one(clause: &Clause) -> bool {
    let named = clause.variables.iter().filter(|name| !name.starts_with('_')).count();
    clause.origin == Origin::Written && named > usize::from(clause.is_negative())
}

fn report(program: &Program, clause: &Clause, variable: Variable, span: Span) -> Diagnostic {
    let name = &clause.variables[variable.index()];
    let replace = |text: &str| vec![Edit::replace(span, text)];
    let mut report =
        Diagnostic::new(Code::SingletonVariable, span, format!("`{name}` is used only once"));
    let mut help = format!("write `_` or `_{name}` if any value will do");
    let mut constant = constant_for(name).filter(|_| may_be_constant(program, clause, span));
    // In a fact with no other variable, a word is more often a constant than a place holder.
    let is_data = clause.body.is_empty() && clause.variables.len() == 1 && name.len() > 2;
    if let Some(constant) = constant.take_if(|_| is_data) {
        help = format!("write `{constant}` if you meant a constant, or `_` if any value will do");
        let title = format!("Change to the constant `{constant}`");
        report =
            report.with_ranked_fix(title, replace(&constant), !name.contains(char::is_lowercase));
    }
    if let Some(meant) = variable_near(variable, &clause.variables, |_| true) {
        help = format!("write `{meant}` if you meant that variable, or `_` if any value will do");
        // `Item` and `Items`, or `NewH` and `NewT`, differ at one end, and on purpose.
        let is_clear = name.len() > 3
            && name.chars().next() == meant.chars().next()
            && (name.chars().last() == meant.chars().last() || is_anagram(name, meant));
        report = report.with_ranked_fix(format!("Change to `{meant}`"), replace(meant), is_clear);
    }
    report = report.with_fix(format!("Replace `{name}` with `_`"), replace(ANONYMOUS));
    if let Some(constant) = constant.filter(|_| name.len() > 2) {
        report =
            report.with_fix(format!("Change to the constant `{constant}`"), replace(&constant));
    }
    report.with_help(help)
}

/// Not in a constraint atom, where a name is no value.
fn may_be_constant(program: &Program, clause: &Clause, span: Span) -> bool {
    let mut is_constrained = false;
    if !program.declarations.is_empty() {
        clause.visit_atoms(&mut |atom| {
            is_constrained |= atom.span.covers(span) && program.declaration(atom).is_some();
        });
    }
    !is_constrained
}

fn is_anagram(one: &str, other: &str) -> bool {
    let sorted = |word: &str| {
        let mut letters: Vec<char> = word.chars().collect();
        letters.sort_unstable();
        letters
    };
    sorted(one) == sorted(other)
}
