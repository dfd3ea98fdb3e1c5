//! Why there is no model: the ground instances that conflict, and the fewest to drop.
//!
//! Dropping a fact or a rule can create a contradiction, so only what forbids may be dropped. The
//! rules of an odd loop, and disjunctions that may be empty, come last.

use super::facts::facts;
use super::instances::Instances;
use super::models::{effort_for, require, shown};
use super::report::{Conflict, ConflictInstance};
use super::spelling::{Speller, Substitution};
use super::subject::Subject;
use crate::budget::{Budget, Halt, Stop};
use crate::ground::asp::{Waivable, Waiver};
use crate::ground::{Cost, GroundProgram, Literal, Origin};
use crate::program::asp::{Head, Statement, StatementKind};
use crate::stable::Diagnosis;
use crate::term::TermId;
use crate::transform::asp::on_odd_loops;
use crate::work::{Effort, logged};

const MOST_REPAIRS: usize = 10;
/// Repairs may be far harder to find than a conflict. They get this work, and a multiple of its.
const REPAIR_WORK: u64 = 500_000_000;
const REPAIR_FACTOR: u64 = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Repairing {
    Yes,
    No,
}

/// What rules out each model, or each that has the claimed atom. None if nothing that can be dropped does.
pub(crate) fn conflict(
    subject: &Subject,
    repairing: Repairing,
    budget: &Budget,
) -> Result<Option<Conflict>, Halt> {
    let mut wanted = subject.waivable();
    let mut is_last_resort = Vec::new();
    loop {
        let (mut ground, waivers) = subject.ground_with_waivers(wanted.clone(), budget)?;
        if subject.claimed.is_some() {
            let atom = subject.claimed_in(&mut ground);
            require(&mut ground, atom.map_or(Literal::FALSE, Literal::atom));
        }
        let literals = waivers.iter().map(|waiver| Literal::atom(waiver.atom));
        let cost = |condition| Cost { weight: 1, condition, origin: Origin::Given };
        (ground.costs, ground.priorities) = (vec![literals.clone().map(cost).collect()], vec![0]);
        let mut effort = effort_for(&ground, budget);
        let mut diagnosis = Diagnosis::new(&ground, literals, &mut effort)?;
        let is_suspect = |&at: &usize| match waivers[at].origin {
            _ if is_last_resort.is_empty() => true,
            Origin::Statement(number) => is_last_resort.get(number as usize) == Some(&true),
            _ => false,
        };
        let suspects = Vec::from_iter((0..waivers.len()).filter(is_suspect));
        let refuted = logged("conflict", || diagnosis.refute(&suspects, &mut effort))?;
        let Some(mut members) = refuted else { return Ok(None) };
        let shrinking = logged("minimal conflict", || {
            diagnosis.minimise(&mut members, is_last_resort.is_empty(), &mut effort)
        });
        if !members.is_empty() {
            let found = Found { subject, wanted, ground, waivers, members, budget };
            let diagnosis = (repairing == Repairing::Yes).then_some(diagnosis);
            return found.report(shrinking, diagnosis, &effort).map(Some);
        } else if !is_last_resort.is_empty() {
            return Ok(None);
        }
        is_last_resort = on_odd_loops(&subject.statements);
        for (at, statement) in subject.statements.iter().enumerate() {
            is_last_resort[at] |= may_be_empty(statement);
            if is_last_resort[at] {
                wanted[at] = Waivable::Whole;
            }
        }
        if !is_last_resort.contains(&true) {
            return Ok(None);
        }
    }
}

/// Whether it is a disjunction that has no atom if its conditions fail.
fn may_be_empty(statement: &Statement) -> bool {
    matches!(statement.kind, StatementKind::Rule(Head::Disjunction(_)))
        && statement.head_atoms().all(|(_, condition)| !condition.is_empty())
}

struct Found<'a> {
    subject: &'a Subject<'a>,
    wanted: Vec<Waivable>,
    ground: GroundProgram,
    waivers: Vec<Waiver>,
    members: Vec<usize>,
    budget: &'a Budget,
}

