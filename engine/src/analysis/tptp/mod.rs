//! Type errors, and the usual slips in first-order formulas, which leave a valid problem with another meaning.

mod free_variable;
mod quantifier;
mod symbols;
mod types;
mod undeclared;

pub(super) use types::type_errors;
pub(super) use undeclared::is_continuation;

use crate::diagnostic::Diagnostic;
use crate::program::Program;

/// Adds to `reports`, but not where one of them already stands.
pub(super) fn lints(program: &Program, reports: &mut Vec<Diagnostic>) {
    if !program.dialect().is_classical {
        return;
    }
    let mut found = free_variable::free_variables(program);
    found.extend(quantifier::suspect_quantifiers(program));
    found.extend(symbols::lints(program));
    found.retain(|new| !reports.iter().any(|old| old.span == new.span));
    reports.extend(found);
}
