//! Why the claim holds, why it does not, and why a constraint lets a model pass.

use super::attempts::{Attempts, Target};
use super::conflict::{Repairing, conflict};
use super::definitions::Definition;
use super::derivation::Deriver;
use super::instances::Instances;
use super::models::{ModelName, any_model, named_model, shown, truths};
use super::report::{Inference, WhyNotReport};
use super::subject::{Subject, is_constraint};
use crate::budget::{Budget, Halt, Stop};
use crate::ground::GroundProgram;
use crate::source::Span;

fn first_model(ground: &mut GroundProgram, budget: &Budget) -> Result<Option<Vec<bool>>, Stop> {
    any_model(ground, None, budget, |ground, model| Ok(truths(ground, model)))
}

/// The derivation is empty if the claim does not hold. None if there is no model of that name.
pub(crate) fn why(
    subject: &Subject,
    name: Option<ModelName>,
    budget: &Budget,
) -> Result<Option<Vec<Inference>>, Halt> {
    let mut ground = subject.ground(budget)?;
    let atom = subject.claimed_in(&mut ground);
    let model = match (name, atom) {
        (Some(name), _) => match named_model(subject, &mut ground, name, budget)? {
            None => return Ok(None),
            found => found,
        },
        (None, None) => None,
        (None, Some(atom)) => match first_model(&mut ground, budget)? {
            // The first model is the one that the user has seen, and is often quicker to find.
            Some(first) if !first[atom as usize] => {
                any_model(&mut ground, Some(atom), budget, |ground, it| Ok(truths(ground, it)))?
            }
            first => first,
        },
    };
    let Some((atom, model)) = atom.zip(model).filter(|(atom, model)| model[*atom as usize]) else {
        return Ok(Some(Vec::new()));
    };
    let mut instances = Instances::new(subject, ground, Some(&model), budget);
    Deriver::default().derivation(atom, &mut instances).map(Some)
}

/// Fills in the report as far as it gets. Says whether there is a model of that name.
pub(crate) fn why_not(
    subject: &Subject,
    mut ground: GroundProgram,
    name: Option<ModelName>,
    budget: &Budget,
    report: &mut WhyNotReport,
) -> Result<bool, Halt> {
    let mut in_hand = None;
    if let Some(name) = name {
        in_hand = named_model(subject, &mut ground, name, budget)?;
        if in_hand.is_none() {
            return Ok(false);
        }
    }
    let Some(atom) = subject.claimed_in(&mut ground) else {
        // A literal that no choice could make true says more than one that this model lacks.
        report.holds = Some(false);
        return add_attempts(subject, ground, None, budget, report).map(|()| true);
    };
    if in_hand.as_ref().is_some_and(|model| model[atom as usize]) {
        (report.holds, report.note) = (Some(true), Some("this very model has it".into()));
        return Ok(true);
    }
    report.model = any_model(&mut ground, Some(atom), budget, |ground, model| {
        shown(subject, ground, model, budget)
    })?;
    report.holds = Some(report.model.is_some());
    if in_hand.is_none() && report.model.is_none() {
        in_hand = first_model(&mut ground, budget)?;
        if in_hand.is_none() {
            report.note = Some("the program has no model at all".into());
        }
    }
    if let Some(model) = in_hand {
        add_attempts(subject, ground, Some(&model), budget, report)?;
    }
    if report.model.is_none() {
        report.conflict = conflict(subject, Repairing::No, budget)?;
    }
    Ok(true)
}

fn add_attempts(
    subject: &Subject,
    ground: GroundProgram,
    model: Option<&[bool]>,
    budget: &Budget,
    report: &mut WhyNotReport,
) -> Result<(), Halt> {
    let mut instances = Instances::new(subject, ground, model, budget);
    let Some(claimed) = &subject.claimed else { return Ok(()) };
    let known = instances.within.values_mut().evaluate_all(&claimed.pool[0]);
    if let Some((predicate, known)) = claimed.predicates().next().zip(known) {
        let target = Target::ground(report.atom.clone(), predicate, known);
        (report.attempts, report.note) = Attempts::new(&mut instances).at_atom(&target)?;
    }
    Ok(())
}

/// Why the statements that forbid within the span do not rule out the model, or else the first.
/// Says whether there is that model.
pub(crate) fn why_not_violated(
    subject: &Subject,
    within: Span,
    name: Option<ModelName>,
    budget: &Budget,
    report: &mut WhyNotReport,
) -> Result<bool, Halt> {
    let mut ground = subject.ground(budget)?;
    let model = match name {
        Some(name) => named_model(subject, &mut ground, name, budget)?,
        None => first_model(&mut ground, budget)?,
    };
    let Some(model) = model else { return Ok(false) };
    let mut instances = Instances::new(subject, ground, Some(&model), budget);
    let mut attempts = Attempts::new(&mut instances);
    for (number, statement) in subject.statements.iter().enumerate() {
        if statement.span == within && is_constraint(statement) {
            attempts.at_constraint(Definition::of_constraint(subject, number))?;
        }
    }
    (report.attempts, report.holds) = (attempts.finish()?, Some(false));
    Ok(true)
}
