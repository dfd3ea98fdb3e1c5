//! Why an answer holds: its derivation, and what that assumes absent.

use std::ops::ControlFlow;

use super::derivation::derive;
use super::sink::Interrupt;
use super::{Answer, QueryOptions, query};
use crate::analysis::binding::ANONYMOUS;
use crate::budget::Budget;
use crate::explain::proof_tree;
use crate::program::{Clause, Program, Query};
use crate::read;
use crate::task::prepared::{admit_for, reason};
use crate::task::{Failure, Task, WhyReport, asp, claim, require};
use crate::term::Name;

/// Derives the answer that [`query`] gives at `index`, counted from 0, with the same options.
pub fn explain_answer(
    program: &Program,
    goal: &Query,
    options: &QueryOptions,
    index: usize,
    budget: &Budget,
) -> Result<WhyReport, Failure> {
    require(program, Task::Explain)?;
    if program.dialect().is_top_down {
        return by_resolution(program, goal, index, budget);
    }
    let mut last = None;
    let options = QueryOptions { limit: Some(index as u64 + 1), ..options.clone() };
    let found = query(program, goal, &options, budget, &mut |answer| {
        last = Some(answer);
        ControlFlow::Continue(())
    })?;
    let Some(answer) = last.filter(|_| found.count > index as u64) else {
        let holds = found.reason.is_none().then_some(false);
        return Ok(WhyReport {
            atom: found.goal,
            holds,
            reason: found.reason,
            derivation: Vec::new(),
        });
    };
    if program.dialect().is_answer_set {
        let claim = claim::answer(program, goal, &answer.values)?;
        return asp::why(program, (claim, found.goal), None, budget);
    }
    let (program, ground) = instantiate(program, goal, &answer)?;
    let (derivation, reason) = match derive(&program, &ground, budget) {
        Ok(derivation) => (derivation, None),
        Err(Interrupt::Halted(halt)) => (Vec::new(), Some(reason(halt)?)),
        Err(Interrupt::Enough | Interrupt::OutOfWork) => {
            unreachable!("a derivation has no limit but the budget")
        }
    };
    let holds = reason.is_none().then_some(!derivation.is_empty());
    Ok(WhyReport { atom: ground.to_string(), holds, reason, derivation })
}

fn by_resolution(
    program: &Program,
    goal: &Query,
    index: usize,
    budget: &Budget,
) -> Result<WhyReport, Failure> {
    admit_for(program, Task::SldTree)?;
    let (derivation, reason) = match proof_tree(program, goal, index, budget) {
        Ok(derivation) => (derivation, None),
        Err(halt) => (Vec::new(), Some(reason(halt)?)),
    };
    let holds = reason.is_none().then_some(!derivation.is_empty());
    let atom = derivation.first().map_or_else(|| program.goal_text(goal), |it| it.atom.clone());
    Ok(WhyReport { atom, holds, reason, derivation })
}

/// The query with the answer's values, and the program in which just its assumptions can be made.
fn instantiate(
    program: &Program,
    goal: &Query,
    answer: &Answer,
) -> Result<(Program, Query), Failure> {
    let mut program = program.clone();
    let mut read = |text: String| {
        read::goal(&mut program, &text);
        let is_ground = |read: &Query| read.answer_variables().next().is_none();
        program.queries.pop().filter(is_ground).ok_or_else(|| {
            Failure::Inapplicable(
                "an answer that holds variables, or nests very deeply, cannot be explained".into(),
            )
        })
    };
    let mut values = answer.values.iter().map(Name::from);
    let value = |name: &Name| if name == ANONYMOUS { Some(name.clone()) } else { values.next() };
    let values: Vec<Name> = goal.variables.iter().filter_map(value).collect();
    let literals: Vec<String> =
        goal.body.iter().map(|it| it.display(&values).to_string()).collect();
    let ground = Query {
        span: goal.span,
        ..read(["true".to_owned()].into_iter().chain(literals).collect::<Vec<_>>().join(", "))?
    };
    let assumed =
        answer.assumed.iter().map(|atom| read(atom.clone())).collect::<Result<Vec<_>, _>>()?;
    let assumption = |query: &Query| {
        let atom = query.body.first()?.positive()?;
        let declares =
            |it: &&Clause| it.head_atoms().any(|head| head.predicate() == atom.predicate());
        Some(
            program.abducibles.iter().find(declares)?.derive(Vec::new(), vec![atom.clone().into()]),
        )
    };
    program.abducibles = assumed.iter().filter_map(assumption).collect();
    Ok((program, ground))
}
