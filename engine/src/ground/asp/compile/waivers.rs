//! Waivers: hidden atoms that each let one instance of a statement off.
//!
//! The instance gets `not waiver(Variables)` in its body. A solver that may choose the waivers can
//! then say which instances leave no model, and which are the fewest to drop.

use rustc_hash::FxHashMap;

use super::Compiler;
use crate::ground::asp::expression::{Expression, Slot};
use crate::ground::asp::rule::{Part, Pattern};
use crate::ground::program::Origin;
use crate::program::asp::Sign;
use crate::transform::asp::VALUE;

/// How much of a statement a waiver lets off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Waivable {
    Nothing,
    /// Those of its head aggregate. The choices stay.
    Bounds,
    Whole,
}

#[derive(Default)]
pub(in crate::ground::asp) struct Waivers {
    /// By statement. It is empty unless an explanation is wanted.
    pub wanted: Vec<Waivable>,
    /// The hidden predicate for an origin, and for the variables whose values are its arguments.
    pub predicates: FxHashMap<(Origin, Vec<usize>), usize>,
}

impl Compiler<'_> {
    /// Adds the literal that lets this much of the statement in hand off, if that is wanted.
    pub(super) fn add_waiver(&mut self, extent: Waivable, body: &mut Vec<Part>) {
        let Origin::Statement(number) = self.origin else { return };
        if self.waivers.wanted.get(number as usize) == Some(&extent) {
            let is_written = |name: &str| name != "_" && name != VALUE;
            let named = (0..self.names.len()).filter(|&variable| is_written(&self.names[variable]));
            let bound = named.filter_map(|variable| Some((variable, self.slots[variable]?)));
            body.push(self.waiver(self.origin, bound.collect()));
        }
    }

    pub(super) fn waiver(&mut self, origin: Origin, bound: Vec<(usize, Slot)>) -> Part {
        let (variables, slots): (Vec<_>, Vec<_>) = bound.into_iter().unzip();
        let predicate = *self.waivers.predicates.entry((origin, variables)).or_insert_with(|| {
            let predicate = self.atoms.hidden_predicate(slots.len());
            // Under `not`, an atom of an open relation stays in the body though nothing derives it.
            self.atoms.relations[predicate].is_open = true;
            predicate
        });
        let arguments = slots.into_iter().map(Expression::Variable).collect();
        Part::Atom(Sign::Not, Pattern { predicate, arguments })
    }
}
