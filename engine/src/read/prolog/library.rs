//! The predicates and operators of SWI-Prolog and its libraries, which `library.pl` prints, and those
//! that Scryer Prolog, GNU Prolog and other builds of SWI-Prolog add.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::program::{Operators, Predicate, Program};
use crate::term::{continues_name, split_module};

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

/// The priority, type and name of an operator.
type OperatorRow = (u16, &'static str, &'static str);

/// The line of the table that has what GNU Prolog builds in.
pub(super) const GNU_PROLOG: &str = "GNU Prolog";

#[derive(Default)]
struct Table {
    /// Several libraries may export one predicate. Those that need no import come first.
    predicates: FxHashMap<&'static str, Vec<Builtin>>,
    operators: FxHashMap<&'static str, Vec<OperatorRow>>,
    exports: FxHashMap<&'static str, Vec<Builtin>>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    for line in include_str!("library.txt").lines().chain(include_str!("other_systems.txt").lines())
    {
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
                table.exports.entry(library.unwrap_or_default()).or_default().push(builtin.clone());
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

pub(crate) fn providers(name: &str, arity: usize) -> impl Iterator<Item = &'static Builtin> {
    TABLE.predicates.get(name).into_iter().flatten().filter(move |builtin| builtin.arity == arity)
}

/// The built-in or library predicate of this name, whether or not its library is imported.
pub fn builtin(predicate: &Predicate) -> Option<&'static Builtin> {
    providers(split_module(&predicate.name).1, predicate.arity).next()
}

/// As [`builtin`], if the program may call it.
pub fn visible_builtin(program: &Program, predicate: &Predicate) -> Option<&'static Builtin> {
    let namesakes = providers(split_module(&predicate.name).1, predicate.arity);
    let is_imported = |builtin: &&Builtin| builtin.needs_import && is_visible(program, builtin);
    let (imported, others): (Vec<_>, Vec<_>) = namesakes.partition(is_imported);
    imported.into_iter().chain(others.into_iter().filter(|it| !it.needs_import)).next()
}

/// Every predicate that the program may call without defining it, by name and arity.
pub fn builtins(program: &Program) -> Vec<&'static Builtin> {
    let all = TABLE.predicates.values().flatten();
    let mut visible: Vec<_> = all.filter(|builtin| is_visible(program, builtin)).collect();
    visible.sort_by_key(|builtin| (builtin.name, builtin.arity));
    visible.dedup_by_key(|builtin| (builtin.name, builtin.arity));
    visible
}

/// Whether a call to a predicate that the program does not define may be right.
pub(crate) fn is_library_predicate(program: &Program, predicate: &Predicate) -> bool {
    let (module, name) = split_module(&predicate.name);
    is_system_name(name, predicate.arity)
        || module.is_some_and(|module| !program.prolog.modules.is_read(module))
        || providers(name, predicate.arity).any(|builtin| is_visible(program, builtin))
}

/// The system's own helpers start with `$`, and the others are control constructs.
pub(crate) fn is_system_name(name: &str, arity: usize) -> bool {
    name.starts_with('$') || matches!((name, arity), ("call", 1..) | (":" | "|" | "^" | ".", 2))
}

pub(crate) fn exports(library: &str) -> impl Iterator<Item = Predicate> + use<> {
    let exported = TABLE.exports.get(library).into_iter().flatten();
    exported.map(|builtin| Predicate::new(builtin.name, builtin.arity))
}

/// Whether the library is known, and loads by itself.
pub(super) fn is_autoloaded(library: &str) -> bool {
    TABLE.exports.get(library).is_some_and(|exported| exported.iter().any(|it| !it.needs_import))
}

/// The libraries whose module may have this name.
pub(super) fn libraries_named(module: &str) -> impl Iterator<Item = &'static str> {
    let libraries = TABLE.exports.keys().copied();
    libraries.filter(move |library| library.rsplit('/').next() == Some(module))
}

/// Whether only Scryer Prolog and its kin have the library. They read `"text"` as characters.
pub(super) fn is_scryers(library: &str) -> bool {
    matches!(library, "clpz" | "dcgs" | "format" | "iso_ext" | "si")
}

/// Whether the text calls a predicate that only GNU Prolog has, and imports no constraint library.
pub(super) fn is_for_gnu_prolog(text: &str) -> bool {
    let is_call = |at: usize| {
        let rest = &text[at..];
        let (name, after) = rest.split_at(rest.find(|it| !continues_name(it)).unwrap_or(0));
        let mut namesakes = TABLE.predicates.get(name).into_iter().flatten().peekable();
        !text[..at].ends_with(continues_name)
            && after.starts_with('(')
            && namesakes.peek().is_some()
            && namesakes.all(|builtin| builtin.library == Some(GNU_PROLOG))
    };
    let prefixes = ["fd_", "g_assign", "argument_"];
    prefixes.iter().any(|prefix| text.match_indices(prefix).any(|(at, _)| is_call(at)))
        && !text.contains("library(")
}

/// The predicates that one of SWI-Prolog's own shared objects defines.
pub(crate) fn foreign_predicates(
    library: &str,
) -> Option<impl Iterator<Item = &'static str> + use<>> {
    let mut lines = include_str!("foreign.txt").lines().map(|line| line.split('\t'));
    lines.find_map(|mut fields| (fields.next() == Some(library)).then_some(fields))
}

pub(super) fn operators(library: &str) -> &'static [OperatorRow] {
    TABLE.operators.get(library).map_or(&[], Vec::as_slice)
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
