//! Names for new symbols that the program does not use.

use rustc_hash::FxHashSet;

use crate::program::{Atom, Program, TermKind};
use crate::term::Name;

#[derive(Clone, Default)]
pub(super) struct FreshNames {
    taken: FxHashSet<Name>,
    count: usize,
}

impl FreshNames {
    pub fn avoiding(program: &Program) -> Self {
        let mut names = Self::default();
        program.visit_atoms(&mut |atom| names.avoid(atom));
        names.taken.extend(program.typing.declarations().iter().map(|it| it.name.clone()));
        names
    }

    /// Keeps clear of the atom's predicate and functions.
    pub fn avoid(&mut self, atom: &Atom) {
        self.taken.insert(atom.name.clone());
        for argument in &atom.arguments {
            argument.visit(&mut |term| {
                if let TermKind::Function(name, _) = &term.kind {
                    self.taken.insert(name.clone());
                }
            });
        }
    }

    /// The name itself if it is free, and else with a number.
    pub fn like(&mut self, name: &str) -> Name {
        let name = if self.taken.contains(name) { self.next(name) } else { name.into() };
        self.taken.insert(name.clone());
        name
    }

    pub fn next(&mut self, stem: &str) -> Name {
        loop {
            self.count += 1;
            let name = smol_str::format_smolstr!("{stem}{}", self.count);
            if !self.taken.contains(&name) {
                return name;
            }
        }
    }
}
