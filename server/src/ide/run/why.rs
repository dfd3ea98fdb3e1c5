//! Why an atom holds, why it does not, and why there is no model.

use mgtp_engine::budget::Budget;
use mgtp_engine::read;
use mgtp_engine::source::Span;
use mgtp_engine::task::{self, Conflict, ConflictOptions, ProveOptions, Status, Strategy};
use mgtp_engine::task::{WhyNotReport, WhyOptions, WhyReport};
use serde_json::json;

use super::outcome::Step;
use super::query::{Chosen, fault};
use super::{Action, Arguments, Fault, File, Line, Misuse, Outcome, Task, models};
use crate::ide::commands::ground_atom;
use crate::ide::verdict::Verdict;
use crate::ide::wording::{clip, count};
use crate::project;
use crate::project::derivation::{self, Reason};

fn options(arguments: &Arguments) -> WhyOptions {
    let mut options = WhyOptions::default();
    options.model.clone_from(&arguments.model);
    (options.nth, options.definite) = (arguments.nth, arguments.definite);
    options.strategy =
        arguments.strategy.as_deref().and_then(Strategy::from_name).unwrap_or_default();
    options
}

pub fn why(file: &File, arguments: &Arguments, budget: &Budget) -> Result<Outcome, Fault> {
    let atom = arguments.atom.clone().or_else(|| ground_atom(file, arguments.offset?));
    let atom = atom
        .ok_or_else(|| Misuse("give an atom, or a position on one that has no variables".into()))?;
    let report = task::why_with(file.program(), &atom, &options(arguments), budget)?;
    let mut outcome = derivation(file, &report);
    if report.holds == Some(false) {
        let question = json!({"atom": atom, "model": arguments.model, "nth": arguments.nth});
        outcome.actions.push(Action::new("Why not?", Task::WhyNot).with(question));
    }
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
    show(file, derivation::derivation(&report.derivation, 0), &mut outcome);
    outcome
}

/// What `mgtp.whyNot` is asked about.
pub enum Missing {
    Atom(String),
    /// The constraint that does not rule out the model.
    Violation(Span),
    Answer,
}

pub fn missing(file: &File, arguments: &Arguments) -> Missing {
    let here = arguments.offset.map(|offset| Span::new(file.id, offset..offset));
    let constraint = here.and_then(|here| task::constraint_within(file.program(), here));
    let atom = arguments.offset.and_then(|offset| ground_atom(file, offset));
    let means_constraint = arguments.constraint || arguments.model.is_some() || atom.is_none();
    match (&arguments.atom, constraint, atom) {
        (Some(atom), ..) => Missing::Atom(atom.clone()),
        _ if arguments.goal.is_some() || arguments.query.is_some() => Missing::Answer,
        (_, Some(constraint), _) if means_constraint => Missing::Violation(constraint),
        (.., Some(atom)) => Missing::Atom(atom),
        _ => Missing::Answer,
    }
}

pub fn why_not(file: &File, arguments: &Arguments, budget: &Budget) -> Result<Outcome, Fault> {
    let (program, asked) = (file.program(), missing(file, arguments));
    let report = match &asked {
        Missing::Atom(atom) => task::why_not(program, atom, &options(arguments), budget)?,
        Missing::Violation(span) => {
            task::why_not_violated(program, *span, &options(arguments), budget)?
        }
        Missing::Answer => {
            let chosen = Chosen::new(file, arguments)?;
            task::why_no_answer(&chosen.program, chosen.first(), budget)
                .map_err(|it| fault(it, file))?
        }
    };
    let summary = summary(&asked, &report, arguments.model.is_some());
    let mut outcome =
        Outcome::unless_cut(project::json::report(&report), summary, report.reason.as_deref());
    let mut steps =
        Vec::from_iter(report.note.iter().map(|note| derivation::Step::remark(0, note)));
    if let Some(conflict) = &report.conflict {
        steps.extend(conflict_steps(conflict));
        if !report.attempts.is_empty() {
            let which = if arguments.model.is_some() { "this" } else { "the first" };
            steps.push(derivation::Step::remark(0, format!("In {which} model:")));
        }
    }
    let below = usize::from(report.conflict.is_some());
    let attempts = derivation::attempts(&report.attempts).into_iter();
    steps.extend(attempts.map(|step| derivation::Step { depth: step.depth + below, ..step }));
    show(file, steps, &mut outcome);
    if let Some(atoms) = report.model {
        outcome.lines.push(Line::plain("A model with it:"));
        outcome.lines.extend(atoms.iter().map(|atom| Line::plain(format!("  {atom}"))));
        outcome.models = Some(vec![models::view(file, atoms, json!({}))]);
    }
    if let (Missing::Atom(atom), Some(true)) = (&asked, report.holds) {
        outcome
            .actions
            .push(Action::new("Why does it hold?", Task::Why).with(json!({"atom": atom})));
    }
    Ok(outcome)
}

