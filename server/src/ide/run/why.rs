//! How an atom of a model was derived.

use mgtp_engine::budget::Budget;
use mgtp_engine::task::{self, WhyReport};

use super::outcome::Step;
use super::{Arguments, Fault, File, Line, Misuse, Outcome};
use crate::ide::commands::ground_atom;
use crate::ide::wording::{clip, count};
use crate::project;

/// Deeper premises are not indented further, so that the text grows in step with the derivation.
const MAX_INDENT: usize = 30;

pub fn why(file: &File, arguments: &Arguments, budget: &Budget) -> Result<Outcome, Fault> {
    let atom = arguments.atom.clone().or_else(|| ground_atom(file, arguments.offset?));
    let atom = atom
        .ok_or_else(|| Misuse("give an atom, or a position on one that has no variables".into()))?;
    let report = task::why(file.program(), &atom, arguments.model.as_deref(), budget)?;
    Ok(derivation(file, &report))
}

pub fn derivation(file: &File, report: &WhyReport) -> Outcome {
    let atom = clip(&report.atom, 80);
    let summary = match report.holds {
        Some(true) => format!("{atom} holds · {}", count(report.derivation.len(), "step")),
        Some(false) => format!("{atom} does not hold"),
        None => "Unknown".into(),
    };
    let mut outcome =
        Outcome::unless_cut(project::json::report(report), summary, report.reason.as_deref());
    let steps = steps(file, report);
    let line = |step: &Step| {
        let indent = "  ".repeat(step.depth.min(MAX_INDENT));
        Line::new(format!("{indent}{}  ({})", step.text, step.reason), step.place.clone())
    };
    outcome.lines = steps.iter().map(line).collect();
    outcome.derivation = Some(steps);
    outcome
}

/// An atom's premises are shown only where it first stands.
fn steps(file: &File, report: &WhyReport) -> Vec<Step> {
    let mut is_shown = vec![false; report.derivation.len()];
    let mut pending = Vec::from_iter(report.derivation.first().map(|_| (0, 0)));
    let mut steps = Vec::new();
    while let Some((at, depth)) = pending.pop() {
        let inference = &report.derivation[at];
        let is_repeat = std::mem::replace(&mut is_shown[at], true);
        let reason = match &inference.instance {
            _ if is_repeat => "see above",
            instance if *instance == inference.atom => "fact",
            instance => instance,
        };
        let place = inference.location.as_ref().map(|it| file.unit.place(it.span));
        steps.push(Step { depth, text: inference.atom.clone(), reason: reason.into(), place });
        if !is_repeat {
            steps.extend(inference.absent.iter().map(|atom| {
                let (text, reason) = (format!("not {atom}"), "assumed absent".into());
                Step { depth: depth + 1, text, reason, place: None }
            }));
            pending.extend(inference.premises.iter().rev().map(|&premise| (premise, depth + 1)));
        }
    }
    steps
}
