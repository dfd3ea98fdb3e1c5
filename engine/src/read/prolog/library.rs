//! The predicates and operators of SWI-Prolog and its libraries. `library.pl` prints the table.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::program::{Operators, Predicate, Program};

/// A predicate that a Prolog program may call without defining it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Builtin {
    pub name: &'static str,
    pub arity: usize,
    /// None for a predicate of the system itself.
    pub library: Option<&'static str>,
    /// Whether its library must be imported first.
    pub needs_import: bool,
    /// For a meta-predicate, a mark for each argument. A digit is a goal that gets so many more
    /// arguments, `^` a goal that may have `Var^` before it, and `/` a grammar body.
    pub(super) marks: &'static str,
}

#[derive(Default)]
struct Table {
    /// Several libraries may export one predicate. Those that need no import come first.
    predicates: FxHashMap<&'static str, Vec<Builtin>>,
    /// The priority, type and name of each exported operator.
    operators: FxHashMap<&'static str, Vec<(u16, &'static str, &'static str)>>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    for line in include_str!("library.txt").lines() {
        let mut fields = line.split('\t');
        let library = fields.next().unwrap_or_default();
        let needs_import = fields.next() == Some("import");
        let operators = table.operators.entry(library).or_default();
        for entry in fields {
            let words: Vec<&str> = entry.split(' ').collect();
            if let ["op", priority, kind, name] = words[..] {
                operators.extend(priority.parse().ok().map(|priority| (priority, kind, name)));
            } else if let Some((name, arity)) = words[0].rsplit_once('/')
                && let Ok(arity) = arity.parse()
            {
                let library = Some(library).filter(|&library| library != "system");
                let marks = words.get(1).copied().unwrap_or_default();
                let builtin = Builtin { name, arity, library, needs_import, marks };
                table.predicates.entry(name).or_default().push(builtin);
            }
        }
    }
    // These two keep old names alive, and repeat what the proper library exports.
    let is_legacy = |builtin: &Builtin| matches!(builtin.library, Some("backcomp" | "bounds"));
    for namesakes in table.predicates.values_mut() {
        namesakes.sort_by_key(|builtin| (builtin.arity, builtin.needs_import, is_legacy(builtin)));
    }
    table
});

pub(super) fn providers(name: &str, arity: usize) -> impl Iterator<Item = &'static Builtin> {
    TABLE.predicates.get(name).into_iter().flatten().filter(move |builtin| builtin.arity == arity)
}

/// The built-in or library predicate of this name, whether or not its library is imported.
pub fn builtin(predicate: &Predicate) -> Option<&'static Builtin> {
    providers(&predicate.name, predicate.arity).next()
}

/// Every predicate that the program may call without defining it, by name and arity.
pub fn builtins(program: &Program) -> Vec<&'static Builtin> {
    let all = TABLE.predicates.values().flatten();
    let mut visible: Vec<_> = all.filter(|builtin| is_visible(program, builtin)).collect();
    visible.sort_by_key(|builtin| (builtin.name, builtin.arity));
    visible.dedup_by_key(|builtin| (builtin.name, builtin.arity));
    visible
}

/// Whether a call to the predicate is right even if the text has no clause for it.
pub fn is_provided(program: &Program, predicate: &Predicate) -> bool {
    program.is_open
        || is_library_predicate(program, predicate)
        || program.dynamic.iter().any(|mention| mention.predicate == *predicate)
}

pub(crate) fn is_library_predicate(program: &Program, predicate: &Predicate) -> bool {
    // The system's own helpers start with `$`, and the others are control constructs.
    predicate.name.starts_with('$')
        || matches!((&*predicate.name, predicate.arity), ("call", 1..) | (":" | "|" | "^" | ".", 2))
        || providers(&predicate.name, predicate.arity).any(|builtin| is_visible(program, builtin))
}

fn is_visible(program: &Program, builtin: &Builtin) -> bool {
    let is_imported = |library| program.prolog.libraries.iter().any(|name| name == library);
    !builtin.needs_import || builtin.library.is_some_and(is_imported)
}

/// Defines the library's operators. Returns whether the library is known.
pub(super) fn import_operators(library: &str, operators: &mut Operators) -> bool {
    let exported = TABLE.operators.get(library);
    for &(priority, kind, name) in exported.into_iter().flatten() {
        operators.define(priority, kind, name);
    }
    exported.is_some()
}
