//! ISO Prolog, with SWI-Prolog's everyday additions.
//!
//! The grammar gives tokens. Operators are resolved here, one clause at a time, since a directive
//! may change them. Declarations are obeyed; no other directive is ever run.
//!
//! In the program form, every operator is an ordinary function, and every built-in an ordinary atom.

mod chunks;
mod clause;
mod conditional;
mod dcg;
mod directive;
mod file;
mod inference;
mod library;
mod link;
mod literal;
mod load;
mod meta;
mod mistake;
mod mode_comment;
mod naming;
mod parser;
mod pldoc;
mod primary;
mod protected;
mod qualify;
mod role;
mod scope;
mod standing;
mod token;
mod tree;
mod units;

pub(super) use chunks::TokenCache;
pub(crate) use dcg::shown_names;
pub(crate) use file::term;
pub(crate) use inference::infer_surely;
pub use library::{Builtin, builtin, builtins, visible_builtin};
pub(crate) use library::{
    exports, foreign_predicates, is_library_predicate, is_system_name, providers,
};
pub(crate) use link::{bodies, changed_head, is_expansion};
pub(crate) use literal::character;
pub use load::tested_file;
pub(crate) use meta::{Called, Goal, Walker, as_atom, functor_span, meta_marks};
pub use naming::Naming;
pub(crate) use protected::is_protected;
pub use standing::{Standing, documentation, is_module, is_visible_in, module_of, standing};
pub(crate) use units::{unit_at, units};

use super::Frontend;

pub(super) const FRONTEND: Frontend = Frontend {
    grammar: || tree_sitter_mgtp::LANGUAGE_PROLOG.into(),
    tokens: role::tokens,
    respell: None,
    read: file::read,
    link: |reading| link::link(&mut reading.program, &reading.roots, reading.budget),
    goal: file::goal,
};
