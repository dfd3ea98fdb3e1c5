//! The types of a TPTP problem: what it declares, and the sorts of its variables.

use rustc_hash::FxHashMap;

use super::{Term, TermKind};
use crate::source::Span;
use crate::term::{Name, write_name};

/// A sort, spelt as TPTP spells it. So the built-in `$i` and a user's `'$i'` differ.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SortName(Name);

impl SortName {
    /// The sort of whatever has no other.
    pub const INDIVIDUAL: &'static SortName = {
        static SORT: SortName = SortName(Name::new_inline("$i"));
        &SORT
    };

    /// What a predicate gives.
    pub const TRUTH: &'static SortName = {
        static SORT: SortName = SortName(Name::new_inline("$o"));
        &SORT
    };

    /// `word` starts with its `$`.
    pub(crate) fn built_in(word: &str) -> Self {
        Self(word.into())
    }

    /// `name` has no quotes.
    pub(crate) fn declared(name: &str) -> Self {
        Self(smol_str::format_smolstr!("{}", std::fmt::from_fn(|out| write_name(out, name))))
    }

    pub fn is_built_in(&self) -> bool {
        self.0.starts_with('$')
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl std::fmt::Display for SortName {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.0)
    }
}

/// A sort where it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SortUse {
    pub sort: SortName,
    pub span: Span,
}

/// The type of a first-order function or predicate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rank {
    pub arguments: Vec<SortUse>,
    pub result: SortUse,
}

impl Rank {
    pub fn is_predicate(&self) -> bool {
        self.result.sort == *SortName::TRUTH
    }

    pub(crate) fn sorts(&self) -> impl Iterator<Item = &SortUse> {
        self.arguments.iter().chain([&self.result])
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Declared {
    /// A sort, or what builds one from others.
    Sort,
    Symbol(Rank),
    /// A polymorphic or higher-order symbol, whose uses are not checked.
    Unchecked,
}

/// A formula with the role `type`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TypeDeclaration {
    pub span: Span,
    /// The name of the formula.
    pub label: Name,
    pub name: Name,
    pub name_span: Span,
    pub type_span: Span,
    pub declared: Declared,
}

/// A statement of which reading keeps only the names, since no [`Formula`](super::Formula) can hold it.
#[derive(Clone, Debug)]
pub(crate) struct Sketch {
    pub span: Span,
    pub label: Name,
    pub is_conjecture: bool,
    /// Whether the statement is also among the declarations.
    pub is_type: bool,
    pub names: Vec<SketchedName>,
    /// Where a `tff` formula is an argument of one of the user's symbols.
    pub formula_arguments: Vec<FormulaArgument>,
}

#[derive(Clone, Debug)]
pub(crate) struct SketchedName {
    pub span: Span,
    pub kind: NameKind,
    /// Whether a quantifier or a `$let` introduces it here.
    pub is_binding: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum NameKind {
    Sort(SortName),
    /// With the number of arguments in brackets after it.
    Symbol(Name, usize),
    /// With its number in the statement.
    Variable(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct FormulaArgument {
    pub symbol: Name,
    pub position: usize,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Typing {
    declarations: Vec<TypeDeclaration>,
    /// Sorts and symbols have names of their own. Each leads to its first declaration.
    sorts: FxHashMap<SortName, usize>,
    symbols: FxHashMap<Name, usize>,
    pub(crate) sketches: Vec<Sketch>,
}

impl Typing {
    pub(crate) fn declare(&mut self, declaration: TypeDeclaration) {
        let next = self.declarations.len();
        match declaration.declared {
            Declared::Sort => {
                self.sorts.entry(SortName::declared(&declaration.name)).or_insert(next)
            }
            _ => self.symbols.entry(declaration.name.clone()).or_insert(next),
        };
        self.declarations.push(declaration);
    }

    /// Keeps the statements that pass the test, which takes their span and their name.
    pub(crate) fn retain(&mut self, is_kept: impl Fn(Span, &Name) -> bool) {
        let Typing { declarations, sketches, .. } = std::mem::take(self);
        self.sketches = sketches;
        self.sketches.retain(|sketch| is_kept(sketch.span, &sketch.label));
        for declaration in declarations {
            if is_kept(declaration.span, &declaration.label) {
                self.declare(declaration);
            }
        }
    }

    pub fn declarations(&self) -> &[TypeDeclaration] {
        &self.declarations
    }

    pub fn sort(&self, sort: &SortName) -> Option<&TypeDeclaration> {
        self.sorts.get(sort).map(|&at| &self.declarations[at])
    }

    pub fn symbol(&self, name: &str) -> Option<&TypeDeclaration> {
        self.symbols.get(name).map(|&at| &self.declarations[at])
    }

    pub fn rank(&self, symbol: &str) -> Option<&Rank> {
        match &self.symbol(symbol)?.declared {
            Declared::Symbol(rank) => Some(rank),
            _ => None,
        }
    }

    /// `$i` unless the symbol is declared otherwise.
    pub fn argument_sort(&self, symbol: &str, position: usize) -> &SortName {
        let declared = self.rank(symbol).and_then(|rank| rank.arguments.get(position));
        declared.map_or(SortName::INDIVIDUAL, |argument| &argument.sort)
    }

    /// Of a term that is no variable.
    pub(crate) fn sort_of_value(&self, term: &Term) -> &SortName {
        match &term.kind {
            TermKind::Function(name, _) => self.result_sort(name),
            _ => SortName::INDIVIDUAL,
        }
    }

    /// `$i` unless the function is declared otherwise.
    pub fn result_sort(&self, function: &str) -> &SortName {
        self.rank(function).map_or(SortName::INDIVIDUAL, |rank| &rank.result.sort)
    }
}
