//! Magic sets and relevant literals, in full.

use mgtp_engine::budget::Budget;
use mgtp_engine::source::{Location, Span};
use mgtp_engine::task::{self, MagicOptions, RelevantOptions};
use serde_json::json;

use super::{Action, Arguments, Fault, File, Line, Misuse, Outcome, Task, query};
use crate::ide::wording::count;
use crate::project;

pub fn magic(file: &File, arguments: &Arguments, budget: &Budget) -> Result<Outcome, Fault> {
    let mut options = MagicOptions::default();
    options.adorn = arguments.adorn;
    let is_of_query = arguments.goal.is_some() || arguments.query.or(arguments.offset).is_some();
    let report = match arguments.format.as_deref() {
        None | Some("clingo") if is_of_query => query::rules(file, arguments, budget)?,
        None => task::magic(file.program(), &options, budget)?,
        Some("clingo") => task::magic_in_clingo(file.program(), None, budget)?,
        Some(other) => return Err(Misuse::unknown(other, "format", ["clingo"].into_iter()).into()),
    };
    let summary = count(report.clauses.len(), "magic-set clause");
    let mut outcome =
        Outcome::unless_cut(project::json::report(&report), summary, report.reason.as_deref());
    (outcome.is_program, outcome.language) = (true, report.language);
    let place = |it: &Location| file.unit.place(it.span);
    let lines =
        report.clauses.iter().map(|it| Line::new(&it.text, it.location.as_ref().map(place)));
    outcome.lines = lines.collect();
    if report.can_be_adorned && task::supports(file.program(), task::Task::AdornedMagic).is_ok() {
        outcome.actions.push(Action::new("Adorn", Task::Magic).with(json!({"adorn": true})));
    }
    Ok(outcome)
}

pub fn relevant(file: &File, arguments: &Arguments, budget: &Budget) -> Result<Outcome, Fault> {
    let mut options = RelevantOptions::default();
    options.extended = arguments.extended;
    let is_here =
        |goal: &Span| arguments.offset.is_some_and(|offset| goal.touches(file.id, offset));
    options.of = task::goals(file.program()).filter(is_here).max();
    let report = task::relevant(file.program(), &options, budget)?;
    let summary = count(report.literals.len(), "relevant literal");
    let json = project::json::report(&report);
    let mut outcome = Outcome::unless_cut(json, summary, report.reason.as_deref());
    outcome.lines.push(Line::plain("Literals:"));
    outcome.lines.extend(report.literals.iter().map(|literal| Line::plain(format!("  {literal}"))));
    outcome.lines.push(Line::plain("Clause instances:"));
    for clause in &report.clauses {
        let place = file.unit.place(clause.location.span);
        outcome.lines.push(Line::at(format!("  {}", clause.instance), place));
    }
    Ok(outcome)
}
