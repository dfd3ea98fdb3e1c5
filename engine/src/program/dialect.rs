//! How the languages differ, in one table. Code past the readers asks for the property that matters to
//! it, so a new language is a new row.

use super::{Language, Program};

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Dialect {
    /// The logic is classical, with equality: no predicate is called, and a model need not be derived.
    pub is_classical: bool,
    /// Programs are statements that are ground and solved whole, with their facts often in another file.
    pub is_answer_set: bool,
    /// Programs are only run top-down, with cut, built-ins and side effects, so their order matters.
    pub is_top_down: bool,
    /// Clauses have an order and may be called, so a goal has an SLD tree.
    pub has_sld_trees: bool,
    /// The same clauses can run bottom-up too, if they are range restricted.
    pub runs_both_ways: bool,
    /// Arithmetic in an argument is evaluated, on 64-bit integers.
    pub evaluates_arguments: bool,
    pub has_constraint_atoms: bool,
    /// Terms are written as clingo writes them: with tuples, and with no quoted names.
    pub has_clingo_terms: bool,
    /// A file is loaded by its name without the extension.
    pub loads_by_stem: bool,
    /// That in which literals and instances are written.
    pub literals: Language,
    /// The built-in predicates that are not in a library, each with its arity and what it does.
    pub built_ins: &'static [(&'static str, usize, &'static str)],
}

const NONE: Dialect = Dialect {
    is_classical: false,
    is_answer_set: false,
    is_top_down: false,
    has_sld_trees: false,
    runs_both_ways: false,
    evaluates_arguments: false,
    has_constraint_atoms: false,
    has_clingo_terms: false,
    loads_by_stem: false,
    literals: Language::Mgtp,
    built_ins: &[],
};

impl Language {
    #[doc(hidden)]
    #[inline]
    pub const fn dialect(self) -> Dialect {
        match self {
            Language::Mgtp => Dialect {
                has_sld_trees: true,
                runs_both_ways: true,
                evaluates_arguments: true,
                has_constraint_atoms: true,
                built_ins: &[
                    ("succ", 2, "the second is the first plus 1"),
                    ("pred", 2, "the second is the first minus 1"),
                ],
                ..NONE
            },
            Language::Tptp => Dialect { is_classical: true, ..NONE },
            Language::Prolog => {
                Dialect { is_top_down: true, has_sld_trees: true, loads_by_stem: true, ..NONE }
            }
            Language::Asp => {
                Dialect { is_answer_set: true, has_clingo_terms: true, literals: self, ..NONE }
            }
        }
    }
}

impl Program {
    #[doc(hidden)]
    #[inline]
    pub fn dialect(&self) -> Dialect {
        self.language.dialect()
    }
}
