//! `syntax`: a range `A..B` where it has no meaning.

use super::wording::quote;
use crate::diagnostic::{Code, Diagnostic};
use crate::program::{Language, Literal, LiteralKind, Program, Term, TermKind};
use crate::term::Comparison;

pub(super) fn misplaced_range(program: &Program) -> Vec<Diagnostic> {
    if program.language != Language::Mgtp {
        return Vec::new();
    }
    let mut finder = Finder { program, reports: Vec::new() };
    for clause in program.clauses.iter().chain(&program.abducibles) {
        if clause.single_head().is_none() {
            let terms = clause.head_atoms().flat_map(|atom| &atom.arguments);
            terms.for_each(|term| finder.forbid(term, Place::Consequent));
        }
        clause.body.iter().chain(clause.conditions()).for_each(|literal| finder.literal(literal));
    }
    program.queries.iter().flat_map(|query| &query.body).for_each(|each| finder.literal(each));
    finder.reports
}

#[derive(Clone, Copy)]
enum Place {
    Consequent,
    Antecedent,
}

struct Finder<'a> {
    program: &'a Program,
    reports: Vec<Diagnostic>,
}

impl Finder<'_> {
    fn literal(&mut self, literal: &Literal) {
        let mut is_allowed = matches!(literal.kind, LiteralKind::Compare(Comparison::Equal, _));
        for term in literal.terms().iter().rev() {
            if is_allowed && matches!(term.kind, TermKind::Range(_)) {
                is_allowed = false;
                term.children().for_each(|end| self.forbid(end, Place::Antecedent));
            } else {
                self.forbid(term, Place::Antecedent);
            }
        }
    }

    fn forbid(&mut self, term: &Term, place: Place) {
        if !matches!(term.kind, TermKind::Range(_)) {
            return term.children().for_each(|child| self.forbid(child, place));
        }
        let range = quote(self.program, term.span);
        let help = match place {
            Place::Consequent => format!(
                "put a variable here, and add the condition `: N = {range}` for one disjunct a \
                 value, or `N = {range}` to the antecedent for one clause a value"
            ),
            Place::Antecedent => format!("put a variable here, and add `N = {range}` beside it"),
        };
        let message = format!("the range `{range}` cannot stand here");
        let report = Diagnostic::new(Code::Syntax, term.span, message)
            .with_label("only in a fact, in a single consequent atom, or as one side of `=`");
        self.reports.push(report.with_help(help));
    }
}
