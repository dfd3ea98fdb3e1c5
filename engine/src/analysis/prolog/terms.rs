//! Looks at terms as they are written.

use crate::program::{Term, TermKind, Variable};

pub(super) fn compound(term: &Term) -> Option<(&str, &[Term])> {
    match &term.kind {
        TermKind::Function(name, arguments) => Some((name, arguments)),
        _ => None,
    }
}

pub(super) fn has_variable(term: &Term, variable: Variable) -> bool {
    term.any(&|inner| inner.as_variable() == Some(variable))
}
