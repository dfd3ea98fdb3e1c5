//! Explanations as trees of lines, in the order in which the command line and the editors show them.

use mgtp_engine::program::Program;
use mgtp_engine::proof::{Derivation, StepBasis};
use mgtp_engine::source::Location;
use mgtp_engine::task::{AggregateValue, Attempt, Basis, Conflict, ConflictInstance, Inference};
use rustc_hash::FxHashSet;

/// Deeper premises are not indented further, so that the text grows in step with the derivation.
const MAX_INDENT: usize = 30;
const MAX_REFUTATION: usize = 20_000;
/// So many tuples of an aggregate are named on its line.
const MAX_ELEMENTS: usize = 8;

/// What a line says of its text.
pub enum Reason {
    Fact,
    /// Its premises are shown only where it first stands.
    Repeat,
    Absent,
    /// The instance that derives it.
    Rule(String),
    /// The instance that allows it.
    Chosen(String),
    /// The rest of a sentence, such as "is external".
    Sentence(String),
    /// The literal that stops this instance.
    FailsAt(String),
    /// The text says it all.
    None,
}

/// One line of a tree in preorder.
pub struct Step {
    pub depth: usize,
    pub text: String,
    pub reason: Reason,
    pub location: Option<Location>,
}

impl Step {
    pub fn remark(depth: usize, text: impl Into<String>) -> Self {
        Self { depth, text: text.into(), reason: Reason::None, location: None }
    }
}

pub fn indent(depth: usize) -> String {
    "  ".repeat(depth.min(MAX_INDENT))
}

enum Pending<'a> {
    Atom(usize),
    Aggregate(&'a AggregateValue),
}

/// Each atom, and then its premises.
pub fn derivation(inferences: &[Inference], depth: usize) -> Vec<Step> {
    let (mut is_shown, mut steps) = (vec![false; inferences.len()], Vec::new());
    let mut pending = Vec::from_iter(inferences.first().map(|_| (Pending::Atom(0), depth)));
    while let Some((next, depth)) = pending.pop() {
        let below = |&premise: &usize| (Pending::Atom(premise), depth + 1);
        let at = match next {
            Pending::Atom(at) => at,
            Pending::Aggregate(found) => {
                let (text, reason) = (found.aggregate.clone(), Reason::Sentence(value(found)));
                steps.push(Step { depth, text, reason, location: None });
                pending.extend(found.premises.iter().rev().map(below));
                continue;
            }
        };
        let (inference, is_repeat) = (&inferences[at], std::mem::replace(&mut is_shown[at], true));
        let reason = if is_repeat { Reason::Repeat } else { reason(inference) };
        let (text, location) = (inference.atom.clone(), inference.location.clone());
        steps.push(Step { depth, text, reason, location });
        if !is_repeat {
            steps.extend(inference.absent.iter().map(|atom| Step {
                reason: Reason::Absent,
                ..Step::remark(depth + 1, format!("not {atom}"))
            }));
            let aggregates = inference.aggregates.iter();
            let counted = FxHashSet::from_iter(aggregates.clone().flat_map(|it| &it.premises));
            pending.extend(aggregates.rev().map(|it| (Pending::Aggregate(it), depth + 1)));
            let plain = inference.premises.iter().filter(|premise| !counted.contains(premise));
            pending.extend(plain.rev().map(below));
        }
    }
    steps
}

fn reason(inference: &Inference) -> Reason {
    let Inference { atom, instance, .. } = inference;
    match (inference.basis, instance.strip_prefix(atom)) {
        (Some(Basis::Chosen), _) => Reason::Chosen(instance.clone()),
        (Some(Basis::External), _) => Reason::Sentence("is external".into()),
        (Some(Basis::BuiltIn), _) => Reason::Sentence("succeeds".into()),
        (_, Some("")) => Reason::Fact,
        (_, Some(rest)) if rest.starts_with(" is ") => Reason::Sentence(rest[1..].into()),
        _ => Reason::Rule(instance.clone()),
    }
}

