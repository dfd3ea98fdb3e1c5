//! How an atom of a model was derived.

use mgtp_engine::budget::Budget;
use mgtp_engine::read;
use mgtp_engine::task::{self, Strategy, WhyOptions, WhyReport};

use super::outcome::Step;
use super::{Arguments, Fault, File, Line, Misuse, Outcome};
use crate::ide::commands::ground_atom;
use crate::ide::wording::{clip, count};
use crate::project;
use crate::project::derivation::{Visit, indent, preorder};

pub fn why(file: &File, arguments: &Arguments, budget: &Budget) -> Result<Outcome, Fault> {
    let atom = arguments.atom.clone().or_else(|| ground_atom(file, arguments.offset?));
    let atom = atom
        .ok_or_else(|| Misuse("give an atom, or a position on one that has no variables".into()))?;
    let mut options = WhyOptions::default();
    options.model.clone_from(&arguments.model);
    (options.nth, options.definite) = (arguments.nth, arguments.definite);
    options.strategy =
        arguments.strategy.as_deref().and_then(Strategy::from_name).unwrap_or_default();
    let report = task::why_with(file.program(), &atom, &options, budget)?;
    let mut outcome = derivation(file, &report);
    add_warnings(file, &atom, budget, &mut outcome);
    Ok(outcome)
}

/// Those that the atom would get as a query.
fn add_warnings(file: &File, atom: &str, budget: &Budget, outcome: &mut Outcome) {
    let mut program = file.program().clone();
    read::goal(&mut program, atom);
    let queries = Vec::from_iter(&program.queries);
    for warning in file.unit.project.run_warnings(&program, &queries, budget) {
        let is_in_atom = queries.iter().any(|query| query.span.covers(warning.span));
        let place = (!is_in_atom).then(|| file.unit.place(warning.span));
        outcome.notes.push(Line::new(&warning.message, place));
    }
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
        let indent = indent(step.depth);
        Line::new(format!("{indent}{}  ({})", step.text, step.reason), step.place.clone())
    };
    outcome.lines = steps.iter().map(line).collect();
    outcome.derivation = Some(steps);
    outcome
}

fn steps(file: &File, report: &WhyReport) -> Vec<Step> {
    let mut steps = Vec::new();
    for Visit { inference, depth, is_repeat } in preorder(&report.derivation) {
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
        }
    }
    steps
}
