//! The clauses that `relevant` and `magic` work on.

use std::borrow::Cow;

use crate::analysis::binding::is_range_restricted;
use crate::program::asp::Statement;
use crate::program::{Graph, Program};
use crate::transform::magic::unsettled_not;
use crate::transform::prepare;

/// The program as it is written, or a TPTP problem's clauses with the axioms of equality.
pub(super) fn clause_set(program: &Program) -> Cow<'_, Program> {
    if program.dialect().is_classical { prepare(program) } else { Cow::Borrowed(program) }
}

/// An answer-set program as clauses, if they say just the same and the paper's definitions fit them.
/// A rule may bind a variable where its clause does not, as `p(X+1)` does.
pub(super) fn plain_clauses(program: &Program) -> Option<Cow<'_, Program>> {
    let is_plain = program.unsupported.is_empty()
        && program.asp.other_parts.is_empty()
        && program.asp.statements.iter().all(Statement::is_plain);
    is_plain.then(|| program.whole()).filter(|program| {
        program.clauses.iter().all(is_range_restricted)
            && unsettled_not(program, &Graph::new(&program.clauses)).is_none()
    })
}