fn value(found: &AggregateValue) -> String {
    let Some(value) = &found.value else { return "holds in every model".into() };
    let mut text = format!("has the value {value}");
    for (at, element) in found.elements.iter().take(MAX_ELEMENTS).enumerate() {
        text += if at == 0 { ", from " } else { "; " };
        text += element;
    }
    if found.elements.len() > MAX_ELEMENTS {
        text += &format!(" and {} more", found.elements.len() - MAX_ELEMENTS);
    }
    text
}

/// Each clause, and then those that it follows from. The empty clause comes first.
pub fn refutation(derivation: &Derivation, program: &Program) -> Vec<Step> {
    let (mut is_shown, mut steps) = (vec![false; derivation.steps.len()], Vec::new());
    let mut pending = Vec::from_iter(derivation.steps.len().checked_sub(1).map(|last| (last, 0)));
    while let Some((at, depth)) = pending.pop() {
        if steps.len() == MAX_REFUTATION {
            steps.push(Step::remark(
                0,
                "The rest is left out: `mgtp prove --tstp` prints all steps.",
            ));
            break;
        }
        let (step, is_repeat) = (&derivation.steps[at], std::mem::replace(&mut is_shown[at], true));
        let (reason, span) = match &step.basis {
            StepBasis::Input(Some(span)) => {
                (Reason::Sentence("from this formula".into()), Some(*span))
            }
            StepBasis::Input(None) => (Reason::Sentence("an axiom of equality".into()), None),
            _ if is_repeat => (Reason::Repeat, None),
            StepBasis::Inference(rule, _) => {
                pending.extend(step.parents().into_iter().rev().map(|parent| (parent, depth + 1)));
                (Reason::Rule((*rule).into()), None)
            }
            _ => (Reason::Sentence("the definition of a case".into()), None),
        };
        let location = span.map(|span| program.sources.location(span));
        steps.push(Step { depth, text: step.clause(), reason, location });
    }
    steps
}

/// Each instance, and below it why its literal is false.
pub fn attempts(attempts: &[Attempt]) -> Vec<Step> {
    let mut steps = Vec::new();
    for Attempt { depth, location, instance, blocked_by, note, because, .. } in attempts {
        let reason = blocked_by.clone().map_or(Reason::None, Reason::FailsAt);
        let (text, location) = (instance.clone(), location.clone());
        steps.push(Step { depth: *depth, text, reason, location });
        steps.extend(note.iter().map(|note| Step::remark(depth + 1, note)));
        steps.extend(derivation(because, depth + 1));
    }
    steps
}

/// `model` words the model that the repair with this number allows.
pub fn conflict(found: &Conflict, model: impl Fn(usize) -> String) -> Vec<Step> {
    let kind =
        if found.is_minimal { "with no instance to spare" } else { "perhaps with some to spare" };
    let mut steps = vec![Step::remark(0, format!("Conflict, {kind}:"))];
    steps.extend(found.instances.iter().map(instance));
    for (is_direct, heading) in [(true, "Its facts:"), (false, "Facts that its rules use:")] {
        let mut facts = Vec::from_iter(found.facts.iter().filter(|fact| fact.direct == is_direct));
        facts.sort_by_key(|fact| (fact.location.span, fact.atom.len(), &fact.atom));
        if !facts.is_empty() {
            steps.push(Step::remark(0, heading));
        }
        steps.extend(facts.into_iter().map(|fact| Step {
            reason: Reason::Fact,
            location: Some(fact.location.clone()),
            ..Step::remark(1, &fact.atom)
        }));
    }
    for (at, repair) in found.repairs.iter().enumerate() {
        steps.push(Step::remark(0, format!("Repair {}, without:", at + 1)));
        steps.extend(repair.iter().map(instance));
        steps.push(Step::remark(1, model(at)));
    }
    steps.extend(found.cut_short.iter().map(|part| Step::remark(0, format!("Cut short: {part}"))));
    steps
}

fn instance(found: &ConflictInstance) -> Step {
    let part = if found.bounds { "the bounds of " } else { "" };
    let text = format!("{part}{}", found.instance);
    Step { location: Some(found.location.clone()), ..Step::remark(1, text) }
}
