//! The tasks on answer-set programs, which are always instantiated and solved by SAT.

mod core;
mod models;
mod parts;
mod prove;
mod split;
mod why;

pub(super) use models::models;
pub(super) use parts::{unground_parts, with_parts};
pub(super) use prove::prove;
pub(super) use split::{confinement, cubes, whole_text};
pub(super) use why::why;

use super::{Failure, Strategy};
use crate::budget::{Budget, Halt};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::ground::GroundProgram;
use crate::ground::asp::instantiate;
use crate::program::Program;
use crate::program::asp::StatementKind;
use crate::work::{Effort, logged};

fn check_strategy(strategy: Strategy) -> Result<(), Failure> {
    match strategy {
        Strategy::Auto | Strategy::Sat => Ok(()),
        other => Err(Failure::Inapplicable(format!(
            "the strategy `{}` does not apply to answer-set programs: use `auto` or `sat`",
            other.name()
        ))),
    }
}

fn ground(program: &Program, budget: &Budget) -> Result<GroundProgram, Halt> {
    let statements = &program.asp.statements;
    let mut ground = logged("grounding", || instantiate(program, statements, None, budget))?;
    if let Some(first) =
        statements.iter().find(|it| matches!(it.kind, StatementKind::Heuristic(..)))
    {
        let message =
            "`#heuristic` is ignored: the models are the same, but may come in another order";
        ground.notes.push(
            Diagnostic::new(Code::Unsupported, first.span, message)
                .with_severity(Severity::Information),
        );
    }
    ground.notes.extend(unground_parts(program));
    Ok(ground)
}

/// The account for solving a ground program, which holds its memory meanwhile.
fn effort_for(ground: &GroundProgram, work: u64, budget: &Budget) -> Effort {
    let mut effort = Effort::new(budget, work);
    effort.bytes_elsewhere = ground.bytes();
    effort
}
