//! What the variables at constraint positions of an antecedent mean.
//!
//! A program means its clauses read on single values. A rule may still fire on a subset of several
//! values if its consequent can only tighten as that subset shrinks.

use crate::analysis::subsets::{arguments, find_given};
use crate::program::{Clause, Literal, Program, Term, TermKind};
use crate::term::{BinaryOperator, UnaryOperator};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Something else gives it a value, so a constraint argument only tests it.
    Given,
    /// It occurs once, and so asks nothing.
    Unused,
    /// It takes the stored subset, or an end, however wide that is.
    Wide,
    /// It waits for a single value.
    Single,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    Whole,
    Low,
    High,
}

/// The role of each variable of the clause.
pub(super) fn roles(program: &Program, clause: &Clause) -> Vec<Role> {
    let mut roles = vec![Role::Given; clause.variables.len()];
    if program.declarations.is_empty() {
        return roles;
    }
    let mut occurrences = vec![0; roles.len()];
    clause.visit_terms(&mut |term| term.visit_variables(&mut |at, _| occurrences[at.index()] += 1));
    let mut given = vec![false; roles.len()];
    find_given(program, &clause.body, &mut given);
    for (variable, place) in binders(program, &clause.body) {
        roles[variable] = match occurrences[variable] - 1 {
            _ if given[variable] => Role::Given,
            0 => Role::Unused,
            others if tightening_uses(program, clause, variable, place) == others => Role::Wide,
            _ => Role::Single,
        };
    }
    for disjunct in &clause.head {
        let mut given = given.clone();
        find_given(program, &disjunct.condition, &mut given);
        for (variable, _) in binders(program, &disjunct.condition) {
            if !given[variable] && roles[variable] == Role::Given {
                roles[variable] = Role::Single;
            }
        }
    }
    roles
}

fn binders(program: &Program, literals: &[Literal]) -> Vec<(usize, Place)> {
    let atoms = literals.iter().filter_map(Literal::positive);
    let mut found = Vec::new();
    for term in atoms.flat_map(|atom| arguments(program, atom, true)) {
        let places = match &term.kind {
            TermKind::Interval(ends) => vec![(&ends[0], Place::Low), (&ends[1], Place::High)],
            _ => vec![(term, Place::Whole)],
        };
        found.extend(
            places.iter().filter_map(|(term, at)| Some((term.as_variable()?.index(), *at))),
        );
    }
    found
}

/// How often the consequent uses the variable in a way that only tightens as its subset shrinks.
fn tightening_uses(program: &Program, clause: &Clause, variable: usize, place: Place) -> usize {
    let subsets = clause.head_atoms().flat_map(|atom| arguments(program, atom, true));
    let uses = subsets.map(|subset| match (&subset.kind, place) {
        (TermKind::Variable(used), Place::Whole) => usize::from(used.index() == variable),
        (TermKind::Interval(ends), Place::Low | Place::High) => {
            let rises = place == Place::Low;
            uses_that_move(&ends[0], variable, rises) + uses_that_move(&ends[1], variable, !rises)
        }
        _ => 0,
    });
    uses.sum()
}

/// The occurrences through which the term rises with the variable, or else falls with it.
fn uses_that_move(term: &Term, variable: usize, rises: bool) -> usize {
    let inner = |term, same: bool| uses_that_move(term, variable, rises == same);
    match &term.kind {
        TermKind::Variable(used) => usize::from(used.index() == variable && rises),
        TermKind::Unary(UnaryOperator::Negate, operand) => inner(operand, false),
        TermKind::Binary(operator, pair) => match (operator, &pair[0].kind, &pair[1].kind) {
            (BinaryOperator::Add, ..) => inner(&pair[0], true) + inner(&pair[1], true),
            (BinaryOperator::Subtract, ..) => inner(&pair[0], true) + inner(&pair[1], false),
            (BinaryOperator::Multiply, TermKind::Integer(by), _) => inner(&pair[1], *by >= 0),
            (BinaryOperator::Multiply | BinaryOperator::Divide, _, TermKind::Integer(by)) => {
                inner(&pair[0], *by >= 0)
            }
            _ => 0,
        },
        _ => 0,
    }
}
