//! The statements that explain why an answer-set program has no model.
//!
//! A core starts from the rules that conflict, and all that these depend on. Facts that are only
//! matched are then left out, as far as a few quick trials show that they can be.

use rustc_hash::FxHashSet;

use super::effort_for;
use crate::budget::{Budget, Fuel, Halt, Stop};
use crate::ground::asp::instantiate;
use crate::ground::{GroundProgram, Origin};
use crate::program::Program;
use crate::program::asp::{Atom, Head, Sign, Statement, StatementKind};
use crate::stable::Search;
use crate::task::CoreClause;
use crate::task::shrink::{Dependencies, Role, Shrinking, Uses};
use crate::work::Pause;

/// For all the trials without some facts: the ticks, the most trials, and the effort of each.
const FACT_TICKS: u64 = 1_000_000;
const FACT_TRIALS: usize = 200;
const FACT_EFFORT: u64 = 500_000;

/// With whether no statement is spare, if that is wanted. `conflict` has the rules that conflict.
pub(super) fn core(
    program: &Program,
    ground: GroundProgram,
    conflict: Vec<Origin>,
    wants_minimal: bool,
    budget: &Budget,
) -> (Vec<CoreClause>, bool) {
    let program = &*program.unpacked();
    let statements = &program.asp.statements;
    let dependencies = Dependencies::new(statements.iter().map(uses));
    let mut roots = Vec::new();
    for origin in conflict {
        match origin {
            Origin::Statement(number) => roots.push(number as usize),
            Origin::Opposites(number) => {
                roots.extend(dependencies.definers(ground.predicate(number)))
            }
            Origin::Acyclicity | Origin::Given => {}
        }
    }
    drop(ground);
    let cone = dependencies.cone(&roots, &Vec::from_iter(0..statements.len()));
    let mut members = without_spare_facts(program, &dependencies, cone, budget);
    let mut is_minimal = false;
    if wants_minimal {
        let mut trial = |part: &[usize]| has_model(program, part, u64::MAX, budget);
        (members, is_minimal) = Shrinking::conflict(&dependencies, &members, &mut trial);
    }
    let mut spans = Vec::from_iter(members.iter().map(|&number| statements[number].span));
    spans.sort();
    spans.dedup();
    let describe = |span| CoreClause { location: program.sources.location(span), name: None };
    (spans.into_iter().map(describe).collect(), is_minimal)
}

fn without_spare_facts(
    program: &Program,
    dependencies: &Dependencies,
    members: Vec<usize>,
    budget: &Budget,
) -> Vec<usize> {
    let mut facts = dependencies.only_matched(&members);
    facts.retain(|&number| {
        let statement = &program.asp.statements[number];
        statement.body.is_empty() && matches!(statement.kind, StatementKind::Rule(Head::Literal(_)))
    });
    let (fuel, mut trials) = (Fuel::default(), FACT_TRIALS);
    fuel.set(FACT_TICKS);
    let budget = budget.clone().with_fuel(&fuel);
    let mut trial = |part: &[usize]| {
        trials = trials.checked_sub(1).ok_or(Stop::Time)?;
        has_model(program, part, FACT_EFFORT, &budget)
    };
    let mut shrinking = Shrinking::new(dependencies, members, &mut trial);
    // Whatever stops it, the members that are left have no model.
    let _ = shrinking.drop_matched(facts, &[]);
    shrinking.members
}

fn has_model(
    program: &Program,
    members: &[usize],
    effort: u64,
    budget: &Budget,
) -> Result<Option<bool>, Stop> {
    budget.check()?;
    let statements = members.iter().map(|&number| &program.asp.statements[number]);
    let ground = match instantiate(program, statements, None, budget) {
        Ok(ground) => ground,
        Err(Halt::Stopped(stop)) => return Err(stop),
        Err(_) => return Ok(None),
    };
    let mut account = effort_for(&ground, 0, budget);
    let mut search = Search::new(&ground, &mut account)?;
    account.grant(effort.saturating_add(account.spent()));
    search.find(&ground, 1, &mut account).map(Some).map_err(Pause::into_stop)
}

fn uses(statement: &Statement) -> Uses {
    let mut uses = Uses::new(role(statement));
    let heads = Vec::from_iter(statement.head_atoms().map(|(atom, _)| atom));
    uses.defines.extend(heads.iter().copied().flat_map(Atom::predicates));
    let plain = statement.body_literals().filter(|literal| literal.sign == Sign::Plain);
    let matched = Vec::from_iter(plain.filter_map(|literal| literal.atom()));
    uses.matches.extend(matched.iter().copied().flat_map(Atom::predicates));
    let known = FxHashSet::from_iter(heads.iter().chain(&matched).map(|atom| atom.span));
    let others = statement.literals().filter_map(|literal| literal.atom());
    uses.tests.extend(others.filter(|atom| !known.contains(&atom.span)).flat_map(Atom::predicates));
    // An atom is external only in the absence of a rule for it.
    if matches!(statement.kind, StatementKind::External(..)) {
        uses.tests.extend(uses.defines.clone());
    }
    uses
}

fn role(statement: &Statement) -> Role {
    match &statement.kind {
        StatementKind::Edge(_) => Role::Constraint,
        StatementKind::Rule(_) if statement.head_atoms().next().is_none() => Role::Constraint,
        StatementKind::Rule(Head::Literal(_)) => Role::Derives,
        StatementKind::Rule(Head::Aggregate(choice)) if choice.guards.is_empty() => Role::Derives,
        StatementKind::Rule(_) => Role::MayForbid,
        _ => Role::Derives,
    }
}
