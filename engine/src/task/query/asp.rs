//! The goal of an answer-set program: it is instantiated with its magic sets, and SAT settles each instance.

use rustc_hash::FxHashSet;

use super::sink::{Flow, Sink};
use super::{Answer, Method, QueryReport};
use crate::budget::Fuel;
use crate::ground::asp::instantiate;
use crate::program::{Program, Query};
use crate::stable::Consequences;
use crate::task::Failure;
use crate::transform::asp::{Purpose, magic_sets};

/// The work that may go into seeing whether the notes of a run are the program's own.
const NOTE_CHECK_TICKS: u64 = 2_000_000;

pub(super) fn check(program: &Program, query: &Query, method: Method) -> Result<(), Failure> {
    if !matches!(method, Method::Auto | Method::Sat) {
        let name = method.name();
        let why = format!("`{name}` does not apply to answer-set programs: use `auto` or `sat`");
        return Err(Failure::Inapplicable(why));
    }
    let is_read = program.asp.goal.as_ref().is_some_and(|goal| goal.span == query.span);
    if is_read {
        Ok(())
    } else {
        Err(Failure::Inapplicable("this is not the program's goal".into()))
    }
}

/// Says whether the program has a model.
pub(super) fn answer(
    program: &Program,
    is_cautious: bool,
    sink: &mut Sink,
    report: &mut QueryReport,
) -> Flow<bool> {
    let (asp, budget) = (&program.asp, sink.budget);
    let goal = asp.goal.as_ref();
    let needed = magic_sets(&asp.statements, goal.as_slice(), Purpose::Running, budget)?.statements;
    let mut ground = instantiate(program, needed.iter().map(|it| &*it.statement), goal, budget)?;
    if !ground.notes.is_empty() && needed.iter().any(|it| !it.is_unchanged) {
        // A goal may bring a value to an operation that the program itself never applies to it.
        let spans: FxHashSet<_> = needed.iter().filter_map(|it| it.source).collect();
        let reached = asp.statements.iter().filter(|statement| spans.contains(&statement.span));
        let fuel = Fuel::default();
        fuel.set(NOTE_CHECK_TICKS);
        if let Ok(unguarded) = instantiate(program, reached, goal, &budget.clone().with_fuel(&fuel))
        {
            ground.notes = unguarded.notes;
        }
    }
    report.notes = std::mem::take(&mut ground.notes);
    sink.statistics.atoms = ground.atom_count() as u64;
    let Some(mut consequences) = Consequences::new(&ground, budget)? else { return Ok(false) };
    let mut give = |numbers: Vec<usize>| {
        numbers.into_iter().try_for_each(|number| {
            sink.give(Answer { values: ground.answer(number, budget)?, ..Answer::default() })
        })
    };
    if is_cautious {
        return give(consequences.cautious()?).map(|()| true);
    }
    loop {
        match consequences.more_brave()? {
            none if none.is_empty() => return Ok(true),
            found => give(found)?,
        }
    }
}
