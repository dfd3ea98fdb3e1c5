//! The earlier steps of an incremental run. As in clingo, each sees only the atoms that there are by then.

use std::cmp::Reverse;

use super::{Grounder, order};
use crate::budget::{Halt, Stop};
use crate::ground::asp::compile::{Compiler, Waivers};
use crate::ground::asp::rule::Rule;
use crate::ground::atoms::{AtomId, State};
use crate::ground::program::Origin;
use crate::program::asp::Statement;

/// What the earlier steps hand on.
#[derive(Default)]
pub(super) struct Steps {
    pub done: usize,
    /// The hidden predicate of `#edge`, whose graph all steps share.
    pub edges: Option<usize>,
    /// The rules against cycles in that graph, which must wait for all its edges.
    pub put_off: Vec<Rule>,
    /// Atoms that a step has had under `not`, and has not derived.
    taken_for_false: Vec<AtomId>,
}

impl Grounder<'_> {
    /// Each statement comes with its number.
    pub(super) fn instantiate_earlier_steps(
        &mut self,
        mut statements: Vec<(usize, &Statement)>,
        waivers: &mut Waivers,
    ) -> Result<(), Stop> {
        statements.sort_by_key(|(_, statement)| Reverse(statement.steps_ago));
        for step in statements.chunk_by(|one, other| one.1.steps_ago == other.1.steps_ago) {
            let first_atom = self.atoms.count() as AtomId;
            let mut compiler =
                Compiler::new(&mut self.bindings, &mut self.atoms, &mut self.ledger, self.budget);
            (compiler.waivers, compiler.edges) = (std::mem::take(waivers), self.steps.edges);
            step.iter()
                .try_for_each(|&(number, statement)| compiler.add(number, statement, false))?;
            compiler.rank_externals()?;
            (*waivers, self.steps.edges) = (compiler.waivers, compiler.edges);
            let mut rules = compiler.rules;
            self.steps
                .put_off
                .extend(rules.extract_if(.., |rule| rule.origin == Origin::Acyclicity));
            for component in order::components(&rules, self.atoms.relations.len()) {
                self.instantiate_component(&component)?;
            }
            let new_atoms = first_atom..self.atoms.count() as AtomId;
            let underived = new_atoms.filter(|&atom| self.atoms.state(atom) == State::Named);
            self.steps.taken_for_false.extend(underived);
            self.steps.done += 1;
        }
        Ok(())
    }

    /// A ground rule names such an atom, so it would see what a later step makes of it. clingo's does not.
    pub(super) fn check_no_step_looks_ahead(&self) -> Result<(), Halt> {
        let mut atoms = self.steps.taken_for_false.iter();
        let Some(&atom) = atoms.find(|&&atom| self.atoms.state(atom) != State::Named) else {
            return Ok(());
        };
        Err(Halt::Undecided(format!(
            "a step derives an atom of `{}` that an earlier step has under `not`",
            self.atoms.relation(atom).predicate
        )))
    }
}
