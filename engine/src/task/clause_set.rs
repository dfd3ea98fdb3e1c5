//! The plain clauses that `relevant` and `magic` work on.

use std::borrow::Cow;

use super::{Failure, Task, require};
use crate::analysis::binding::is_range_restricted;
use crate::program::{Language, Program};
use crate::transform::magic::obstacle;
use crate::transform::prepare;

/// The program as it is written, or a TPTP problem's clauses with the axioms of equality.
pub(super) fn clause_set(program: &Program) -> Result<Cow<'_, Program>, Failure> {
    require(program, Task::Magic)?;
    match obstacle(program).or_else(|| bound_by_arithmetic(program)) {
        Some(obstacle) => Err(Failure::Inapplicable(obstacle)),
        None if program.language == Language::Tptp => Ok(prepare(program)),
        None => Ok(Cow::Borrowed(program)),
    }
}

/// A rule of an answer-set program may bind a variable where its clause does not, as `p(X+1)` does.
fn bound_by_arithmetic(program: &Program) -> Option<String> {
    let mut rules = program.clauses.iter().filter(|_| program.language == Language::Asp);
    let place = program.sources.location(rules.find(|rule| !is_range_restricted(rule))?.span);
    Some(format!(
        "relevancy testing and magic sets need an atom to bind each variable ({}:{})",
        place.file, place.line
    ))
}
