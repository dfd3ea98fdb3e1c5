//! The goal of an answer-set program: it is instantiated with its magic sets, and SAT settles each instance.

use rustc_hash::FxHashSet;

use super::sink::{Flow, Sink};
use super::{Answer, Method, QueryOptions, QueryReport};
use crate::budget::{Budget, Fuel};
use crate::ground::asp::instantiate;
use crate::ground::{AtomId, GroundProgram, State};
use crate::program::asp::{BodyLiteral, Statement, Term, TermKind};
use crate::program::{Predicate, Program, Query};
use crate::stable::Consequences;
use crate::task::Failure;
use crate::task::asp::{unground_parts, with_parts};
use crate::transform::asp::{Purpose, magic_sets};
use crate::work::logged;

/// The work that may go into seeing whether the notes of a run are the program's own.
const NOTE_CHECK_TICKS: u64 = 2_000_000;

pub(super) fn check(program: &Program, query: &Query, method: Method) -> Result<(), Failure> {
    if !matches!(method, Method::Auto | Method::Sat) {
        let name = method.name();
        let why = format!("`{name}` does not apply to answer-set programs: use `auto` or `sat`");
        return Err(Failure::Inapplicable(why));
    }
    if program.asp.goal(query.span).is_some() {
        Ok(())
    } else {
        Err(Failure::Inapplicable("this is not the program's goal".into()))
    }
}

/// Says whether the program has a model.
pub(super) fn answer(
    program: &Program,
    query: &Query,
    options: &QueryOptions,
    sink: &mut Sink,
    report: &mut QueryReport,
) -> Flow<bool> {
    let budget = sink.budget;
    let program = &*with_parts(program, budget);
    let (asp, goal) = (&program.asp, program.asp.goal(query.span));
    // ASP-Core-2 defines its queries so.
    report.cautious = program.sources.text(query.span).ends_with('?');
    report.step = asp.step;
    let needs_all =
        asp.step.is_some() || !asp.assignments.is_empty() || options.optimal && program.has_costs();
    // The answers to `p(X,Y)` are the atoms of `p`, and need no copy.
    let listed = goal.and_then(whole_predicate);
    let joined = goal.filter(|_| listed.is_none());
    let mut ground = match needs_all {
        true => instantiate(program, &asp.statements, joined, budget)?,
        false => instantiate_needed(program, goal, joined, budget)?,
    };
    report.notes = std::mem::take(&mut ground.notes);
    report.notes.extend(unground_parts(program));
    sink.statistics.atoms = ground.atom_count() as u64;
    if let Some(predicate) = listed {
        let rows = ground.sorted_rows(&predicate, budget)?;
        if ground.rules.list.is_empty() {
            return give_facts(&ground, &rows, sink).map(|()| true);
        }
        ground.answer_with(&rows, budget)?;
    }
    let Some(mut consequences) = Consequences::new(&ground, budget)? else { return Ok(false) };
    if options.optimal && ground.has_costs() {
        logged("optimisation", || consequences.keep_to_optimal())?;
    }
    let mut give = |numbers: Vec<usize>| {
        numbers.into_iter().try_for_each(|number| {
            sink.give(Answer { values: ground.answer(number, budget)?, ..Answer::default() })
        })
    };
    if options.cautious || report.cautious {
        return give(consequences.cautious()?).map(|()| true);
    }
    loop {
        match consequences.more_brave()? {
            none if none.is_empty() => return Ok(true),
            found => give(found)?,
        }
    }
}

/// The goal's predicate, if the goal is one atom with a variable of its own in each place.
fn whole_predicate(goal: &Statement) -> Option<Predicate> {
    let [BodyLiteral::Literal(literal)] = &goal.body[..] else { return None };
    let atom = literal.positive().filter(|atom| atom.pool.len() == 1)?;
    let is_own = |(place, term): (usize, &Term)| matches!(term.kind, TermKind::Variable(it) if it.index() == place && goal.variables[place] != "_");
    atom.predicates().next().filter(|_| atom.pool[0].iter().enumerate().all(is_own))
}

/// With no rule there is one model, which has just the facts.
fn give_facts(ground: &GroundProgram, rows: &[AtomId], sink: &mut Sink) -> Flow {
    let held = ground.bytes();
    for &atom in rows.iter().filter(|&&atom| ground.atoms.state(atom) == State::Fact) {
        let values = ground.texts(ground.atoms.arguments(atom), sink.budget, held)?;
        sink.give(Answer { values, ..Answer::default() })?;
    }
    Ok(())
}

/// Only what the goal and the constraints need. `joined` is the goal, if its answers are wanted too.
fn instantiate_needed(
    program: &Program,
    goal: Option<&Statement>,
    joined: Option<&Statement>,
    budget: &Budget,
) -> Flow<GroundProgram> {
    let statements = &program.asp.statements;
    let needed = magic_sets(statements, goal.as_slice(), Purpose::Running, budget)?.statements;
    let mut ground = instantiate(program, needed.iter().map(|it| &*it.statement), joined, budget)?;
    if !ground.notes.is_empty() && needed.iter().any(|it| !it.is_unchanged) {
        // A goal may bring a value to an operation that the program itself never applies to it.
        let spans: FxHashSet<_> = needed.iter().filter_map(|it| it.source).collect();
        let reached = statements.iter().filter(|statement| spans.contains(&statement.span));
        let fuel = Fuel::default();
        fuel.set(NOTE_CHECK_TICKS);
        if let Ok(unguarded) =
            instantiate(program, reached, joined, &budget.clone().with_fuel(&fuel))
        {
            ground.notes = unguarded.notes;
        }
    }
    Ok(ground)
}
