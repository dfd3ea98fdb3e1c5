//! How the constraint atoms of a model came by their values.
//!
//! The model alone does not tell: rules narrow each other's atoms in turn, through subsets that
//! are gone by the end. So a new search goes straight to the model, and its trail is read.

use rustc_hash::FxHashMap;

use super::branch::Branch;
use super::candidate::{Cause, Change};
use super::choice::Choice;
use super::derived::Derived;
use super::guide::Guide;
use super::ids::{AtomId, TrailIndex};
use super::model::Model;
use super::search::{Found, Options, Search};
use crate::budget::Halt;
use crate::work::Effort;

/// A derivation of these atoms, with a step for each narrowing.
pub(super) fn retraced_derivation(
    model: &mut Model,
    targets: &[AtomId],
) -> Result<Vec<Derived>, Halt> {
    let lost = || Halt::Undecided("the way to this model could not be retraced".into());
    let options = Options { tree: true, definite: !model.is_extended(), ..Options::default() };
    let mut search = Search::new(&model.program, model.terms().clone(), options, &model.budget)?;
    search.splits.guide = Some(Guide::to(model));
    search.branch.model.candidate.past_subsets = Some(FxHashMap::default());
    for &atom in &model.inserted {
        search.insert(model.predicate(atom), model.arguments(atom));
    }
    if search.run(&mut Effort::unlimited(&model.budget))? != Found::Model {
        return Err(lost());
    }
    let again = search.model();
    let last_event = |&target: &AtomId| {
        let same = again.find(model.predicate(target), model.arguments(target))?;
        let is_same = again.candidate.subsets(same) == model.candidate.subsets(target);
        is_same.then(|| again.candidate.atoms.status(same).position())
    };
    let events = targets.iter().map(last_event).collect::<Option<_>>().ok_or_else(lost)?;
    let mut derivation = derivation_of_events(&search, events)?;
    for step in &mut derivation {
        let (predicate, arguments) = (again.predicate(step.atom), again.arguments(step.atom));
        step.atom = model.known(predicate, arguments).ok_or_else(lost)?;
    }
    // The bindings may hold terms that are new.
    let terms = search.model_mut().take_terms();
    drop(search);
    model.candidate.terms = terms;
    Ok(derivation)
}

/// A step for each of these events, and then for the earlier ones that they rest on.
fn derivation_of_events(
    search: &Search,
    mut events: Vec<TrailIndex>,
) -> Result<Vec<Derived>, Halt> {
    let (branch, candidate) = (&search.branch, &search.branch.model.candidate);
    let mut numbers: FxHashMap<TrailIndex, usize> = events.iter().copied().zip(0..).collect();
    let mut derivation = Vec::new();
    while let Some(&index) = events.get(derivation.len()) {
        branch.join.budget.tick()?;
        let (event, cause) = (candidate.trail[index as usize], reason(search, index));
        let mut earlier = matched_events(branch, cause).to_vec();
        if matches!(event.change, Change::Narrowed(_))
            && !earlier.contains(&event.previous.position())
        {
            earlier.push(event.previous.position());
        }
        let number = |premise: TrailIndex| {
            *numbers.entry(premise).or_insert_with(|| {
                events.push(premise);
                events.len() - 1
            })
        };
        let premises = earlier.into_iter().map(number).collect();
        let is_constraint_atom = candidate.atoms.cells(event.atom).next().is_some();
        let past = candidate.past_subsets.as_ref().filter(|_| is_constraint_atom);
        let subsets = past.and_then(|past| past.get(&index)).cloned();
        let instance = branch.instance(cause);
        derivation.push(Derived { atom: event.atom, subsets, instance, premises });
    }
    Ok(derivation)
}

/// The cause of an event. That of a disjunct that was chosen is its instance.
fn reason(search: &Search, index: TrailIndex) -> Cause {
    let (cause, splits) =
        (search.model().candidate.trail[index as usize].cause, &search.splits.stack);
    let above = splits.partition_point(|split| split.checkpoint.trail <= index as usize);
    match (cause, splits[..above].last().map(|split| split.choice)) {
        (Cause::Decision, Some(Choice::Disjunction(instance))) => Cause::Waiting(instance),
        _ => cause,
    }
}

/// The events that gave an instance its positive antecedent.
fn matched_events<'b>(branch: &'b Branch, cause: Cause) -> &'b [TrailIndex] {
    let Some(record) = branch.record_of(cause) else { return &[] };
    let rule = &branch.model.rules.all[branch.records.rule(record)];
    &branch.records.premises(record)[..rule.slots.len()]
}
