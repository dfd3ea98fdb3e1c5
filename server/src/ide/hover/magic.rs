//! The magic-set clauses of a clause, and the rules that a query runs.

use mgtp_engine::symbols::StatementKind;
use mgtp_engine::task;
use serde_json::json;

use super::{Markup, Target};
use crate::ide::markup::Link;
use crate::ide::run::{Action, Task};

pub fn magic(target: &Target, out: &mut Markup) -> Option<()> {
    let (program, statement) = (target.file.program(), target.statement?);
    if target.file.dialect().is_top_down {
        return None;
    }
    let report = task::magic_of_line(program, statement.span, &target.budget()).ok()?;
    if report.clauses.is_empty() && report.reason.is_none() {
        return None;
    }
    let (heading, action) = match statement.kind {
        StatementKind::Query => {
            ("Adorned magic rules", Action::new("Show its magic rules", Task::Magic))
        }
        _ if target.file.dialect().is_answer_set => {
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
    let offset = (statement.kind == StatementKind::Query).then_some(target.offset);
    out.link(Link { label: "All magic sets", action, offset });
    Some(())
}
