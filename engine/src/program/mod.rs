//! Clauses, formulas and answer-set statements, as they are read. Each keeps its place in the text.

pub(crate) mod asp;
mod clause;
mod dialect;
mod directive;
mod export;
mod formula;
mod graph;
mod modules;
mod packed;
mod print;
mod prolog;
mod table;
mod term;
mod typing;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::Path;

pub use clause::{Atom, Clause, Control, Disjunct, Literal, LiteralKind, Origin, Predicate, Style};
#[doc(hidden)]
pub use dialect::Dialect;
pub use directive::{Constant, Declaration, Include, Mention, Mode, Position, Query};
pub use formula::{Connective, Formula, NamedFormula, Quantifier};
pub use graph::{Component, Dependency, Graph};
pub(crate) use modules::{Home, Import, Module, Modules, Provider};
pub(crate) use packed::{FlatFact, Held, Leaf, PackedFact, in_reading_order};
#[doc(hidden)]
pub use prolog::Documented;
pub(crate) use prolog::{DoubleQuotes, Fixity, Operator, Operators, Prolog, Property};
pub(crate) use table::Tables;
pub use term::{Term, TermKind, Variable};
#[doc(hidden)]
pub use typing::{Declared, Rank, SortName, SortUse, TypeDeclaration, Typing};
pub(crate) use typing::{FormulaArgument, NameKind, Sketch, SketchedName};

use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Sources, Span};
use crate::term::Name;

/// How deeply the readers let terms and formulas nest, so that code may recurse on them.
/// The items of a list do not nest.
pub const MAX_NESTING: usize = 500;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    #[default]
    Mgtp,
    Tptp,
    Prolog,
    /// Answer-set programs, in the language of clingo 5.8.
    Asp,
}

impl Language {
    pub const ALL: &[Language] = &[Language::Mgtp, Language::Tptp, Language::Prolog, Language::Asp];

    /// The name that `--language` and editors use.
    pub fn id(self) -> &'static str {
        match self {
            Language::Mgtp => "mgtp",
            Language::Tptp => "tptp",
            Language::Prolog => "prolog",
            Language::Asp => "clingo",
        }
    }

    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Language::Mgtp => &["mgtp"],
            Language::Tptp => &["p", "ax", "tptp"],
            Language::Prolog => &["pl", "pro", "prolog", "plt"],
            Language::Asp => &["lp", "asp"],
        }
    }

    pub fn from_id(id: &str) -> Option<Language> {
        let id = if id == "asp" { Language::Asp.id() } else { id };
        Self::ALL.iter().copied().find(|language| language.id() == id)
    }

    pub fn from_path(path: &Path) -> Option<Language> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        Self::ALL.iter().copied().find(|language| language.extensions().contains(&&*extension))
    }
}

/// What was read from some files and all that they include. Each list is in reading order.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Program {
    pub language: Language,
    pub sources: Sources,
    pub clauses: Vec<Clause>,
    /// TPTP formulas that are not clauses.
    pub formulas: Vec<NamedFormula>,
    /// The TPTP clauses and formulas with the role `negated_conjecture`.
    pub negated_conjectures: Vec<Span>,
    /// The sorts and the types of symbols that a TPTP problem declares.
    #[doc(hidden)]
    pub typing: Typing,
    pub queries: Vec<Query>,
    /// `#abducible A : C.`, held as the clause `A :- C`.
    pub abducibles: Vec<Clause>,
    pub constants: Vec<Constant>,
    /// The constants that the settings give, whether or not the text defines them too.
    pub(crate) given_constants: Vec<Constant>,
    /// Where a constant's name stood. The term there is its value, with this span on every node.
    pub constant_uses: Vec<(Name, Span)>,
    pub includes: Vec<Include>,
    pub shown: Vec<Mention>,
    pub modes: Vec<Mode>,
    pub deterministic: Vec<Mention>,
    pub declarations: Vec<Declaration>,
    /// Prolog predicates that may have clauses that the text does not show.
    pub dynamic: Vec<Mention>,
    pub tabled: Vec<Mention>,
    /// Prolog's `:- Goal.`, apart from declarations. They are never run.
    pub directives: Vec<Query>,
    /// The goals of Prolog directives, and goals passed to the likes of `findall/3` and `maplist/2`.
    pub indirect_calls: Vec<Mention>,
    /// Other places that name a Prolog predicate: exports, `discontiguous`, `retract/1`.
    pub mentions: Vec<Mention>,
    /// Whether the Prolog text loads or generates code that was not read, which may define anything.
    pub is_open: bool,
    pub(crate) prolog: Prolog,
    pub(crate) asp: asp::Asp,
    /// The facts that are in neither `clauses` nor `asp`, if the settings ask for that.
    pub(crate) packed: packed::PackedFacts,
    pub(crate) tables: Tables,
    /// Statements that could not be read. Whatever they would define or call is missing here.
    pub broken: Vec<Span>,
    /// What reading found wrong.
    pub diagnostics: Vec<Diagnostic>,
    /// Valid text that cannot be run. These errors are given only when the program is run.
    pub unsupported: Vec<Diagnostic>,
}

impl Program {
    /// Other clauses, with the same sources and the same constraint atoms.
    pub(crate) fn with_clauses(&self, clauses: Vec<Clause>) -> Program {
        let (sources, declarations) = (self.sources.clone(), self.declarations.clone());
        Program { language: self.language, sources, clauses, declarations, ..Program::default() }
    }

