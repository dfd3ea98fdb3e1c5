//! ISO Prolog, with SWI-Prolog's everyday additions.
//!
//! The grammar gives tokens. Operators are resolved here, one clause at a time, since a directive
//! may change them. Declarations are obeyed; no other directive is ever run.
//!
//! In the program form, every operator is an ordinary function, and every built-in an ordinary atom.

mod chunks;
mod clause;
mod dcg;
mod directive;
mod file;
mod library;
mod link;
mod literal;
mod load;
mod meta;
mod mistake;
mod mode_comment;
mod naming;
mod parser;
mod primary;
mod role;
mod token;
mod tree;

pub(super) use chunks::TokenCache;
pub(crate) use dcg::shown_names;
pub(crate) use library::is_library_predicate;
pub use library::{Builtin, builtin, builtins, is_provided};
pub use meta::goals;
pub use naming::Naming;

use super::Frontend;

pub(super) const FRONTEND: Frontend = Frontend {
    grammar: || tree_sitter_mgtp::LANGUAGE_PROLOG.into(),
    tokens: role::tokens,
    respell: None,
    read: file::read,
    link: |reading| link::link(&mut reading.program, reading.budget),
    goal: file::goal,
};
