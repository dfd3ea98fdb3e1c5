//! The plain clauses that a program stands for. The searches run these, and proofs are about them.

use std::borrow::Cow;

use super::fresh::FreshNames;
use super::{clausify, equality, erase_sorts, negation, ranges};
use crate::program::{Atom, Clause, Program};

/// The result has no formulas, no types and no abducibles. A range stands only as one side of `=`. A clause
/// keeps the span and the variables of the statement that it was made from, and may add variables.
pub(crate) fn prepare(program: &Program) -> Cow<'_, Program> {
    let mut prepared = erase_sorts(program);
    if !program.formulas.is_empty() {
        let program_copy = prepared.to_mut();
        (program_copy.clauses, program_copy.formulas) = (clausify(program_copy), Vec::new());
    }
    if program.dialect().is_classical {
        let axioms = equality(&prepared.clauses);
        if !axioms.is_empty() {
            prepared.to_mut().clauses.extend(axioms);
        }
        return prepared;
    }
    if !program.abducibles.is_empty() {
        let (program_copy, mut names) = (prepared.to_mut(), FreshNames::avoiding(program));
        program_copy
            .clauses
            .extend(program.abducibles.iter().map(|abducible| choice(abducible, &mut names)));
        program_copy.abducibles.clear();
    }
    if prepared.clauses.iter().any(ranges::has_range_in_head) {
        prepared.to_mut().clauses.iter_mut().for_each(ranges::hoist);
    }
    if let Some(clauses) = negation::stratify(&prepared, false) {
        prepared.to_mut().clauses = clauses;
    }
    debug_assert!(!prepared.clauses.iter().any(ranges::has_range_in_head));
    prepared
}

/// `C -> unassumed(X) ; A(X)`. Minimality drops the first wherever the atom holds for any reason.
fn choice(abducible: &Clause, names: &mut FreshNames) -> Clause {
    let mut clause = abducible.derive(abducible.body.clone(), abducible.head.clone());
    ranges::hoist(&mut clause);
    let arguments = clause.head_atoms().flat_map(|atom| atom.arguments.to_vec()).collect();
    clause.head.insert(0, Atom::new(clause.span, names.next("unassumed"), arguments).into());
    clause
}
