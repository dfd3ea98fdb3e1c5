//! `unevaluated-arithmetic`: an expression that stays a term where its value was meant, as in `N = M + 1`.
//!
//! Such terms are also data: pairs, indicators and formulas. So each report needs a sign that a number
//! is wanted.

use rustc_hash::{FxHashMap, FxHashSet};

use super::arithmetic::{is_number, operator};
use super::definitions::{Definitions, Rule};
use super::numbers::{fresh_name, is_evaluated, is_known, is_numeric, is_printed};
use super::terms::{compound, has_variable};
use super::wording::{indicator, is_non_terminal};
use crate::analysis::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Predicate, Term, TermKind, Variable};
use crate::read::prolog::Goal;
use crate::source::{FileId, Span};

/// Built-ins, with the arguments at which they want an integer and evaluate nothing.
const INTEGER_ARGUMENTS: &[(&str, usize, &[usize])] = &[
    ("arg", 3, &[0]),
    ("between", 3, &[0, 1, 2]),
    ("length", 2, &[1]),
    ("nth0", 3, &[0]),
    ("nth1", 3, &[0]),
    ("numlist", 3, &[0, 1]),
    ("sub_atom", 5, &[1, 2, 3]),
    ("succ", 2, &[0, 1]),
];

pub(super) fn unevaluated_arithmetic(definitions: &Definitions, reports: &mut Vec<Diagnostic>) {
    let mut lint = Lint { definitions, numbers: FxHashMap::default(), symbolic: None };
    for rule in definitions.rules.iter().filter(|rule| rule.is_small()) {
        reports.extend(lint.in_head(rule));
        for goal in &rule.goals {
            match definitions.built_in(goal) {
                Some(("=" | "==" | "\\=" | "\\==", [left, right])) => {
                    reports.extend(
                        lint.equation(rule, goal, left, right)
                            .or_else(|| lint.equation(rule, goal, right, left)),
                    );
                }
                _ => reports.extend(lint.in_arguments(rule, goal)),
            }
        }
    }
}

struct Lint<'l, 'a> {
    definitions: &'l Definitions<'a>,
    numbers: FxHashMap<(Predicate, usize), Option<Span>>,
    /// The operators that each file takes apart or writes with atoms, and so uses as data.
    symbolic: Option<FxHashSet<(FileId, &'a str)>>,
}

impl<'a> Lint<'_, 'a> {
    /// A number that a head has at this argument, if the others have only numbers and variables there.
    fn number_at(&mut self, predicate: &Predicate, at: usize) -> Option<Span> {
        let definitions = self.definitions;
        *self.numbers.entry((predicate.clone(), at)).or_insert_with(|| {
            let mut terms = definitions.clauses(predicate).map(|(_, head)| &head.arguments[at]);
            let is_plain =
                terms.clone().all(|term| is_number(term) || term.as_variable().is_some());
            terms.find(|term| is_plain && is_number(term)).map(|term| term.span)
        })
    }

