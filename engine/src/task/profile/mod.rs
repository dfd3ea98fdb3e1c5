//! What each rule costs to instantiate, and how many atoms each predicate has.

mod calls;
mod clauses;
mod large_grounding;

use std::cmp::Reverse;

use serde::Serialize;

use super::prepared::{admit_for, reason};
use super::{Failure, Task};
use crate::analysis;
use crate::analysis::binding::is_range_restricted;
use crate::analysis::wording::quote;
use crate::budget::Budget;
use crate::diagnostic::Diagnostic;
use crate::ground::{PredicateSize, Profile, StatementCost, asp};
use crate::program::Program;
use crate::source::Location;
pub use calls::{CallProfile, profile_calls};
pub(super) use large_grounding::lint;

#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct ProfileReport {
    /// By time in hundredths of a second, and then by instances. The greatest comes first.
    pub rules: Vec<RuleProfile>,
    /// The one with the most atoms comes first.
    pub predicates: Vec<PredicateProfile>,
    /// For Prolog, in place of both. The predicate that was called most comes first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub calls: Option<Vec<CallProfile>>,
    /// Why the run was cut short. The counts are then those that it had reached.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The `large-grounding` warnings.
    #[serde(skip)]
    pub notes: Vec<Diagnostic>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RuleProfile {
    #[serde(flatten)]
    pub location: Location,
    pub instances: u64,
    pub seconds: f64,
    /// Whether the run ended before it had found all the instances.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unfinished: bool,
    /// About how many an unfinished rule has in all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub estimate: Option<u64>,
    /// Of a rule with no instance: the literal that none gets past.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blocked_by: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PredicateProfile {
    /// Such as "load/1".
    pub predicate: String,
    /// Those that some model may have, as far as instantiation can tell.
    pub atoms: u64,
    /// The first few of them.
    pub samples: Vec<String>,
}

/// Instantiates the program, and does not solve it. Of a Prolog program, it runs the queries.
pub fn profile(program: &Program, budget: &Budget) -> Result<ProfileReport, Failure> {
    if program.dialect().is_top_down {
        return profile_calls(program, &program.queries, budget);
    }
    admit_for(program, Task::Profile)?;
    let mut program = super::asp::with_parts(program, budget);
    if program.asp.unfinished.is_some() {
        // A profile is wanted most where the steps reach a limit, and it gives no verdict.
        program.to_mut().asp.unfinished = None;
    }
    let program = &*program;
    let measured = match program.dialect().is_answer_set {
        true => asp::profile(program, budget).map_err(Into::into),
        false => clauses::profile(program, budget),
    };
    let Profile { mut statements, mut predicates, halt } =
        measured.unwrap_or_else(|halt| Profile { halt: Some(halt), ..Profile::default() });
    if program.asp.step.is_some() || !program.asp.ground_parts.is_empty() {
        add_up_instances_of_parts(&mut statements);
    }
    statements.retain(|cost| cost.is_complete || cost.instances > 0 || cost.seconds >= 0.01);
    statements.sort_by_key(|cost| {
        let hundredths = (cost.seconds * 100.0).round() as u64;
        (Reverse((hundredths, cost.instances)), cost.span)
    });
    predicates.sort_by(|one, other| {
        other.atoms.cmp(&one.atoms).then_with(|| one.predicate.cmp(&other.predicate))
    });
    let mut notes = large_grounding::warnings(program, &statements);
    if !notes.is_empty() {
        notes = analysis::publishable(program, notes);
    }
    Ok(ProfileReport {
        rules: statements.iter().map(|cost| rule_profile(program, cost)).collect(),
        predicates: predicates.into_iter().map(predicate_profile).collect(),
        calls: None,
        reason: halt.map(reason).transpose()?,
        notes,
    })
}

/// Otherwise some variable ranges over all terms, and a profile says little of how queries run.
#[doc(hidden)]
pub fn binds_every_variable(program: &Program) -> bool {
    program.dialect().is_answer_set || program.clauses.iter().all(is_range_restricted)
}

fn rule_profile(program: &Program, cost: &StatementCost) -> RuleProfile {
    RuleProfile {
        location: program.sources.location(cost.span),
        instances: cost.instances,
        seconds: (cost.seconds * 1e6).round() / 1e6,
        unfinished: !cost.is_complete,
        estimate: cost.estimate.map(two_digits),
        blocked_by: cost.blocker.filter(|&span| span != cost.span).map(|span| quote(program, span)),
    }
}

fn predicate_profile(size: PredicateSize) -> PredicateProfile {
    let PredicateSize { predicate, atoms, samples } = size;
    PredicateProfile { predicate: predicate.to_string(), atoms, samples }
}

/// An estimate is no more exact than this.
fn two_digits(number: u64) -> u64 {
    let unit = 10_u64.pow(number.checked_ilog10().unwrap_or(0).saturating_sub(1));
    number.saturating_add(unit / 2) / unit * unit
}

/// "8,214,570"
#[doc(hidden)]
pub fn with_commas(number: u64) -> String {
    let mut text = number.to_string();
    for at in (1..text.len()).rev().skip(2).step_by(3) {
        text.insert(at, ',');
    }
    text
}

impl RuleProfile {
    /// "120", "about 8,200,000" or "at least 4,096"
    #[doc(hidden)]
    pub fn count(&self) -> String {
        instance_count(self.instances, self.estimate, !self.unfinished)
    }
}

fn instance_count(instances: u64, estimate: Option<u64>, is_complete: bool) -> String {
    match estimate {
        Some(estimate) => format!("about {}", with_commas(two_digits(estimate))),
        None if is_complete => with_commas(instances),
        None => format!("at least {}", with_commas(instances)),
    }
}

/// Leaves one cost for each statement of a part, however often the part was ground.
fn add_up_instances_of_parts(costs: &mut Vec<StatementCost>) {
    // The costliest comes first, and says what blocks the statement if nothing has an instance.
    costs.sort_by_key(|cost| (cost.span, Reverse(cost.instances)));
    costs.dedup_by(|other, sum| {
        if other.span != sum.span {
            return false;
        }
        if sum.estimate.or(other.estimate).is_some() {
            sum.estimate = Some(
                sum.estimate
                    .unwrap_or(sum.instances)
                    .saturating_add(other.estimate.unwrap_or(other.instances)),
            );
        }
        sum.instances += other.instances;
        sum.seconds += other.seconds;
        sum.is_complete &= other.is_complete;
        true
    });
}
