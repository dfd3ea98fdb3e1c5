//! The tasks on answer-set programs, which are always instantiated and solved by SAT.

mod core;
mod models;
mod prove;

pub(super) use models::models;
pub(super) use prove::prove;

use super::{Failure, Strategy};
use crate::budget::{Budget, Halt};
use crate::ground::GroundProgram;
use crate::ground::asp::instantiate;
use crate::program::Program;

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
    instantiate(program, &program.asp.statements, None, budget)
}
