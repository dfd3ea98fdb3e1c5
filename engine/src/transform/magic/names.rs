//! Names for generated predicates that are not the user's.

use rustc_hash::FxHashSet;

use crate::program::Program;
use crate::term::Name;

pub(super) struct MagicNames(FxHashSet<Name>);

impl MagicNames {
    pub fn avoiding(program: &Program) -> Self {
        let mut taken = FxHashSet::default();
        program.visit_atoms(&mut |atom| {
            if !taken.contains(&atom.name) {
                taken.insert(atom.name.clone());
            }
        });
        Self(taken)
    }

    /// The same name each time: `wanted`, with underscores after it until it is free.
    pub fn free(&self, mut wanted: String) -> Name {
        while self.0.contains(wanted.as_str()) {
            wanted.push('_');
        }
        wanted.into()
    }

    /// A name that is never given again.
    pub fn take(&mut self, wanted: String) -> Name {
        let name = self.free(wanted);
        self.0.insert(name.clone());
        name
    }
}
