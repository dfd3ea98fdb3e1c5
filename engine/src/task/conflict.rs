//! Why a program has no model.

use super::asp::with_parts;
use super::prepared::{admit_for, reason};
use super::supports::cannot_explain;
use super::{Failure, Task};
use crate::budget::{Budget, Halt};
use crate::explain::{self, Conflict, Repairing, Subject};
use crate::program::Program;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ConflictOptions {
    pub repairs: bool,
}

/// The ground instances that leave the program no model, with their facts. The inner error says why
/// there are none: the program has a model, or the search was cut short.
pub fn conflict(
    program: &Program,
    options: &ConflictOptions,
    budget: &Budget,
) -> Result<Result<Conflict, String>, Failure> {
    admit_for(program, Task::Conflict)?;
    let program = with_parts(program, budget);
    let program = &*program.unpacked();
    let subject = Subject::new(program, None)
        .map_err(|obstacle| Failure::Inapplicable(cannot_explain(program, obstacle)))?;
    let repairing = if options.repairs { Repairing::Yes } else { Repairing::No };
    let none =
        || Halt::Undecided("no instances that forbid leave the program without a model".into());
    match explain::conflict(&subject, repairing, budget).and_then(|found| found.ok_or_else(none)) {
        Ok(found) => Ok(Ok(found)),
        Err(halt) => reason(halt).map(Err),
    }
}