    /// The program as library callers get it, if it was read [lean](crate::read::Settings::lean).
    #[doc(hidden)]
    pub fn whole(&self) -> Cow<'_, Program> {
        let mut program = self.unpacked();
        if self.asp.lacks_mirror {
            asp::mirror::fill(program.to_mut());
        }
        program
    }

    /// The clauses, unless they only mirror an answer-set program.
    pub(crate) fn true_clauses(&self) -> &[Clause] {
        if self.language.dialect().is_answer_set { &[] } else { &self.clauses }
    }

    /// The queries and then the directives, unless they only mirror an answer-set program.
    pub(crate) fn true_goals(&self) -> [&[Query]; 2] {
        if self.language.dialect().is_answer_set {
            [&[], &[]]
        } else {
            [&self.queries, &self.directives]
        }
    }

    /// The error for running the clauses of an answer-set program, which only mirror it.
    pub(crate) fn mirror_refusal(&self) -> Option<Diagnostic> {
        let span = self.asp.statements.first().map_or(Span::default(), |first| first.span);
        let message = "this needs the tree search, and answer-set programs are solved by SAT: \
                       use `prove`, `models` or `query`";
        (self.language.dialect().is_answer_set)
            .then(|| Diagnostic::new(Code::Unsupported, span, message))
    }

    /// Those with which terms are printed. Only Prolog has any.
    pub(crate) fn operators(&self) -> Option<&Operators> {
        (self.language.dialect().is_top_down).then_some(&self.prolog.operators)
    }

    /// Whether it states anything, in any language's form.
    #[doc(hidden)]
    pub fn has_statements(&self) -> bool {
        !(self.clauses.is_empty() && self.formulas.is_empty() && self.asp.all().next().is_none())
    }

    /// Whether it is a TPTP problem that declares a sort or the type of a symbol.
    #[doc(hidden)]
    pub fn has_types(&self) -> bool {
        !self.typing.declarations().is_empty()
    }

    /// Whether it has a weak constraint, a `#minimize` or a `#maximize`.
    #[doc(hidden)]
    pub fn has_costs(&self) -> bool {
        let is_cost = |it: &asp::Statement| matches!(it.kind, asp::StatementKind::Minimize { .. });
        self.asp.all().any(is_cost)
    }

    /// Whether it has a `#project` directive.
    #[doc(hidden)]
    pub fn has_projection(&self) -> bool {
        self.asp.projection().is_some()
    }

    /// Whether it has `#include <incmode>.`
    #[doc(hidden)]
    pub fn is_incremental(&self) -> bool {
        self.asp.incmode.is_some()
    }

    /// The `#program` parts other than `base`, each once, as in `step(t)`.
    #[doc(hidden)]
    pub fn part_names(&self) -> BTreeSet<String> {
        let spell = |part: &asp::Part| match &part.parameters[..] {
            [] => part.name.to_string(),
            names => format!("{}({})", part.name, names.join(",")),
        };
        self.asp.parts.iter().map(spell).collect()
    }

    /// The atom of each `#external` statement, once, as it is written.
    #[doc(hidden)]
    pub fn external_atoms(&self) -> BTreeSet<&str> {
        let written = self.asp.all().filter_map(|statement| match &statement.kind {
            asp::StatementKind::External(atom, _) => Some(self.sources.text(atom.span)),
            _ => None,
        });
        written.filter(|text| !text.is_empty()).collect()
    }

    /// One of its queries as text, without `?-` and the full stop.
    pub fn goal_text(&self, query: &Query) -> String {
        if !self.language.dialect().is_answer_set && !self.has_operator(query) {
            return query.to_string();
        }
        let written = self.sources.text(query.span);
        let written = written.strip_prefix("?-").unwrap_or(written);
        written.strip_suffix(['.', '?']).unwrap_or(written).trim().into()
    }

    /// Whether a Prolog query has an operator, which the program form would print as `'is'(X,1)`.
    fn has_operator(&self, query: &Query) -> bool {
        let Some(operators) = self.operators() else { return false };
        let is_operation = |name: &str, arguments: &[Term]| {
            !arguments.is_empty() && (name == "{}" || operators.contains(name))
        };
        let in_term = |term: &Term| matches!(&term.kind, TermKind::Function(name, arguments) if is_operation(name, arguments));
        let mut has_operator = false;
        for literal in &query.body {
            literal.visit_atoms(&mut |atom| {
                has_operator |= is_operation(&atom.name, &atom.arguments)
                    || atom.arguments.iter().any(|it| it.any(&in_term));
            });
        }
        has_operator
    }

    /// Whether the program has constraint atoms of this predicate, and their shape.
    pub fn declaration(&self, atom: &Atom) -> Option<&Declaration> {
        self.declaration_of(&atom.name, atom.arguments.len())
    }

    pub(crate) fn declaration_of(&self, name: &str, arity: usize) -> Option<&Declaration> {
        self.declarations
            .iter()
            .find(|declared| declared.name == name && declared.positions.len() == arity)
    }

    /// Every atom in the clauses, formulas, queries and abducibles.
    pub fn visit_atoms<'a>(&'a self, visit: &mut impl FnMut(&'a Atom)) {
        self.clauses.iter().chain(&self.abducibles).for_each(|clause| clause.visit_atoms(visit));
        self.formulas.iter().for_each(|named| named.formula.visit_atoms(visit));
        for literal in self.queries.iter().flat_map(|query| &query.body) {
            literal.visit_atoms(visit);
        }
    }
}
