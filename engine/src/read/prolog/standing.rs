//! What an editor asks about modules and declarations. Predicates have their resolved names.

use super::library::{builtin, providers};
use crate::program::{Documented, Home, Modules, Predicate, Program};
use crate::source::FileId;
use crate::term::split_module;

/// Who defines a predicate, and who may use it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Standing {
    /// None for `user`, and if nothing defines it.
    pub module: Option<String>,
    pub is_exported: bool,
    /// Whether one of SWI-Prolog's libraries has its file's name, and exports it.
    pub is_library: bool,
    /// Whether code that the program does not have knows it by name: it is a clause for another
    /// module's hook, stands in for a built-in, or is declared `public`.
    pub is_known_outside: bool,
}

pub fn standing(program: &Program, predicate: &Predicate) -> Standing {
    let (prolog, written) = (&program.prolog, predicate.unqualified());
    let modules = &prolog.modules;
    let scope = split_module(&predicate.name).0.unwrap_or(modules.top());
    let owner = match modules.home(scope, &written) {
        Some(Home::Module(name)) => Some(name),
        _ => None,
    };
    let module = owner.as_ref().and_then(|name| modules.all.get(name));
    let is_exported = modules.all.iter().any(|(name, module)| {
        module.exported.contains(&written) && modules.resolve(name, &written) == *predicate
    });
    let is_library = module.is_some_and(|module| {
        let stem = module.file.and_then(|file| program.sources.get(file).path().file_stem());
        let mut libraries = providers(&written.name, written.arity).filter_map(|it| it.library);
        libraries.any(|library| library.rsplit('/').next() == stem.and_then(|stem| stem.to_str()))
    });
    // Where such a definition is not loaded, the calls reach the built-in.
    let is_fallback =
        prolog.unrunnable.contains_key(predicate) || prolog.multifile.contains(predicate);
    let is_known_outside = is_fallback && builtin(predicate).is_some()
        || owner.as_ref().is_some_and(|name| !modules.is_read(name))
        || prolog.public.contains(predicate);
    let module = owner.filter(|name| name != Modules::USER).map(String::from);
    Standing { module, is_exported, is_library: is_exported && is_library, is_known_outside }
}

/// The module that the clauses of a file belong to.
pub fn module_of(program: &Program, file: FileId) -> &str {
    program.prolog.modules.of(file)
}

pub fn is_module(program: &Program, name: &str) -> bool {
    program.prolog.modules.all.contains_key(name)
}

/// Whether a goal in the module reaches the predicate by its plain name.
pub fn is_visible_in(program: &Program, module: &str, predicate: &Predicate) -> bool {
    let modules = &program.prolog.modules;
    let written = predicate.unqualified();
    modules.resolve(module, &written) == *predicate
}

/// The mode lines of its PlDoc comment.
pub fn documentation<'a>(
    program: &'a Program,
    predicate: &Predicate,
) -> impl Iterator<Item = &'a Documented> {
    program.prolog.documented.iter().filter(move |line| line.mention.predicate == *predicate)
}