impl Found<'_> {
    /// A part that is cut short says so, and the others stay.
    fn report(
        self,
        shrinking: Result<(), Stop>,
        diagnosis: Option<Diagnosis>,
        spent: &Effort,
    ) -> Result<Conflict, Halt> {
        let instances = self.describe_all(&self.members)?;
        let mut report =
            Conflict { instances, is_minimal: shrinking.is_ok(), ..Conflict::default() };
        if let Err(stop) = shrinking {
            report.cut_short.push(format!("some instances may be spare: {stop}"));
        } else if let Some(diagnosis) = diagnosis
            && let Err(stop) = logged("repairs", || self.add_repairs(diagnosis, spent, &mut report))
        {
            let reason = match self.budget.check() {
                Ok(()) if stop == Stop::Time => "it is far harder than the conflict".into(),
                _ => stop.to_string(),
            };
            report.cut_short.push(format!("the search for repairs did not end: {reason}"));
        }
        let members = Vec::from_iter(self.members.iter().map(|&at| &self.waivers[at]));
        let mut instances = Instances::new(self.subject, self.ground, None, self.budget);
        if let Err(halt) = facts(&members, &mut instances, &mut report.facts) {
            report.cut_short.push(format!("there may be more facts: {halt}"));
        }
        Ok(report)
    }

    fn add_repairs(
        &self,
        mut diagnosis: Diagnosis,
        spent: &Effort,
        report: &mut Conflict,
    ) -> Result<(), Stop> {
        let mut effort = Effort::new(self.budget, REPAIR_WORK + REPAIR_FACTOR * spent.spent());
        effort.bytes_elsewhere = spent.bytes_elsewhere;
        let members = self.in_order(&self.members);
        diagnosis.repairs(&self.ground, &members, &mut effort, |repair, model| {
            let model = shown(self.subject, &self.ground, model, self.budget)?;
            report.repairs.push(self.describe_all(&repair)?);
            report.repair_models.push(model);
            Ok(report.repairs.len() < MOST_REPAIRS)
        })
    }

    /// In the order of the text, and then of the values.
    fn in_order(&self, members: &[usize]) -> Vec<usize> {
        let key = |&at: &usize| {
            (self.waivers[at].origin, self.ground.atoms.arguments(self.waivers[at].atom))
        };
        let mut ordered = members.to_vec();
        ordered.sort_by(|one, other| {
            let ((origin, row), (other_origin, other_row)) = (key(one), key(other));
            let order = (origin, row.len()).cmp(&(other_origin, other_row.len()));
            order.then_with(|| self.ground.values.compare_all(row, other_row))
        });
        ordered
    }

    fn describe_all(&self, members: &[usize]) -> Result<Vec<ConflictInstance>, Stop> {
        self.in_order(members).into_iter().map(|at| self.describe(&self.waivers[at])).collect()
    }

    fn describe(&self, waiver: &Waiver) -> Result<ConflictInstance, Stop> {
        let (subject, GroundProgram { atoms, values, .. }) = (self.subject, &self.ground);
        // A conflict that was cut short is still worth its few words.
        let budget = &Budget::unlimited().with_memory(self.budget.memory().unwrap_or(usize::MAX));
        let speller = Speller { subject, atoms, values, budget };
        let number = match waiver.origin {
            Origin::Statement(number) => number as usize,
            Origin::Opposites(predicate) => {
                let (negative, row) =
                    (self.ground.predicate(predicate), atoms.arguments(waiver.atom));
                let [atom, opposite] =
                    [&negative.opposite(), negative].map(|it| speller.applied(it, row));
                let gives = |it: &Statement| {
                    it.head_atoms().any(|(head, _)| head.predicates().any(|it| it == *negative))
                };
                return Ok(ConflictInstance {
                    location: subject.location(subject.all().position(gives).unwrap_or_default()),
                    instance: format!(":- {}, {}", atom?, opposite?),
                    bindings: Vec::new(),
                    bounds: false,
                });
            }
            Origin::Acyclicity | Origin::Given => unreachable!("these have no waivers"),
        };
        let (statement, mut bindings) = (subject.statement(number), Vec::new());
        let names = &statement.variables;
        for &(variable, value) in &waiver.bindings {
            bindings.push((names[variable].to_string(), speller.value(value)?));
        }
        let substitution =
            Substitution { statement: number, names, values: &values_of(waiver, names.len()) };
        Ok(ConflictInstance {
            location: subject.location(number),
            instance: speller.instance(statement, substitution)?,
            bindings,
            bounds: self.wanted[number] == Waivable::Bounds,
        })
    }
}

/// By variable, of so many.
pub(super) fn values_of(waiver: &Waiver, variables: usize) -> Vec<TermId> {
    let mut values = vec![TermId::NONE; variables];
    waiver.bindings.iter().for_each(|&(variable, value)| values[variable] = value);
    values
}