fn summary(asked: &Missing, report: &WhyNotReport, is_named: bool) -> String {
    let text = clip(&report.atom, 80);
    match (asked, report.holds) {
        (_, None) => "Unknown".into(),
        (Missing::Violation(_), _) if is_named => format!("This model passes {text}"),
        (Missing::Violation(_), _) => format!("The first model passes {text}"),
        (Missing::Answer, Some(true)) => format!("{text} has an answer"),
        (Missing::Answer, Some(false)) => format!("{text} has no answer"),
        (_, Some(true)) if is_named && report.model.is_some() => {
            format!("Another model has {text}")
        }
        (_, Some(true)) => format!("{text} holds in some model"),
        (_, Some(false)) => format!("No model has {text}"),
    }
}

pub fn conflict(file: &File, budget: &Budget) -> Result<Outcome, Fault> {
    let program = file.program();
    let decided = task::prove(program, &ProveOptions::default(), budget)?;
    let mut json = project::json::report(&decided);
    if decided.status != Status::Unsatisfiable {
        let summary =
            if decided.reason.is_some() { "Unknown" } else { "Satisfiable: there is no conflict" };
        return Ok(Outcome::unless_cut(json, summary.into(), decided.reason.as_deref()));
    }
    let mut options = ConflictOptions::default();
    options.repairs = true;
    let found = task::conflict(program, &options, budget)?;
    project::json::add_conflict(&mut json, &found);
    let found = match found {
        Ok(found) => found,
        Err(reason) => return Ok(Outcome::unless_cut(json, "Unsatisfiable".into(), Some(&reason))),
    };
    file.unit.results.lock().proved = Some(Verdict::of(&decided).marked(&found));
    let summary = format!(
        "Unsatisfiable · a conflict of {} · {}",
        count(found.instances.len(), "instance"),
        count(found.repairs.len(), "repair")
    );
    let mut outcome = Outcome::unless_cut(json, summary, found.cut_short.first().map(|it| &**it));
    show(file, conflict_steps(&found), &mut outcome);
    // They are no models of the program, so nothing can be derived in them.
    let view = |atoms| super::Model { explainable: false, ..models::view(file, atoms, json!({})) };
    outcome.models = Some(found.repair_models.into_iter().map(view).collect());
    Ok(outcome)
}

fn conflict_steps(conflict: &Conflict) -> Vec<derivation::Step> {
    let size = |at: usize| count(conflict.repair_models[at].len(), "atom");
    derivation::conflict(conflict, |at| format!("This allows model {}, of {}", at + 1, size(at)))
}

pub fn show(file: &File, steps: Vec<derivation::Step>, outcome: &mut Outcome) {
    let is_written = |span: &Span| file.program().sources.iter().any(|(id, _)| id == span.file);
    let shape = |derivation::Step { depth, text, reason, location }| {
        let reason = match reason {
            Reason::Fact => "fact".into(),
            Reason::Repeat => "see above".into(),
            Reason::Absent => "assumed absent".into(),
            Reason::Rule(instance) => instance,
            Reason::Chosen(instance) => format!("chosen by {instance}"),
            Reason::Sentence(rest) => rest,
            Reason::FailsAt(literal) => format!("fails at {literal}"),
            Reason::None => String::new(),
        };
        let span = location.map(|location| location.span).filter(is_written);
        Step { depth, text, reason, place: span.map(|span| file.unit.place(span)) }
    };
    let steps = Vec::from_iter(steps.into_iter().map(shape));
    outcome.lines.extend(steps.iter().map(|Step { depth, text, reason, place }| {
        let reason = if reason.is_empty() { String::new() } else { format!("  ({reason})") };
        Line::new(format!("{}{text}{reason}", derivation::indent(*depth)), place.clone())
    }));
    outcome.derivation = Some(steps);
}
