//! The limits on input. `docs/limits.md` states them.

use crate::diagnostic::{Code, Diagnostic};
use crate::program::MAX_NESTING;
use crate::source::Span;

pub const MAX_FILE_BYTES: usize = 256 << 20;

pub(super) const MAX_STATEMENT_TOKENS: usize = 2_000_000;

pub(super) const MAX_FILES: usize = 10_000;

pub(super) const MAX_INCLUDE_DEPTH: usize = 100;

/// Past this many broken statements, a file is most likely not a program.
pub(super) const MAX_ERRORS: usize = 1_000;

/// How many terms the values of constants may add to a program.
pub(super) const MAX_SUBSTITUTED_TERMS: usize = 5_000_000;

pub(super) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(Code::Limit, span, format!("this nests more than {MAX_NESTING} levels deep"))
        .with_help("use a list, whose items do not nest, or build the term with a rule")
}

pub(super) fn too_long(span: Span) -> Diagnostic {
    let message = format!("this statement has more than {MAX_STATEMENT_TOKENS} tokens");
    Diagnostic::new(Code::Limit, span, message).with_help("split it into several")
}

pub(super) fn too_many_errors(span: Span) -> Diagnostic {
    let message = format!("reading stopped here, after {MAX_ERRORS} statements with errors");
    Diagnostic::new(Code::Limit, span, message)
        .with_help("check that the file is in the language that its extension names")
}
