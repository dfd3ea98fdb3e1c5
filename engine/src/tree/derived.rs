//! One step of the derivation of an atom.

use super::ids::AtomId;
use super::model::Model;
use super::subset::Runs;
use crate::proof::Instance;

/// An atom, the instance that derives it, and the positive antecedent of that.
#[derive(Clone, Debug)]
pub(crate) struct Derived {
    pub atom: AtomId,
    /// Of a constraint atom: the subsets that this step leaves it.
    pub(super) subsets: Option<Vec<Runs>>,
    /// None for an atom that was inserted, and for a choice among the values of a constraint atom.
    pub instance: Option<Instance>,
    /// Indexes into the derivation.
    pub premises: Vec<usize>,
}

impl Derived {
    /// Whether the search chose among the values of a constraint atom.
    pub fn is_choice(&self) -> bool {
        self.subsets.is_some() && self.instance.is_none()
    }

    /// The atom as the step leaves it.
    pub fn text(&self, model: &Model) -> String {
        match &self.subsets {
            Some(subsets) => model.text_with(self.atom, subsets),
            None => model.text(self.atom),
        }
    }
}
