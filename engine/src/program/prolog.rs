//! What a Prolog text declares besides its clauses: operators, libraries, and what cannot be run.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Clause, Mention, Modules, Predicate, Query};
use crate::source::{FileId, Span};
use crate::term::Name;

#[derive(Clone, Debug, Default)]
pub(crate) struct Prolog {
    /// As they stand at the end of the text.
    pub operators: Operators,
    pub double_quotes: DoubleQuotes,
    /// The imported libraries, such as `clpfd`.
    pub libraries: Vec<Name>,
    pub modules: Modules,
    /// While a file is being loaded, the file that asks for it.
    pub loading: Option<FileId>,
    /// For a file that another loads: that file if it includes its text, and None if it consults it.
    pub loaders: FxHashMap<FileId, Option<FileId>>,
    /// Where `style_check(-singleton)` holds.
    pub singletons_allowed: Vec<Span>,
    /// Where `style_check(-discontiguous)` holds.
    pub scattering_allowed: Vec<Span>,
    /// Whether code that was not read may have defined operators.
    pub has_unknown_operators: bool,
    /// What is declared of predicates whose names are not resolved yet. Linking empties it.
    pub unresolved: Vec<(Mention, Property)>,
    /// By `dynamic` or `thread_local`, and not just by being asserted.
    pub declared_dynamic: FxHashSet<Predicate>,
    pub multifile: FxHashSet<Predicate>,
    pub discontiguous: FxHashSet<Predicate>,
    pub public: FxHashSet<Predicate>,
    pub documented: Vec<Documented>,
    /// The branches of `:- if` that may or may not be loaded.
    pub undecided: Vec<Span>,
    /// Those in branches that are not loaded. Only their names count.
    pub skipped_clauses: Vec<Clause>,
    /// The directives in such branches, and every condition.
    pub skipped_goals: Vec<Query>,
    /// What `meta_predicate` declares, in the marks of the library table.
    pub meta_predicates: FxHashMap<Predicate, String>,
    /// Predicates whose clauses in the text do not tell what they do, each with the reason.
    pub unrunnable: FxHashMap<Predicate, &'static str>,
    /// The modes of a table, by the place of its mention.
    pub table_modes: FxHashMap<Span, Vec<super::Term>>,
}

impl Prolog {
    /// Two reasons that keep an analysis from trusting the clauses, but not a run.
    pub const HAS_MODES: &str = "its table has modes";
    pub const IS_CHANGED: &str = "a directive may change it";

    pub fn why_unrunnable(&self, predicate: &Predicate) -> Option<&'static str> {
        let reason = self.unrunnable.get(predicate).copied();
        reason.filter(|reason| ![Self::HAS_MODES, Self::IS_CHANGED].contains(reason))
    }

    /// Whether a directive may change the predicate.
    pub fn is_changed(&self, predicate: &Predicate) -> bool {
        self.unrunnable.get(predicate) == Some(&Self::IS_CHANGED)
    }

    pub fn has_changes(&self) -> bool {
        self.unrunnable.values().any(|&reason| reason == Self::IS_CHANGED)
    }

    /// The consulted or imported file whose text this one is part of. None for the files first given.
    pub fn unit(&self, mut file: FileId) -> Option<FileId> {
        while let Some(includer) = *self.loaders.get(&file)? {
            file = includer;
        }
        Some(file)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Property {
    Dynamic,
    Multifile,
    Discontiguous,
    Public,
    /// With its marks.
    Meta(String),
    /// The text does not tell all that it does, for this reason.
    Unknown(&'static str),
}

/// A mode line of PlDoc.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Documented {
    pub mention: Mention,
    /// As they are written, such as `+Numbers:list`. Those that a grammar rule adds are not here.
    pub parameters: Vec<String>,
}

/// What `"text"` is read as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum DoubleQuotes {
    #[default]
    String,
    Codes,
    Chars,
    Atom,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

/// An operator's priority, and the highest that each of its operands may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Operator {
    pub priority: u16,
    pub left: u16,
    pub right: u16,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Operators {
    /// None while they are the standard ones.
    changed: Option<Table>,
}

type Table = FxHashMap<Name, [Option<Operator>; 3]>;

const STANDARD: &[(u16, &str, &str)] = &[
    (1200, "xfx", ":- --> => ==>"),
    (1200, "fx", ":- ?-"),
    (1150, "fx", "dynamic discontiguous initialization meta_predicate module_transparent"),
    (1150, "fx", "multifile public volatile thread_local thread_initialization table"),
    (1105, "xfy", "|"),
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", "\\+ tnot"),
    (800, "xfx", ":="),
    (700, "xfx", r"< = =.. =@= \=@= =:= =< == =\= > >= @< @=< @> @>= \= \== as is >:< :<"),
    (600, "xfy", ":"),
    (500, "yfx", r"+ - /\ \/"),
    (400, "yfx", "* / // mod rdiv << >> rem div xor"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", r"- + \"),
    (100, "yfx", "."),
    (1, "fx", "$"),
];

static STANDARD_TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    for &(priority, kind, names) in STANDARD {
        names.split(' ').for_each(|name| _ = define(&mut table, priority, kind, name));
    }
    table
});

impl Operators {
    pub const MAX_PRIORITY: u16 = 1200;

    pub fn get(&self, name: &str, fixity: Fixity) -> Option<Operator> {
        self.table().get(name)?[fixity as usize]
    }

    pub fn contains(&self, name: &str) -> bool {
        self.table().get(name).is_some_and(|uses| uses.iter().any(Option::is_some))
    }

    /// Does what `op/3` does. Returns whether `kind` is one of `xfx`, `fy` and the like.
    pub fn define(&mut self, priority: u16, kind: &str, name: &str) -> bool {
        define(self.changed.get_or_insert_with(|| STANDARD_TABLE.clone()), priority, kind, name)
    }

    fn table(&self) -> &Table {
        self.changed.as_ref().unwrap_or_else(|| &STANDARD_TABLE)
    }
}

fn define(table: &mut Table, priority: u16, kind: &str, name: &str) -> bool {
    let fixity = match kind {
        "fx" | "fy" => Fixity::Prefix,
        "xfx" | "xfy" | "yfx" => Fixity::Infix,
        "xf" | "yf" => Fixity::Postfix,
        _ => return false,
    };
    table.entry(name.into()).or_default()[fixity as usize] = (priority > 0).then(|| Operator {
        priority,
        left: priority - u16::from(!kind.starts_with('y')),
        right: priority - u16::from(!kind.ends_with('y')),
    });
    true
}
