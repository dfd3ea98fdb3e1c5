//! Small rewritings of one clause that keep its meaning, and the numbers of its variables.

use rustc_hash::FxHashMap;

use super::names::{QueryNames, atom_on};
use crate::analysis::binding::{self, ANONYMOUS};
use crate::program::{Clause, Disjunct, Literal, LiteralKind, Program, Term, TermKind, Variable};
use crate::term::{Comparison, Name};
use crate::transform::negation::is_conjunctive;
use crate::transform::ranges;

/// Puts a new variable in the place of each outermost subterm that passes the test, and adds the
/// equation between them.
pub(crate) fn lift(
    term: &mut Term,
    test: &impl Fn(&Term) -> bool,
    names: &mut Vec<Name>,
    equations: &mut Vec<Literal>,
) {
    if !test(term) {
        return term.children_mut().for_each(|child| lift(child, test, names, equations));
    }
    let span = term.span;
    let variable = Term::new(span, TermKind::Variable(Variable(names.len() as u32)));
    names.push(smol_str::format_smolstr!("V_{}", names.len() + 1));
    let sides = Box::new([variable.clone(), std::mem::replace(term, variable)]);
    equations.push(Literal::new(span, LiteralKind::Compare(Comparison::Equal, sides)));
}

pub(super) fn is_open_arithmetic(term: &Term) -> bool {
    term.is_arithmetic() && !term.is_ground()
}

/// Takes the arithmetic out of the places that are matched.
pub(super) fn lift_matched(
    literal: &mut Literal,
    names: &mut Vec<Name>,
    equations: &mut Vec<Literal>,
) {
    let is_atom = literal.positive().is_some();
    if is_atom || binding::equation(literal).is_some() {
        for term in literal.terms_mut().iter_mut().filter(|term| is_atom || !term.is_arithmetic()) {
            lift(term, &is_open_arithmetic, names, equations);
        }
    }
}

/// Whether [`normal_forms`] would leave the clause as it is.
pub(super) fn is_normal(program: &Program, clause: &Clause) -> bool {
    let mut literals = clause.body.iter().chain(clause.conditions());
    !is_conjunctive(clause)
        && !ranges::has_range_in_head(clause)
        && !literals.any(|literal| is_open_negation(program, literal, &clause.variables))
}

/// Clauses with no range in a consequent, no `_` under `not`, and no conjunction as a whole consequent.
/// What stands for the clause itself comes last.
pub(super) fn normal_forms(
    program: &Program,
    clause: &Clause,
    names: &mut QueryNames,
) -> Vec<Clause> {
    let mut clause = clause.clone();
    let mut clauses = Vec::new();
    let blank =
        Clause { head: Vec::new(), body: Vec::new(), variables: Vec::new(), ..clause.clone() };
    ranges::hoist(&mut clause);
    let Clause { head, body, variables, .. } = &mut clause;
    let conditions = head.iter_mut().flat_map(|disjunct| &mut disjunct.condition);
    for literal in body.iter_mut().chain(conditions) {
        if is_open_negation(program, literal, variables) {
            clauses.extend(project(literal, &blank, variables, names));
        }
    }
    if is_conjunctive(&clause) {
        let single = |atom| clause.derive(clause.body.clone(), vec![Disjunct::from(atom)]);
        clauses.extend(clause.head_atoms().cloned().map(single));
    } else {
        clauses.push(clause);
    }
    clauses
}

/// In a constraint atom, `_` stands for a subset, and is left to the search.
fn is_open_negation(program: &Program, literal: &Literal, names: &[Name]) -> bool {
    literal.negated().is_some_and(|atom| {
        atom.arguments.iter().any(|term| has_anonymous(term, names))
            && program.declaration(atom).is_none()
    })
}

fn has_anonymous(term: &Term, names: &[Name]) -> bool {
    term.any(&|inner| inner.as_variable().is_some_and(|it| names[it.index()] == ANONYMOUS))
}

/// Turns `not p(X + 1, _)` into `not some_p(X + 1)`, and gives the clause `some_p(V) :- p(V, _)`.
fn project(
    literal: &mut Literal,
    blank: &Clause,
    variables: &[Name],
    names: &mut QueryNames,
) -> Option<Clause> {
    let LiteralKind::Not(negated) = &mut literal.kind else { return None };
    let (mut pattern, mut helper_variables, mut lifted) =
        (negated.clone(), variables.to_vec(), Vec::new());
    let is_given = |term: &Term| {
        (term.as_variable().is_some() || term.is_arithmetic())
            && !term.is_ground()
            && !has_anonymous(term, variables)
    };
    pattern
        .arguments
        .iter_mut()
        .for_each(|it| lift(it, &is_given, &mut helper_variables, &mut lifted));
    let mut head = atom_on(names.fresh(&format!("some_{}", negated.name)), [], negated.span);
    let side = |at: usize| lifted.iter().map(|equation| equation.terms()[at].clone()).collect();
    (*negated, head.arguments) = (head.clone(), side(0));
    negated.arguments = side(1);
    let clause = blank.derive(vec![pattern.into()], vec![head.into()]);
    Some(compact(clause, &helper_variables))
}

/// Gives the clause just the variables that stand in it. They are now numbered as in `names`.
pub(super) fn compact(mut clause: Clause, names: &[Name]) -> Clause {
    let mut numbers = FxHashMap::default();
    let Clause { head, body, variables, .. } = &mut clause;
    variables.clear();
    let heads = head.iter_mut().flat_map(|it| &mut it.atoms).flat_map(|it| &mut it.arguments);
    for term in body.iter_mut().flat_map(Literal::terms_mut).chain(heads) {
        let span = term.span;
        term.replace_variables(&mut |old: Variable| {
            let new = numbers.entry(old).or_insert_with(|| {
                variables.push(names[old.index()].clone());
                Variable(variables.len() as u32 - 1)
            });
            Some(Term::new(span, TermKind::Variable(*new)))
        });
    }
    clause
}

/// Gives a name to each `_` that has come to stand twice, so that the printed clause reads back.
pub(super) fn name_shared_variables(clause: &mut Clause) {
    let mut counts = vec![0; clause.variables.len()];
    clause.visit_terms(&mut |term| term.visit_variables(&mut |it, _| counts[it.index()] += 1));
    let mut seen = rustc_hash::FxHashSet::default();
    for (at, name) in clause.variables.iter_mut().enumerate() {
        let is_taken = if name == ANONYMOUS { counts[at] > 1 } else { !seen.insert(name.clone()) };
        if is_taken {
            let fresh = (at + 1..).map(|number| smol_str::format_smolstr!("V_{number}"));
            *name = fresh.into_iter().find(|it| seen.insert(it.clone())).unwrap_or_default();
        }
    }
}
