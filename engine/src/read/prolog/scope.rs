//! Which predicate a name means in each module.

use super::library::{builtin, exports, libraries_named};
use crate::budget::{Budget, Stop};
use crate::program::{Home, Import, Modules, Predicate, Provider};
use crate::term::{Name, qualified_name};

impl Modules {
    /// The predicate that a call in `module` runs, under the name that the program's atoms have for
    /// it. If that is qualified and has no clauses, it is the library's predicate, or undefined.
    pub fn resolve(&self, module: &str, written: &Predicate) -> Predicate {
        if module == self.top() || self.is_flat() {
            return written.clone();
        }
        let of_program = |home| match home {
            Some(Home::Module(name)) => Some(name),
            _ => None,
        };
        let home = self.home(module, written);
        let is_known = home.is_some() || self.is_read(module) || builtin(written).is_some();
        let owner = of_program(home);
        if is_known && owner == of_program(self.home(self.top(), written)) {
            return written.clone();
        }
        let name = qualified_name(owner.as_deref().unwrap_or(module), &written.name);
        Predicate::new(name, written.arity)
    }

    /// Fills in what each module imports and exports, given what each defines.
    pub(super) fn import_all(&mut self, budget: &Budget) -> Result<(), Stop> {
        self.add_library_modules();
        for module in self.all.values_mut() {
            module.exported.extend(module.exports.iter().map(|export| export.predicate.clone()));
        }
        // Files are read before those that load them end, so most of what is passed on needs one round.
        let mut names: Vec<Name> = self.all.keys().cloned().collect();
        names.sort_by_cached_key(|name| (std::cmp::Reverse(self.all[name].file), name.clone()));
        let mut is_changed = true;
        while std::mem::take(&mut is_changed) {
            for name in &names {
                for at in 0..self.all[name].imports.len() {
                    budget.tick()?;
                    is_changed |= self.import(name, at);
                }
            }
        }
        Ok(())
    }

    /// `lists:append(…)` needs no import.
    pub(super) fn add_library_modules(&mut self) {
        let Modules { all, qualifiers, .. } = self;
        for name in qualifiers.values() {
            let module = all.entry(name.clone()).or_default();
            if module.file.is_none() && module.imported.is_empty() && !module.is_open {
                let provided = libraries_named(name).flat_map(exports);
                module.imported.extend(provided.map(|predicate| (predicate, Home::Library)));
                module.is_open = name != Self::USER;
            }
        }
    }

    /// Obeys one of the module's imports. Says whether it brought anything new.
    fn import(&mut self, name: &Name, at: usize) -> bool {
        let import = &self.all[name].imports[at];
        let (offered, is_reexport) = (self.offered(name, import), import.is_reexport);
        let passes_on_unknown = match import.provider {
            Provider::File(file) if import.only.is_none() => {
                self.declared_by(file).is_some_and(|provider| provider.exports_unknown)
            }
            _ => false,
        };
        let module = self.entry(name);
        let state = |module: &crate::program::Module| {
            (module.imported.len(), module.exported.len(), module.exports_unknown)
        };
        let before = state(module);
        module.is_open |= passes_on_unknown;
        module.exports_unknown |= passes_on_unknown && is_reexport;
        for (predicate, home) in offered {
            if is_reexport {
                module.exported.insert(predicate.clone());
            }
            module.imported.entry(predicate).or_insert(home);
        }
        state(module) != before
    }

    fn offered(&self, importer: &str, import: &Import) -> Vec<(Predicate, Home)> {
        let listed = import.only.as_ref().map(|only| only.iter().map(|it| it.predicate.clone()));
        let mut offered: Vec<(Predicate, Home)> = match &import.provider {
            Provider::Library(library) => {
                let predicates = listed.map_or_else(|| exports(library).collect(), Vec::from_iter);
                predicates.into_iter().map(|predicate| (predicate, Home::Library)).collect()
            }
            Provider::File(file) => {
                let name = self.of(*file);
                let Some(provider) = self.all.get(name).filter(|_| name != importer) else {
                    return Vec::new();
                };
                // A file that is no module was read into the first module that loaded it.
                let is_module = provider.file == Some(*file);
                let all = if is_module { &provider.exported } else { &provider.defined };
                let predicates =
                    listed.map_or_else(|| all.iter().cloned().collect(), Vec::from_iter);
                let with_home = |predicate: Predicate| {
                    let home = self.local(name, &predicate);
                    let unread = provider.is_open || !provider.foreign_libraries.is_empty();
                    Some((predicate, home.or_else(|| unread.then(|| Home::Module(name.into())))?))
                };
                predicates.into_iter().filter_map(with_home).collect()
            }
        };
        offered.retain(|(predicate, _)| !import.except.contains(predicate));
        offered
    }
}
