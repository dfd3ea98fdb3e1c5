//! A ground program in which the solver may let instances off.

use rustc_hash::FxHashMap;

use super::instantiate_with;
use crate::budget::{Budget, Halt};
use crate::ground::asp::compile::{Waivable, Waivers};
use crate::ground::atoms::{AtomId, State};
use crate::ground::program::{GroundProgram, Ledger, Origin};
use crate::program::Program;
use crate::program::asp::Statement;
use crate::term::TermId;

/// A hidden atom that may be chosen, and then lets one instance off.
#[derive(Clone, Debug)]
pub(crate) struct Waiver {
    pub atom: AtomId,
    pub origin: Origin,
    /// The instance's variables, by number, with their values. For the ban on an atom together with
    /// its opposite, they are the atom's arguments.
    pub bindings: Vec<(usize, TermId)>,
}

/// `wanted` says what may be let off of each statement. The bans on opposites always may.
pub(crate) fn instantiate_with_waivers<'a>(
    program: &Program,
    statements: impl IntoIterator<Item = &'a Statement>,
    wanted: Vec<Waivable>,
    budget: &Budget,
) -> Result<(GroundProgram, Vec<Waiver>), Halt> {
    let mut compiled = Waivers { wanted, ..Waivers::default() };
    let mut ground =
        instantiate_with(Ledger::default(), &mut compiled, program, statements, None, budget)?;
    let meanings = compiled.predicates.into_iter().map(|(meaning, number)| (number, meaning));
    let meanings = FxHashMap::from_iter(meanings);
    let mut waivers = Vec::new();
    for rule in &ground.rules.list {
        budget.tick_holding(|| ground.bytes() + 80 * waivers.len())?;
        for atom in ground.rules.body(rule).iter().filter_map(|literal| literal.as_atom()) {
            if ground.atoms.state(atom) == State::Named
                && let Some((origin, variables)) = meanings.get(&ground.atoms.predicate_of(atom))
            {
                let values = ground.atoms.arguments(atom).iter().copied();
                let bindings = variables.iter().copied().zip(values).collect();
                waivers.push(Waiver { atom, origin: *origin, bindings });
                ground.atoms.derive(atom, State::Possible);
            }
        }
    }
    for waiver in &waivers {
        ground.rules.add(Origin::Given, true, &[waiver.atom], []);
    }
    ground.factor_disjunctions(budget)?;
    Ok((ground, waivers))
}
