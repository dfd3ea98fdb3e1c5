//! `arithmetic`: operations that have no value, and results that wrap at 32 bits.

use super::places::{Zeros, is_tested, source};
use crate::analysis::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::program::Program;
use crate::program::asp::{BinaryOperator, Statement, Term, TermKind, UnaryOperator};

const DROPPED: &str = "an instance with an undefined operation is dropped";

/// A divisor's values are looked up only in a statement with a body no longer than this.
const LONGEST_BODY: usize = 200;

pub(super) fn arithmetic(
    program: &Program,
    statement: &Statement,
    zeros: &Zeros,
    reports: &mut Vec<Diagnostic>,
) {
    let mut checker = Checker { program, statement, zeros, reports };
    statement.visit_terms(&mut |term| _ = checker.value(term));
}

struct Checker<'a> {
    program: &'a Program,
    statement: &'a Statement,
    zeros: &'a Zeros,
    reports: &'a mut Vec<Diagnostic>,
}

impl Checker<'_> {
    /// Checks the term, and gives its value if it is arithmetic on written integers.
    fn value(&mut self, term: &Term) -> Option<i32> {
        match &term.kind {
            TermKind::Integer(value) => Some(*value),
            TermKind::Unary(operator, operand) => {
                if *operator != UnaryOperator::Negate {
                    self.expect_number(term, operand);
                }
                Some(operator.apply(self.value(operand)?))
            }
            TermKind::Binary(operator, pair) => {
                pair.iter().for_each(|operand| self.expect_number(term, operand));
                let [left, right] = pair.each_ref().map(|operand| self.value(operand));
                if matches!(operator, BinaryOperator::Divide | BinaryOperator::Modulo) {
                    self.expect_divisor(term, &pair[1], right);
                }
                let (left, right) = (left?, right?);
                let value = operator.apply(left, right)?;
                if operator.wraps(left, right) {
                    let text = quote(self.program, term.span);
                    let message = format!("`{text}` does not fit in 32 bits, and wraps to {value}");
                    let report = note(term, message).with_severity(Severity::Warning);
                    self.reports.push(report.with_label("clingo does the same, and says nothing"));
                }
                Some(value)
            }
            kind => {
                for child in term.children() {
                    if matches!(kind, TermKind::Interval(_)) {
                        self.expect_number(term, child);
                    }
                    self.value(child);
                }
                None
            }
        }
    }

    fn expect_number(&mut self, operation: &Term, operand: &Term) {
        use TermKind::{Function, Infimum, String, Supremum};
        if !matches!(operand.kind, Function(..) | String(_) | Infimum | Supremum) {
            return;
        }
        let [whole, part] = [operation, operand].map(|term| quote(self.program, term.span));
        let message = format!("`{whole}` is undefined, since `{part}` is not a number");
        let mut report = note(operand, message).with_label(DROPPED);
        if let Some(name) = operand.as_constant().filter(|name| **name == part) {
            report = report
                .with_help(format!("give it a value with `#const {name} = …` or `-c {name}=…`"));
        }
        self.reports.push(report);
    }

    fn expect_divisor(&mut self, operation: &Term, divisor: &Term, value: Option<i32>) {
        let text = || quote(self.program, operation.span);
        if value == Some(0) {
            let message = format!("`{}` is undefined, since it divides by zero", text());
            self.reports.push(note(operation, message).with_label(DROPPED));
        } else if let TermKind::Variable(variable) = divisor.kind
            && self.statement.premises().nth(LONGEST_BODY).is_none()
            && let Some(place) = source(variable, self.statement.body_literals())
            && let Some(&zero) = self.zeros.get(&place)
            && !is_tested(self.statement, variable, operation.span)
        {
            let name = &self.statement.variables[variable.index()];
            let report = note(operation, format!("`{}` is undefined where `{name}` is 0", text()))
                .with_label(DROPPED)
                .with_help(format!("if that is meant, say so with `{name} != 0`"));
            self.reports.push(report.with_related(zero, format!("`{name}` gets 0 from here")));
        }
    }
}

fn note(term: &Term, message: String) -> Diagnostic {
    Diagnostic::new(Code::Arithmetic, term.span, message).with_severity(Severity::Information)
}
