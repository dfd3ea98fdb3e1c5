//! The plain clauses that `relevant` and `magic` work on.

use std::borrow::Cow;

use super::Failure;
use crate::program::{Language, Program};
use crate::transform::magic::obstacle;
use crate::transform::prepare;

/// The program as it is written, or a TPTP problem's clauses with the axioms of equality.
pub(super) fn clause_set(program: &Program) -> Result<Cow<'_, Program>, Failure> {
    match obstacle(program) {
        Some(obstacle) => Err(Failure::Inapplicable(obstacle)),
        None if program.language == Language::Tptp => Ok(prepare(program)),
        None => Ok(Cow::Borrowed(program)),
    }
}
