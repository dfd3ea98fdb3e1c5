//! The magic-set clauses of a clause, and the rules that a query runs.

use mgtp_engine::program::Language;
use mgtp_engine::task::{self, Failure};

use super::{MAX_LINES, Markup, Statement, Target};

pub fn magic(target: &Target, out: &mut Markup) -> Option<()> {
    let (program, statement) = (target.file.program(), target.statement?);
    let report = match statement {
        Statement::Clause(_) | Statement::Formula(_) if program.language != Language::Prolog => {
            task::magic_of_clause(program, statement.span(), &target.budget())
        }
        Statement::Query(query) => task::query_rules(program, query, &target.budget()),
        _ => return None,
    };
    let report = match report {
        Ok(report) => report,
        // Said on every name of such a program, it would only be noise.
        Err(Failure::Inapplicable(reason))
            if out.is_empty() && program.language != Language::Prolog =>
        {
            out.heading("No magic sets");
            out.text(reason);
            return Some(());
        }
        Err(_) => return None,
    };
    if !report.clauses.is_empty() || report.reason.is_some() {
        let is_query = matches!(statement, Statement::Query(_));
        out.heading(if is_query { "Adorned magic rules" } else { "Magic-set clauses" });
        out.code(Language::Mgtp, report.clauses.iter().map(|clause| &clause.text), MAX_LINES);
    }
    out.text(format!("The transformation was cut short ({}).", report.reason?));
    Some(())
}
