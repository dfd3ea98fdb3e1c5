//! Every diagnostic of a program.

use crate::analysis;
use crate::budget::Budget;
use crate::diagnostic::Diagnostic;
use crate::program::Program;

/// What one check keeps for the next, so that an edit costs only what it changed.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct CheckCache {}

/// The errors and the lints, in the order of the text.
pub fn check(program: &Program, budget: &Budget, _cache: &mut CheckCache) -> Vec<Diagnostic> {
    analysis::publishable(program, analysis::all(program, budget))
}