    fn is_symbolic(&mut self, file: FileId, name: &str) -> bool {
        let definitions = self.definitions;
        let symbolic = self.symbolic.get_or_insert_with(|| {
            let mut found = FxHashSet::default();
            let mut note = |term: &'a Term| {
                term.visit(&mut |inner| {
                    if let Some((name, [_, _])) = compound(inner) {
                        found.insert((inner.span.file, name));
                    }
                });
            };
            definitions.written().flat_map(|(_, head)| &head.arguments).for_each(&mut note);
            for rule in definitions.rules.iter().filter(|rule| rule.is_small()) {
                let sides = rule
                    .goals
                    .iter()
                    .filter(|goal| goal.name == "=")
                    .flat_map(|goal| goal.arguments);
                sides
                    .filter(|side| operator(side).is_none() || !is_known(rule, side))
                    .for_each(&mut note);
            }
            found
        });
        symbolic.contains(&(file, name))
    }

    /// `target = expression`, or one of the three other comparisons of terms.
    fn equation(
        &mut self,
        rule: &Rule<'a>,
        goal: &Goal<'a>,
        target: &Term,
        expression: &Term,
    ) -> Option<Diagnostic> {
        let name = operator(expression).filter(|_| is_known(rule, expression))?;
        let mut number = None;
        let is_formula = |term: &Term| compound(term).is_some_and(|(other, _)| other == name);
        if rule.head.arguments.iter().any(|argument| argument.any(&is_formula)) {
            return None;
        }
        if let Some(variable) = target.as_variable() {
            number = self.number_for(rule, variable);
            let is_plain_arithmetic = match name {
                "-" | "/" => is_numeric(rule, expression),
                _ => true,
            };
            let is_result = rule.head.arguments.iter().any(|it| has_variable(it, variable))
                || goal.name != "="
                || is_printed(rule, variable);
            let is_likely = is_plain_arithmetic
                && (number.is_some() || is_result && !self.is_symbolic(goal.span.file, name));
            // `N = N + 1` has a report of its own.
            if !is_likely
                || has_variable(expression, variable)
                || goal.name == "=" && is_evaluated(rule, variable, goal.span.end)
            {
                return None;
            }
        } else if !is_number(target) {
            return None;
        }
        let is_assignment = goal.name == "=" && target.span < expression.span && !is_number(target);
        let meant = match goal.name {
            "\\=" | "\\==" => "=\\=",
            _ if is_assignment => "is",
            _ => "=:=",
        };
        let program = self.definitions.program;
        let place = goal.name_span(&program.sources);
        let is_spaced =
            program.sources.get(place.file).text()[..place.range().start].ends_with(' ');
        let edits = match target.as_variable() {
            Some(_) if goal.name == "=" && !is_assignment => {
                let (target, expression) =
                    (program.sources.text(target.span), program.sources.text(expression.span));
                vec![Edit::replace(goal.span, format!("{target} is {expression}"))]
            }
            _ => vec![Edit::replace(
                place,
                if is_spaced { meant.into() } else { format!(" {meant} ") },
            )],
        };
        let meant = if goal.name == "=" && !is_number(target) { "is" } else { meant };
        let message =
            format!("`{}` does not evaluate `{}`", goal.name, quote(program, expression.span));
        let report = Diagnostic::new(Code::UnevaluatedArithmetic, goal.span, message)
            .with_label("this takes the expression as a term")
            .with_help(format!("write `{meant}` to use its value"))
            .with_ranked_fix(
                format!("Change to `{meant}`"),
                edits,
                number.is_some() || is_number(target),
            );
        Some(with_number(report, number))
    }

    /// A number that a head has where the variable stands, in this head or in a call.
    fn number_for(&mut self, rule: &Rule<'a>, variable: Variable) -> Option<Span> {
        let calls = rule.goals.iter().map(|goal| (goal.predicate.clone(), goal.arguments));
        let mut atoms =
            std::iter::once((rule.head.predicate(), &rule.head.arguments[..])).chain(calls);
        atoms.find_map(|(predicate, arguments)| {
            let at = arguments.iter().position(|it| it.as_variable() == Some(variable))?;
            self.number_at(&predicate, at)
        })
    }

    /// `fact(N - 1, F)`, or `length(L, N + 1)`.
    fn in_arguments(&mut self, rule: &Rule<'a>, goal: &Goal<'a>) -> Option<Diagnostic> {
        let is_built_in = self.definitions.built_in(goal).is_some();
        let (expression, number) =
            goal.arguments.iter().enumerate().find_map(|(at, argument)| {
                let name = operator(argument).filter(|_| is_known(rule, argument))?;
                if is_built_in {
                    let wants = |&(name, arity, places): &(&str, usize, &[usize])| {
                        (name, arity) == (goal.name, goal.arguments.len()) && places.contains(&at)
                    };
                    return INTEGER_ARGUMENTS.iter().any(wants).then_some((argument, None));
                }
                let is_recursive = goal.predicate == rule.head.predicate();
                let counter = rule.head.arguments.get(at).and_then(Term::as_variable);
                let counts = is_recursive && counter.is_some_and(|it| has_variable(argument, it));
                let number = self.number_at(&goal.predicate, at);
                let is_likely = match number {
                    Some(_) => {
                        counts
                            || is_numeric(rule, argument) && !self.is_symbolic(goal.span.file, name)
                    }
                    None => {
                        counts
                            && matches!(name, "+" | "*")
                            && !self.is_symbolic(goal.span.file, name)
                            && self.never_evaluates(goal)
                    }
                };
                is_likely.then_some((argument, number))
            })?;
        let program = self.definitions.program;
        let text = quote(program, expression.span);
        let message = format!(
            "`{}` gets the term `{text}`, not its value",
            indicator(&goal.predicate, false)
        );
        let mut report = Diagnostic::new(Code::UnevaluatedArithmetic, expression.span, message)
            .with_label("Prolog does not evaluate arguments")
            .with_help("compute it first, with `is`");
        if rule.conjuncts().any(|atom| atom.span == goal.span)
            && !is_non_terminal(&rule.head.arguments)
        {
            let name = fresh_name(rule, expression);
            let before = format!("{name} is {}, ", program.sources.text(expression.span));
            let edits =
                vec![Edit::insert_before(goal.span, before), Edit::replace(expression.span, &name)];
            report = report.with_fix(format!("Compute `{name}` first"), edits);
        }
        Some(with_number(report, number))
    }

    /// Whether no clause of the file does arithmetic, so that an expression can only be returned as it is.
    fn never_evaluates(&self, goal: &Goal) -> bool {
        let rules =
            self.definitions.rules.iter().filter(|rule| rule.clause.span.file == goal.span.file);
        !rules.flat_map(|rule| &rule.goals).any(|it| it.name == "is" || it.name.starts_with('#'))
    }

    /// `len([_|T], N + 1) :- len(T, N).`
    fn in_head(&mut self, rule: &Rule<'a>) -> Option<Diagnostic> {
        let is_operation = |term: &Term| {
            compound(term).is_some_and(|(name, _)| !name.starts_with(char::is_alphabetic))
        };
        let (at, expression) =
            rule.head.arguments.iter().enumerate().find(|(_, it)| operator(it).is_some())?;
        let predicate = rule.head.predicate();
        let recursion = rule.conjuncts().find(|call| call.predicate() == predicate)?;
        recursion.arguments[at].as_variable().filter(|&it| has_variable(expression, it))?;
        let mut heads = self.definitions.clauses(&predicate).map(|(_, head)| &head.arguments[..]);
        // A predicate that takes formulas apart has operators in other arguments, or several in this one.
        let is_formula = |arguments: &[Term]| {
            let mut operations = arguments.iter().enumerate().filter(|(_, it)| is_operation(it));
            operations.any(|(other, it)| other != at || operator(it) != operator(expression))
        };
        if heads.clone().any(is_formula)
            || !rule.head.arguments.iter().any(|it| matches!(it.kind, TermKind::List(..)))
        {
            return None;
        }
        let number = heads.find(|arguments| is_number(&arguments[at]))?[at].span;
        let (program, name) = (self.definitions.program, fresh_name(rule, expression));
        let message = format!(
            "this argument is the term `{}`, not its value",
            quote(program, expression.span)
        );
        let last = rule.clause.body.last()?.span;
        let computed = format!(", {name} is {}", program.sources.text(expression.span));
        let edits = vec![Edit::replace(expression.span, &name), Edit::insert_after(last, computed)];
        let report = Diagnostic::new(Code::UnevaluatedArithmetic, expression.span, message)
            .with_label("Prolog does not evaluate arguments")
            .with_help("compute it in the body, with `is`")
            .with_fix(format!("Compute `{name}` in the body"), edits);
        Some(with_number(report, Some(number)))
    }
}

fn with_number(report: Diagnostic, number: Option<Span>) -> Diagnostic {
    number
        .into_iter()
        .fold(report, |report, place| report.with_related(place, "this clause has a number there"))
}
