//! The lints of Prolog programs, a file for each diagnostic.

mod provided;
mod undefined_predicate;
mod wording;

pub(super) use undefined_predicate::undefined_predicate;
