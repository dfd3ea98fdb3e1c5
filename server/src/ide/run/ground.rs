//! The ground rules of one statement, or the whole ground program.

use mgtp_engine::budget::Budget;
use mgtp_engine::program::Language;
use mgtp_engine::source::Span;
use mgtp_engine::task::{self, Failure, GroundOptions};

use super::outcome::Room;
use super::{Arguments, Fault, File, Line, Outcome};
use crate::ide::wording::count;
use crate::project;

/// The statement at `offset`, if it is of a kind that has ground rules.
pub fn rule_at(file: &File, offset: usize) -> Option<Span> {
    let span = file.statement_at(offset)?.span;
    task::has_rules_within(file.program(), span).then_some(span)
}

pub fn ground(file: &File, arguments: &Arguments, budget: &Budget) -> Result<Outcome, Fault> {
    let mut options = GroundOptions::default();
    if let Some(offset) = arguments.offset {
        let elsewhere = || Failure::Inapplicable("there is no rule or fact here".into());
        options.within = Some(rule_at(file, offset).ok_or_else(elsewhere)?);
    }
    let mut report = task::ground(file.program(), &options, budget)?;
    let place = options.within.map(|span| file.unit.place(span));
    let (mut lines, mut room) = (Vec::new(), Room::default());
    for text in report.text.lines() {
        let line = Line::new(text, place.clone());
        if room.take([&line.text]).is_break() {
            break;
        }
        lines.push(line);
    }
    // The lines are marked as cut short. The text is for programs, which might not look.
    if let Some(reason) = room.reason() {
        (report.text, report.reason) = (String::new(), Some(reason));
    }
    let rules = lines.iter().filter(|line| !line.text.starts_with('%')).count();
    let (json, summary) = (project::json::report(&report), count(rules, "ground statement"));
    let mut outcome = Outcome::unless_cut(json, summary, report.reason.as_deref());
    outcome.lines = lines;
    outcome.is_program = true;
    // One statement of an MGTP program keeps the terms that clingo lacks.
    outcome.language = if place.is_some() { file.program().language } else { Language::Asp };
    outcome.add_notes(file, &report.notes);
    Ok(outcome)
}
