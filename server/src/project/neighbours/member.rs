//! One file with all that it includes.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use mgtp_engine::analysis::Signature;
use mgtp_engine::program::{Predicate, Program};
use mgtp_engine::symbols::Symbol;

use super::{Interfaces, Neighbour};
use crate::project::identity;

/// Further includes are not followed.
const MOST_FILES: usize = 200;

pub struct Member {
    pub(super) path: PathBuf,
    /// The file itself, and then those that it includes.
    pub(super) files: Vec<Neighbour>,
    /// Those of a program that was read whole, whose `files` are left empty.
    sources: Vec<PathBuf>,
    pub(super) signature: Signature,
    pub(super) needs: BTreeSet<Predicate>,
}

impl Member {
    /// `sources` are the identities of the program's files.
    pub fn of(signature: Signature, sources: Vec<PathBuf>) -> Self {
        let needs = signature.needs().cloned().collect();
        let path = sources.first().cloned().unwrap_or_default();
        Self { path, files: Vec::new(), sources, signature, needs }
    }

    pub fn of_program(program: &Program) -> Self {
        let sources = program.sources.iter().map(|(_, source)| identity(source.path()));
        Self::of(Signature::of(program), sources.collect())
    }

    pub(super) fn read(path: &Path, interfaces: &Interfaces) -> Option<Self> {
        let mut files = vec![Neighbour { path: path.to_owned(), interface: interfaces(path)? }];
        let (mut signature, mut next) = (Signature::default(), 0);
        while let Some(file) = files.get(next).cloned() {
            signature.absorb(&file.interface.signature);
            for written in &file.interface.includes {
                let path = identity(&file.path.with_file_name(written));
                if files.len() < MOST_FILES && files.iter().all(|known| known.path != path) {
                    files.extend(interfaces(&path).map(|interface| Neighbour { path, interface }));
                }
            }
            next += 1;
        }
        let sources = files.iter().map(|file| file.path.clone()).collect();
        Some(Self { files, ..Self::of(signature, sources) })
    }

    /// Whether it is a whole problem, whose lints need no other file.
    pub fn stands_alone(&self) -> bool {
        self.needs.is_empty() && self.signature.has_search
    }

    pub(super) fn has_file(&self, path: &Path) -> bool {
        self.sources.iter().any(|source| source.as_os_str() == path.as_os_str())
    }

    /// Whether it uses something that `other` defines, and neither includes the other.
    pub(super) fn may_draw_on(&self, other: &Member) -> bool {
        let is_data = other.signature.used.is_empty();
        let wanted = if is_data { &self.signature.used } else { &self.needs };
        !wanted.is_disjoint(&other.signature.defined)
            && !self.has_file(&other.path)
            && !other.has_file(&self.path)
    }

    /// The needs of this program that `other` meets.
    pub(super) fn met_by<'a>(&'a self, other: &'a Member) -> impl Iterator<Item = &'a Predicate> {
        self.needs.intersection(&other.signature.defined)
    }

    pub(super) fn has(&self, symbol: &Symbol) -> bool {
        self.holders(symbol).next().is_some()
    }

    /// Its files in which the symbol may stand.
    pub(super) fn holders(&self, symbol: &Symbol) -> impl Iterator<Item = &Path> {
        let has_symbol = move |file: &&Neighbour| match symbol {
            Symbol::Predicate(name, arity) => {
                let Signature { defined, derived, used, .. } = &file.interface.signature;
                let positive = Predicate::new(name.clone(), *arity);
                let has =
                    |it: &Predicate| [defined, derived, used].iter().any(|set| set.contains(it));
                has(&positive) || has(&positive.opposite())
            }
            Symbol::Function(name, arity) => file.interface.may_have_function(name, *arity),
            _ => false,
        };
        self.files.iter().filter(has_symbol).map(|file| &*file.path)
    }
}
