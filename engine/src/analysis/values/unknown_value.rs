//! `unknown-value`: a constant or a string that nothing has there, and that is near one that is.
//!
//! In an answer-set program, a constant with no such neighbour is an `undefined-predicate` for that
//! one atom, as in `n(x)`.

use super::Checker;
use super::inference::symbol;
use super::scope::Scope;
use super::set::{Symbol, Values};
use crate::analysis::near::is_slip;
use crate::analysis::variable_fix::replace_all;
use crate::analysis::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::asp::{Atom, LiteralKind, Sign, Statement, Term, TermKind};
use crate::source::Span;
use crate::term::{Comparison, Name, write_name, write_string};

impl Checker<'_> {
    pub(super) fn unknown_values(&self, scope: &Scope, reports: &mut Vec<Diagnostic>) {
        for (literal, atom) in scope.atoms() {
            let Some(predicate) = atom.predicates().next() else { continue };
            let found = atom.pool[0].iter().enumerate().find_map(|(at, argument)| {
                let values = self.values.at(&predicate, at);
                let is_positive = literal.sign == Sign::Plain;
                self.misspelt(argument, values, &format!("`{predicate}`")).or_else(|| {
                    self.never_holds(scope.statement, atom, argument, values)
                        .filter(|_| is_positive)
                })
            });
            reports.extend(found);
        }
        for literal in &scope.tests {
            let LiteralKind::Compare(left, links) = &literal.kind else { continue };
            let [link] = &links[..] else { continue };
            if matches!(link.comparison, Comparison::Equal | Comparison::NotEqual) {
                let variables = self.values.variables(scope.statement, &scope.binders_but(literal));
                for (one, other) in [(left, &link.term), (&link.term, left)] {
                    if matches!(other.kind, TermKind::Variable(_)) {
                        let holder = format!("`{}`", quote(self.program, other.span));
                        reports.extend(self.misspelt(
                            one,
                            self.values.of(other, &variables),
                            &holder,
                        ));
                    }
                }
            }
        }
    }

    /// The report for the first symbol in `term` that is a slip for one that can stand there.
    fn misspelt(&self, term: &Term, values: Values, holder: &str) -> Option<Diagnostic> {
        if let TermKind::Pool(alternatives) = &term.kind {
            return alternatives.iter().find_map(|it| self.misspelt(it, values, holder));
        }
        let written = symbol(term).filter(|written| self.is_written(term, written))?;
        let own = self.values.of(term, &[]);
        if !values.excludes(own) {
            let arguments = term.children();
            return arguments.iter().enumerate().find_map(|(at, argument)| {
                let inner = self.values.inside(values, written.name(), arguments.len(), at);
                self.misspelt(argument, inner, holder)
            });
        }
        let arity = |symbol: &Symbol| match symbol {
            Symbol::Function(_, arity) => *arity,
            Symbol::String(_) => 0,
        };
        let known =
            || self.values.alphabet.symbols(values).filter(|it| arity(it) == arity(&written));
        let is_stranger = !self.values.all().meets(own);
        let meant = known().find(|it| it.name() == written.name());
        let meant =
            meant.or_else(|| known().find(|it| is_stranger && is_slip(written.name(), it.name())));
        let mut text = String::new();
        match meant {
            Some(Symbol::String(string)) => write_string(&mut text, string).ok()?,
            Some(Symbol::Function(name, _)) if self.program.dialect().is_answer_set => text += name,
            Some(Symbol::Function(name, _)) => write_name(&mut text, name).ok()?,
            None if values.is_numeric() => text += &written.name().parse::<i32>().ok()?.to_string(),
            None => return None,
        }
        let span = match arity(&written) {
            0 => term.span,
            _ => Span { end: term.span.start + written.name().len() as u32, ..term.span },
        };
        let message = format!("{holder} never has `{}` here", quote(self.program, span));
        // The data of another day may have the name as it is written.
        let is_clear = meant.is_none_or(|it| it.name() == written.name()) || text.len() > 3;
        let report = Diagnostic::new(Code::UnknownValue, span, message)
            .with_label("no fact or rule gives it this value")
            .with_help(format!("did you mean `{text}`?"));
        Some(report.with_ranked_fix(
            format!("Change to `{text}`"),
            vec![Edit::replace(span, text)],
            is_clear,
        ))
    }

    /// Whether the text has the symbol there, and not a constant that stands for it.
    fn is_written(&self, term: &Term, symbol: &Symbol) -> bool {
        let text = self.program.sources.text(term.span);
        match symbol {
            Symbol::String(_) => text.starts_with('"'),
            Symbol::Function(name, 0) => text.trim_matches('\'') == name,
            Symbol::Function(name, _) => {
                text.strip_prefix(&**name).is_some_and(|it| it.starts_with('('))
            }
        }
    }

    fn never_holds(
        &self,
        statement: &Statement,
        atom: &Atom,
        argument: &Term,
        values: Values,
    ) -> Option<Diagnostic> {
        let own = self.values.of(argument, &vec![Values::ANY; statement.variables.len()]);
        let name = argument.as_constant().filter(|_| values.excludes(own))?;
        let variable =
            capitalised(name).filter(|_| *name == self.program.sources.text(argument.span))?;
        let mut spans = Vec::new();
        statement.visit_terms(&mut |outer| {
            outer.visit(&mut |term| {
                if term.span.range().len() == name.len() && term.as_constant() == Some(name) {
                    spans.push(term.span);
                }
            });
        });
        // A variable links two places of one statement. A constant that `-c` gives is used in several.
        let has_twin = statement.variables.iter().any(|known| *known == variable);
        let is_clear = self.statements_with(name) == 1 && (spans.len() > 1 || has_twin);
        // Another instance may have the constant, and a goal may well ask for what is not there.
        let is_whole = self.neighbours.is_empty() && self.program.dialect().is_answer_set;
        let is_stranger = values.is_numeric() || !self.values.all().meets(own);
        if !(is_whole && is_stranger || is_clear && has_twin) {
            return None;
        }
        let mut help =
            format!("a variable starts with a capital letter: did you mean `{variable}`?");
        if !is_clear {
            help +=
                &format!(" If `-c {name}=…` gives its value, add `#const {name} = …` as a default");
        }
        let message = format!("`{}` can never hold", quote(self.program, atom.span));
        let label = format!(
            "no fact or rule gives `{}` the constant `{name}` here",
            atom.predicates().next()?
        );
        let title = format!("Change `{name}` to the variable `{variable}`");
        let report = Diagnostic::new(Code::UndefinedPredicate, argument.span, message);
        Some(report.with_label(label).with_help(help).with_ranked_fix(
            title,
            replace_all(&spans, &variable),
            is_clear,
        ))
    }

    /// How many statements have the constant, counted up to two.
    pub(super) fn statements_with(&self, constant: &Name) -> usize {
        let has_it = |statement: &&&Statement| {
            let mut has_it = false;
            statement.visit_terms(&mut |term| {
                has_it |= term.any(&|it| it.as_constant() == Some(constant))
            });
            has_it
        };
        self.statements.iter().filter(has_it).take(2).count()
    }
}

pub(super) fn capitalised(constant: &str) -> Option<String> {
    let at = constant.find(|it: char| it.is_ascii_lowercase())?;
    let mut variable = constant.to_owned();
    variable[at..=at].make_ascii_uppercase();
    Some(variable)
}
