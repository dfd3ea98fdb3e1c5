//! Runs a query with no list of its answers: they go to a file as they are found, or are only counted.

use std::io;
use std::ops::ControlFlow;
use std::path::Path;

use mgtp_engine::budget::Budget;
use mgtp_engine::task::{self, Answer, Failure, QueryOptions, QueryReport};
use serde_json::json;

use super::query::{Chosen, extent, fault, options};
use super::{Arguments, Fault, File, Line, Misuse, Outcome};
use crate::ide::identity;
use crate::ide::verdict::Tone;
use crate::project::answer_table::{AnswerTable, LOST_RESIDUALS, separator_of};
use crate::project::{self, atomic};

pub fn without_listing(
    file: &File,
    arguments: &Arguments,
    budget: &Budget,
) -> Result<Outcome, Fault> {
    let (chosen, mut options) = (Chosen::new(file, arguments)?, options(arguments)?);
    if !chosen.is_one() {
        return Err(Failure::Inapplicable(
            "this takes one query: ask at one, or give a goal".into(),
        )
        .into());
    }
    options.limit = arguments.limit.filter(|&limit| limit > 0);
    let mut notes = Vec::new();
    let (report, place) = match (&arguments.format, &arguments.output) {
        (Some(format), Some(path)) => {
            let unknown =
                || Misuse::unknown(format, "format of answers", ["csv", "tsv"].into_iter());
            let separator = separator_of(format).ok_or_else(unknown)?;
            if file.unit.paths().any(|source| source == identity(path)) {
                return Err(cannot_save(path, "the program reads it").into());
            }
            let saved = save(&chosen, &options, path, (separator, arguments.raw), budget);
            let (report, has_lost_residuals) = saved.map_err(|failure| fault(failure, file))?;
            notes.extend(has_lost_residuals.then(|| Line::plain(LOST_RESIDUALS)));
            (report, format!(" · saved in {}", path.display()))
        }
        _ => {
            let ignore = &mut |_| ControlFlow::Continue(());
            let report = task::query(&chosen.program, chosen.first(), &options, budget, ignore);
            (report.map_err(|failure| fault(failure, file))?, String::new())
        }
    };
    let mut object = project::json::report(&report);
    (object["answers"], object["count"]) = (json!([]), report.count.into());
    let summary = extent(&report) + &place;
    let mut outcome =
        Outcome::unless_cut(json!({"queries": [object]}), summary, report.reason.as_deref());
    if let Some(path) = &arguments.output {
        outcome.json["output"] = path.to_string_lossy().into();
    }
    if report.exhausted {
        outcome.tone = Tone::Success;
    }
    outcome.lines = vec![Line::plain(format!("?- {}.", report.goal))];
    outcome.notes = notes;
    outcome.add_notes(file, &report.notes);
    chosen.add_warnings(file, &mut outcome, budget);
    Ok(outcome)
}

fn cannot_save(path: &Path, reason: impl std::fmt::Display) -> Failure {
    Failure::Inapplicable(format!("cannot save the answers in `{}`: {reason}", path.display()))
}

/// Also says whether an answer has lost constraints. A run that fails, or that is cancelled, leaves
/// the file as it was.
fn save(
    chosen: &Chosen,
    options: &QueryOptions,
    path: &Path,
    (separator, is_raw): (u8, bool),
    budget: &Budget,
) -> Result<(QueryReport, bool), Failure> {
    let (program, query) = (&*chosen.program, chosen.first());
    let mut outcome = None;
    let written = atomic::write(path, |out| {
        let (mut table, mut added) =
            (AnswerTable::new(out, separator, is_raw, program, query), Ok(()));
        let report = task::query(program, query, options, budget, &mut |answer: Answer| {
            added = table.add(&answer);
            if added.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        let is_lost = report.is_err() || budget.handle().is_cancelled();
        outcome = Some(report.map(|report| (report, table.has_lost_residuals)));
        added?;
        if is_lost { Err(io::Error::other("the run was stopped")) } else { table.flush() }
    });
    match (outcome, written) {
        (Some(Err(failure)), _) => Err(failure),
        (_, Err(error)) => Err(cannot_save(path, error)),
        (Some(saved), Ok(())) => saved,
        (None, Ok(())) => unreachable!("a file is written only after its content is asked for"),
    }
}
