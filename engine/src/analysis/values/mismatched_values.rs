//! `mismatched-values`: a name where a number is wanted, or a number where a name is.

use super::Checker;
use super::scope::Scope;
use super::set::{Symbol, Values};
use super::unknown_value::capitalised;
use crate::analysis::near::is_slip;
use crate::analysis::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Edit, Severity};
use crate::program::asp::{
    AggregateFunction, Literal, LiteralKind, Sign, Statement, Term, TermKind,
};
use crate::term::{Comparison, Name};

const ORDER: &str = "every name is greater than every number, and equal to none";

impl Checker<'_> {
    pub(super) fn mismatched_values(&self, scope: &Scope, reports: &mut Vec<Diagnostic>) {
        let statement = scope.statement;
        for literal in &scope.tests {
            let LiteralKind::Compare(first, links) = &literal.kind else { continue };
            let variables = self.values.variables(statement, &scope.binders_but(literal));
            let is_order = links
                .iter()
                .all(|it| !matches!(it.comparison, Comparison::Equal | Comparison::NotEqual));
            let sides = Vec::from_iter([first].into_iter().chain(links.iter().map(|it| &it.term)));
            for (one, other) in sides.windows(2).flat_map(|it| [(it[0], it[1]), (it[1], it[0])]) {
                // `n > 0` and `mode = 1` test what `-c` gives.
                let is_setting = other.integer_value().is_some() && one.as_constant().is_some();
                if self.values.of(other, &variables).is_numeric() {
                    let found = self.not_a_number(statement, one, &variables);
                    reports.extend(found.filter(|it| !is_setting || !it.fixes.is_empty()));
                } else if let Some(name) = one
                    .as_constant()
                    .filter(|_| is_order && self.values.of(other, &variables).is_open())
                {
                    reports.extend(self.misspelt_number(statement, one, name));
                }
            }
        }
        reports.extend(self.mismatched_argument(scope));
        if scope.is_body {
            let variables = self.values.variables(statement, &scope.binders);
            let is_extremum = |it| matches!(it, AggregateFunction::Min | AggregateFunction::Max);
            let counting = statement.aggregates().filter(|it| !is_extremum(it.function));
            for guard in counting.flat_map(|aggregate| &aggregate.guards) {
                reports.extend(self.not_a_number(statement, &guard.term, &variables));
            }
            self.operands_of(statement, &scope.binders, reports);
        }
    }

    pub(super) fn operands_of(
        &self,
        statement: &Statement,
        binders: &[&Literal],
        reports: &mut Vec<Diagnostic>,
    ) {
        let variables = self.values.variables(statement, binders);
        statement.visit_terms(&mut |outer| {
            outer.visit(&mut |term| self.operands(statement, term, &variables, reports));
        });
    }

    fn operands(
        &self,
        statement: &Statement,
        term: &Term,
        variables: &[Values],
        reports: &mut Vec<Diagnostic>,
    ) {
        if !matches!(term.kind, TermKind::Binary(..) | TermKind::Interval(_)) {
            return;
        }
        for operand in term.children() {
            let values = self.values.of(operand, variables);
            if let Some(name) = operand.as_constant() {
                reports.extend(self.misspelt_number(statement, operand, name));
            } else if matches!(operand.kind, TermKind::Variable(_)) && values.is_symbolic() {
                let [part, whole] = [operand, term].map(|it| quote(self.program, it.span));
                let message = format!("`{whole}` has no value, since `{part}` is never a number");
                let report = Diagnostic::new(Code::MismatchedValues, operand.span, message);
                reports.push(report.with_label(self.examples(values)));
            }
        }
    }

    /// The report for a term that is compared with a number.
    fn not_a_number(
        &self,
        statement: &Statement,
        term: &Term,
        variables: &[Values],
    ) -> Option<Diagnostic> {
        let text = quote(self.program, term.span);
        let message = |what| format!("`{text}` is {what}, and is compared with a number");
        let report = |what| Diagnostic::new(Code::MismatchedValues, term.span, message(what));
        let values = self.values.of(term, variables);
        if let Some(name) = term.as_constant().filter(|name| **name == text) {
            if self.constants().any(|known| known == name) {
                return None;
            }
            if let Some(report) = self.misspelt_number(statement, term, name) {
                return Some(report.with_label(ORDER));
            }
            if self.statements_with(name) > 1 && values.is_open() {
                return None;
            }
            // An author who gives other constants a default has most likely forgotten this one.
            let is_forgotten = !self.program.constants.is_empty()
                || self.values.all().meets(values) && !values.is_open();
            let severity = if is_forgotten { Severity::Warning } else { Severity::Information };
            let help = format!("give it a value with `#const {name} = …` or `-c {name}=…`");
            return Some(
                report("a name").with_label(ORDER).with_help(help).with_severity(severity),
            );
        }
        match &term.kind {
            TermKind::String(digits) if digits.parse::<i32>().is_err() => Some(report("a string")),
            TermKind::String(digits) if !values.is_open() && text.starts_with('"') => {
                let edit = Edit::replace(term.span, &**digits);
                Some(report("a string").with_fix(format!("Change to `{digits}`"), vec![edit]))
            }
            TermKind::Variable(_) if values.is_symbolic() => {
                Some(report("never a number").with_label(self.examples(values)).with_help(ORDER))
            }
            _ => None,
        }
    }

    /// The report for a name that is nearly that of a `#const`, or of a variable of the statement.
    fn misspelt_number(
        &self,
        statement: &Statement,
        term: &Term,
        name: &Name,
    ) -> Option<Diagnostic> {
        if self.program.sources.text(term.span) != name || self.constants().any(|it| it == name) {
            return None;
        }
        let constant = self.constants().find(|known| is_slip(name, known));
        // In `N = n`, a constant is given a variable of its own name on purpose.
        let variable =
            capitalised(name).filter(|_| name.len() > 1 && self.statements_with(name) == 1);
        let is_twin = |known: &&Name| {
            let mut uses = 0;
            statement.visit_terms(&mut |outer| {
                outer.visit_variables(&mut |it, _| {
                    uses += usize::from(statement.variables[it.index()] == **known)
                });
            });
            uses == 1 && variable.as_deref() == Some(known)
        };
        let meant = constant.or_else(|| statement.variables.iter().find(is_twin))?;
        let message = format!("`{name}` is a name, where a number is wanted");
        let report = Diagnostic::new(Code::MismatchedValues, term.span, message)
            .with_help(format!("did you mean `{meant}`?"));
        Some(
            report
                .with_fix(format!("Change to `{meant}`"), vec![Edit::replace(term.span, &**meant)]),
        )
    }

    /// The last argument of a positive atom that gets numbers and takes names, or the reverse.
    fn mismatched_argument(&self, scope: &Scope) -> Option<Diagnostic> {
        let mut found = None;
        for (literal, atom) in scope.atoms().filter(|(literal, _)| literal.sign == Sign::Plain) {
            let variables = self.values.variables(scope.statement, &scope.binders_but(literal));
            let predicate = atom.predicates().next()?;
            for (at, argument) in atom.pool[0].iter().enumerate() {
                let (given, taken) =
                    (self.values.of(argument, &variables), self.values.at(&predicate, at));
                if given.is_numeric() && taken.is_symbolic()
                    || given.is_symbolic() && taken.is_numeric()
                {
                    let [part, whole] =
                        [argument.span, atom.span].map(|it| quote(self.program, it));
                    let [given, taken] = [given, taken].map(|values| self.examples(values));
                    let report = Diagnostic::new(
                        Code::MismatchedValues,
                        argument.span,
                        format!("`{whole}` can never hold"),
                    );
                    found = Some(report.with_label(format!(
                        "`{part}` is {given}, but `{predicate}` has {taken} here"
                    )));
                }
            }
        }
        found
    }

    fn constants(&self) -> impl Iterator<Item = &Name> {
        let own = self.program.constants.iter().chain(&self.program.given_constants);
        own.map(|it| &it.name).chain(self.neighbours.iter().flat_map(|it| &it.constants))
    }

    /// "a name such as `ann`"
    pub(super) fn examples(&self, values: Values) -> String {
        match self.values.alphabet.symbols(values).next() {
            None if values.is_numeric() => "a number".into(),
            None => "a name".into(),
            Some(Symbol::Function(name, 0)) => format!("a name such as `{name}`"),
            Some(Symbol::Function(name, _)) => format!("a term such as `{name}(…)`"),
            Some(Symbol::String(_)) => "a string".into(),
        }
    }
}
