//! Prolog's modules: what each defines, loads and exports.
//!
//! The reader resolves names, so the rest of the engine sees one name space. In atoms and mentions, a
//! predicate that the top module sees has its plain name, and any other is qualified, as
//! `stack:count`. Terms stay as they are written. One that is called, asserted or looked up belongs to
//! the top module unless it is `Module:Term`, and the reader adds that wherever it matters.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Mention, Predicate};
use crate::source::{FileId, Span};
use crate::term::Name;

#[derive(Clone, Debug, Default)]
pub(crate) struct Modules {
    pub all: FxHashMap<Name, Module>,
    /// That of the first file, in which queries run. None for `user`.
    pub top: Option<Name>,
    /// Only for the files that are not in `user`.
    pub of_file: FxHashMap<FileId, Name>,
    /// The units of tests that are modules of their own.
    pub units: Vec<(Span, Name)>,
    /// For each name that has `Module:` before or around it: where it starts, and the module.
    pub qualifiers: FxHashMap<(FileId, u32), Name>,
    /// Every predicate that a module defines or declares, under its resolved name.
    pub predicates: FxHashSet<Predicate>,
}

/// Its predicates stand here under the names that are written.
#[derive(Clone, Debug, Default)]
pub(crate) struct Module {
    /// The one that declares it.
    pub file: Option<FileId>,
    /// For a unit of tests, the module that it stands in.
    pub outer: Option<Name>,
    /// The priority, type and name of each operator that it exports.
    pub operators: Vec<(u16, Name, Name)>,
    pub exports: Vec<Mention>,
    pub imports: Vec<Import>,
    pub defined: FxHashSet<Predicate>,
    pub imported: FxHashMap<Predicate, Home>,
    /// With what it reexports.
    pub exported: FxHashSet<Predicate>,
    /// Whether it loads code that was not read, which may define anything in it.
    pub is_open: bool,
    /// Whether it reexports code that was not read.
    pub exports_unknown: bool,
    /// The shared objects of SWI-Prolog's own that it loads.
    pub foreign_libraries: Vec<Name>,
}

/// Where a predicate is defined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Home {
    Module(Name),
    Library,
}

#[derive(Clone, Debug)]
pub(crate) struct Import {
    pub provider: Provider,
    /// None if all that is exported is imported.
    pub only: Option<Vec<Mention>>,
    pub except: Vec<Predicate>,
    pub is_reexport: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Provider {
    File(FileId),
    Library(Name),
}

impl Modules {
    pub const USER: &str = "user";
    pub const SYSTEM: &str = "system";

    pub fn top(&self) -> &str {
        self.top.as_deref().unwrap_or(Self::USER)
    }

    pub fn entry(&mut self, name: &str) -> &mut Module {
        self.all.entry(name.into()).or_default()
    }

    pub fn of(&self, file: FileId) -> &str {
        self.of_file.get(&file).map_or(Self::USER, Name::as_str)
    }

    /// The module in which the name that stands here is looked up.
    pub fn at(&self, name: Span) -> &str {
        let unit =
            || self.units.iter().find(|(unit, _)| unit.covers(name)).map(|(_, module)| module);
        let module = self.qualifiers.get(&(name.file, name.start)).or_else(unit);
        module.map_or(self.of(name.file), Name::as_str)
    }

    /// The module that the file declares.
    pub fn declared_by(&self, file: FileId) -> Option<&Module> {
        self.all.get(self.of(file)).filter(|module| module.file == Some(file))
    }

    /// Whether everything is in `user`.
    pub fn is_flat(&self) -> bool {
        self.of_file.is_empty() && self.qualifiers.is_empty() && self.units.is_empty()
    }

    /// Whether the program has the module's text.
    pub fn is_read(&self, name: &str) -> bool {
        name == Self::USER
            || self.all.get(name).is_some_and(|it| it.file.is_some() || it.outer.is_some())
    }

    /// What the module itself defines or imports under this name.
    pub fn local(&self, name: &str, predicate: &Predicate) -> Option<Home> {
        let module = self.all.get(name)?;
        if module.defined.contains(predicate) {
            return Some(Home::Module(name.into()));
        }
        module.imported.get(predicate).cloned()
    }

    /// A module inherits from `user`, and that from `system`. None leaves the built-ins, and the
    /// libraries that load by themselves.
    pub fn home(&self, name: &str, predicate: &Predicate) -> Option<Home> {
        let inherited: &[&str] = match name {
            Self::SYSTEM => &[],
            Self::USER => &[Self::SYSTEM],
            _ => &[Self::USER, Self::SYSTEM],
        };
        let outer = self.all.get(name).and_then(|module| module.outer.as_deref());
        let mut chain = std::iter::once(name).chain(outer).chain(inherited.iter().copied());
        chain.find_map(|module| self.local(module, predicate))
    }
}
