//! How the editor's features differ between languages. Beside this, only completion has a table.

use mgtp_engine::program::Language;

pub struct Dialect {
    /// Whether programs are run top-down, on request, and so have no verdict and no magic sets.
    pub is_top_down: bool,
    /// Whether the logic is classical: no predicate is called, and a model need not be derived.
    pub is_classical: bool,
    /// Whether programs are ground and solved whole, with their facts often in another file.
    pub is_answer_set: bool,
    /// That in which literals and instances are written.
    pub literals: Language,
    /// The built-in predicates that are not in a library, each with its arity and what it does.
    pub built_ins: &'static [(&'static str, usize, &'static str)],
    /// Whether a file is loaded by its name without the extension.
    pub loads_by_stem: bool,
}

const CLAUSES: Dialect = Dialect {
    is_top_down: false,
    is_classical: false,
    is_answer_set: false,
    literals: Language::Mgtp,
    built_ins: &[],
    loads_by_stem: false,
};

impl Dialect {
    pub fn of(language: Language) -> Self {
        match language {
            Language::Tptp => Self { is_classical: true, ..CLAUSES },
            Language::Prolog => Self { is_top_down: true, loads_by_stem: true, ..CLAUSES },
            Language::Asp => Self { is_answer_set: true, literals: language, ..CLAUSES },
            _ => Self {
                built_ins: &[
                    ("succ", 2, "the second is the first plus 1"),
                    ("pred", 2, "the second is the first minus 1"),
                ],
                ..CLAUSES
            },
        }
    }
}
