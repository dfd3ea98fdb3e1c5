//! The arguments of constraint atoms, and which of their variables have a value from elsewhere.

use crate::program::{Atom, Literal, LiteralKind, Position, Program, Term};
use crate::term::Comparison;

/// The atom's term arguments if `constraints` is false, and its constraint arguments if true.
pub(crate) fn arguments<'a>(
    program: &'a Program,
    atom: &'a Atom,
    constraints: bool,
) -> impl Iterator<Item = &'a Term> {
    let positions = program.declaration(atom).map(|declaration| &declaration.positions);
    let is_constraint = move |at: usize| positions.is_some_and(|all| all[at] != Position::Term);
    let wanted = atom.arguments.iter().enumerate();
    wanted.filter(move |&(at, _)| is_constraint(at) == constraints).map(|(_, term)| term)
}

fn give(term: &Term, given: &mut [bool]) {
    match term.as_variable() {
        Some(variable) => given[variable.index()] = true,
        None if term.is_arithmetic() => {}
        None => term.children().for_each(|child| give(child, given)),
    }
}

/// Marks the variables that an ordinary argument or an equation binds. At the end of an interval
/// such a one is only a bound.
pub(crate) fn find_given(program: &Program, literals: &[Literal], given: &mut [bool]) {
    for atom in literals.iter().filter_map(Literal::positive) {
        arguments(program, atom, false).for_each(|term| give(term, given));
    }
    loop {
        let before = given.to_vec();
        for literal in literals {
            let (LiteralKind::Compare(Comparison::Equal, pair) | LiteralKind::Successor(pair)) =
                &literal.kind
            else {
                continue;
            };
            for (side, other) in [(&pair[0], &pair[1]), (&pair[1], &pair[0])] {
                // `T = 2` compares the value, where `U = T + 1` defines a bound.
                if !other.is_ground()
                    && other.as_variable().is_none_or(|variable| given[variable.index()])
                {
                    give(side, given);
                }
            }
        }
        if before == given {
            return;
        }
    }
}
