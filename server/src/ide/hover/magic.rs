//! The magic-set clauses of a clause, and the rules that a query runs.

use mgtp_engine::program::Language;
use mgtp_engine::task;
use serde_json::json;

use super::{Markup, Statement, Target};
use crate::ide::markup::Link;
use crate::ide::run::{Action, Task};

pub fn magic(target: &Target, out: &mut Markup) -> Option<()> {
    let (program, statement) = (target.file.program(), target.statement?);
    if program.language == Language::Prolog {
        return None;
    }
    let report = task::magic_of_line(program, statement.span(), &target.budget()).ok()?;
    if report.clauses.is_empty() && report.reason.is_none() {
        return None;
    }
    let (heading, action) = match statement {
        Statement::Query(_) => {
            ("Adorned magic rules", Action::new("Show its magic rules", Task::Magic))
        }
        _ if report.language == Language::Asp => {
            let action = Action::new("Show the magic sets in clingo's language", Task::Magic);
            ("Magic-set rules", action.with(json!({"format": "clingo"})))
        }
        _ => ("Magic-set clauses", Action::new("Show the magic sets", Task::Magic)),
    };
    let shown = report.clauses.len().min(target.lines());
    out.counted_heading(heading, shown, report.clauses.len());
    out.code(
        report.language,
        report.clauses[..shown].iter().map(|clause| &clause.text),
        usize::MAX,
    );
    if let Some(reason) = &report.reason {
        out.text(format!("The transformation was cut short ({reason})."));
    }
    let offset = matches!(statement, Statement::Query(_)).then_some(target.offset);
    out.link(Link { label: "All magic sets", action, offset });
    Some(())
}
