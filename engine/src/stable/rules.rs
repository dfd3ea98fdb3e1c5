//! The rules of a ground program, as the solver reads them.

use crate::ground::{AtomId, GroundProgram, GroundRule, Literal, State};

pub(super) fn atoms_of(literals: &[Literal]) -> impl Iterator<Item = AtomId> + Clone {
    literals.iter().filter_map(|literal| literal.as_atom())
}

/// The rules that no fact satisfies, with their numbers.
pub(super) fn open_rules(
    ground: &GroundProgram,
) -> impl Iterator<Item = (u32, &GroundRule)> + Clone {
    let is_fact = |atom| ground.atoms.state(atom) == State::Fact;
    (0..)
        .zip(&ground.rules.list)
        .filter(move |(_, rule)| !atoms_of(ground.rules.head(rule)).any(is_fact))
}
