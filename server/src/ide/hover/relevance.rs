//! On a goal, the relevant literals. On another clause, whether it is relevant, and for what.

use mgtp_engine::program::Language;
use mgtp_engine::source::Span;
use mgtp_engine::task::{self, Failure, Relevance, RelevantOptions, RelevantReport};

use super::{MAX_LINES, Markup, Statement, Target};
use crate::ide::wording::list;

pub fn relevance(target: &Target, out: &mut Markup) -> Option<()> {
    let program = target.file.program();
    let is_goal = match target.statement? {
        _ if program.language == Language::Prolog => return None,
        Statement::Clause(clause) => clause.is_negative(),
        Statement::Formula(named) => named.is_conjecture,
        _ => return None,
    };
    let has_goals = program.clauses.iter().any(|clause| clause.is_negative());
    let mut options = RelevantOptions::default();
    options.for_editing = true;
    let report = match task::relevant(program, &options, &target.budget()) {
        Ok(report) => report,
        Err(Failure::Inapplicable(reason)) if is_goal => {
            out.heading("No relevant literals");
            out.text(reason);
            return Some(());
        }
        Err(_) => return None,
    };
    let span = target.statement?.span();
    if is_goal {
        literals(&report, span, out);
    } else if !has_goals && report.literals.len() <= 1 {
        out.text("The program has no goal clause, so nothing is relevant to a refutation.");
    } else {
        instances(&report, span, out);
    }
    if let Some(literal) = &report.infinite_sld {
        out.text(format!("The SLD tree of `{literal}` is infinite."));
    }
    if report.by_magic_sets {
        out.text("Magic sets found the literals instead, and left out instances of others.");
    }
    if !report.exhausted {
        let reason = report.reason.as_deref().unwrap_or("limit");
        out.text(format!(
            "The search for relevant literals was cut short ({reason}): there may be more."
        ));
    }
    Some(())
}

fn literals(report: &RelevantReport, goal: Span, out: &mut Markup) {
    let (own, others) = report.literals_from(goal);
    out.heading(format!("Relevant literals ({})", own.len() + others.len()));
    out.code(Language::Mgtp, &own, MAX_LINES);
    if !others.is_empty() {
        out.text("From the other goals:");
        out.code(Language::Mgtp, &others, MAX_LINES);
    }
    let later = report.later();
    if !later.is_empty() {
        let names = list(later.iter().map(|predicate| format!("`{predicate}`")), ", ", 10);
        out.text(format!("As a branch gains atoms, these can become relevant too: {names}."));
    }
}

fn instances(report: &RelevantReport, clause: Span, out: &mut Markup) {
    match report.clause_relevance(clause) {
        Relevance::Now => {
            out.heading("Relevant, for these instances");
            out.code(Language::Mgtp, report.instances(clause), MAX_LINES);
        }
        Relevance::Later if !report.exhausted => out.heading("Not shown to be relevant yet"),
        Relevance::Later => {
            out.heading("Not relevant at the start");
            out.text("It can become relevant later, as a branch gains atoms.");
        }
        Relevance::Condition => {
            out.heading("Needed by a condition");
            out.text("A condition uses it, so it is settled before any split.");
        }
        _ => {
            out.heading("Not relevant");
            out.text("No goal clause depends on it.");
        }
    }
}
