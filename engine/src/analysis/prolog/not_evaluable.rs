//! `not-evaluable`: an atom, a list or a call of a predicate where Prolog does arithmetic.

use super::arithmetic::{evaluated, functions, is_function, is_number, operator};
use super::definitions::{Definitions, Rule};
use super::terms::compound;
use crate::analysis::near::nearest;
use crate::analysis::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Predicate, Term, TermKind};
use crate::read::prolog::{Goal, functor_span};

pub(super) fn not_evaluable(definitions: &Definitions, reports: &mut Vec<Diagnostic>) {
    let program = definitions.program;
    if program.sources.iter().any(|(_, source)| source.text().contains("arithmetic_function")) {
        return;
    }
    for rule in &definitions.rules {
        for goal in &rule.goals {
            let Some((name, arguments)) = definitions.built_in(goal) else { continue };
            let mut faults = Vec::new();
            evaluated(name, arguments).iter().for_each(|term| find_faults(term, &mut faults));
            // A hook may replace the goal, and code that was not read may have such a hook.
            let may_be_expanded = |term: &&Term| {
                let written =
                    compound(term).map(|(name, arguments)| Predicate::new(name, arguments.len()));
                written.is_some_and(|it| definitions.provided.may_define(goal.module, &it))
            };
            faults.retain(|term| !may_be_expanded(term));
            reports
                .extend(faults.first().map(|_| Site { definitions, rule, goal }.report(&faults)));
        }
    }
}

fn find_faults<'a>(term: &'a Term, faults: &mut Vec<&'a Term>) {
    match &term.kind {
        TermKind::Function(name, _) if name == "." => {}
        TermKind::Function(name, operands) if is_function(name, operands.len()) => {
            let evaluated = if name == "roundtoward" { &operands[..1] } else { operands };
            evaluated.iter().for_each(|operand| find_faults(operand, faults));
        }
        // `"a"` and `[X]` stand for a character's code.
        TermKind::String(text) if text.chars().count() == 1 => {}
        TermKind::List(items, None) if items.len() == 1 => {}
        TermKind::Function(..) | TermKind::String(_) | TermKind::List(..) => faults.push(term),
        _ => {}
    }
}

struct Site<'s, 'a> {
    definitions: &'s Definitions<'a>,
    rule: &'s Rule<'a>,
    goal: &'s Goal<'a>,
}

impl Site<'_, '_> {
    fn report(&self, faults: &[&Term]) -> Diagnostic {
        let (program, term) = (self.definitions.program, faults[0]);
        let report = |what: &str| {
            Diagnostic::new(
                Code::NotEvaluable,
                term.span,
                format!("`{}` {what}", quote(program, term.span)),
            )
            .with_label("arithmetic raises a type error here")
        };
        let Some((name, arguments)) = compound(term) else {
            let is_list = matches!(term.kind, TermKind::List(..));
            return self.with_other_operator(
                report(if is_list { "is a list, not a number" } else { "is text, not a number" }),
                term,
            );
        };
        if self.is_predicate(term) {
            let help =
                "a predicate returns nothing: call it first, with one more argument for its result";
            let report = report("is no arithmetic function").with_help(help);
            return match self.calls_first(faults) {
                Some(edits) => report.with_fix(format!("Call `{name}` before this goal"), edits),
                None => report,
            };
        }
        let report = report(if arguments.is_empty() {
            "is an atom, not a number"
        } else {
            "is no arithmetic function"
        });
        let variables = self.rule.clause.variables.iter();
        let variable =
            variables.filter(|_| arguments.is_empty()).find(|it| it.eq_ignore_ascii_case(name));
        let function = nearest(name, functions(arguments.len())).filter(|_| !arguments.is_empty());
        match variable.map(|it| it.as_str()).or(function) {
            Some(meant) => {
                let place = functor_span(&program.sources, term.span, name, arguments);
                let report = report.with_help(format!("did you mean `{meant}`?"));
                report.with_fix(format!("Change to `{meant}`"), vec![Edit::replace(place, meant)])
            }
            None => self.with_other_operator(report, term),
        }
    }

    /// If the term is a whole side of the goal, the goal was likely meant for terms.
    fn with_other_operator(&self, report: Diagnostic, term: &Term) -> Diagnostic {
        let meant = match self.goal.name {
            "is" => "=".into(),
            "=:=" => "==".into(),
            "=\\=" => "\\==".into(),
            order => format!("@{order}"),
        };
        if !self.goal.arguments.iter().any(|side| side.span == term.span) {
            return report
                .with_help("only numbers, variables and arithmetic functions can stand here");
        }
        let place = self.goal.name_span(&self.definitions.program.sources);
        let is_clear =
            !meant.starts_with('@') && self.goal.arguments.iter().all(|it| !is_number(it));
        report
            .with_help(format!("`{}` is for numbers, and `{meant}` for any terms", self.goal.name))
            .with_ranked_fix(
                format!("Change to `{meant}`"),
                vec![Edit::replace(place, &meant)],
                is_clear,
            )
    }

    /// Whether there is a predicate of this name with one more argument.
    fn is_predicate(&self, term: &Term) -> bool {
        let Some((name, arguments @ [_, ..])) = compound(term) else { return false };
        self.definitions.provided.has(self.goal.module, &Predicate::new(name, arguments.len() + 1))
    }

    /// `F is fib(N - 1)` becomes `A1 is N - 1, fib(A1, V1), F is V1`.
    fn calls_first(&self, calls: &[&Term]) -> Option<Vec<Edit>> {
        let sources = &self.definitions.program.sources;
        let mut conjuncts = self.rule.conjuncts();
        conjuncts.find(|atom| atom.span == self.goal.span)?;
        let mut numbers = 1..;
        let mut fresh = |stem: &str| {
            let mut names = numbers.by_ref().map(|number| format!("{stem}{number}"));
            names.find(|name| !self.rule.clause.variables.iter().any(|taken| taken == name))
        };
        let (mut before, mut edits) = (String::new(), Vec::new());
        for call in calls {
            let (name, arguments) = compound(call).filter(|_| self.is_predicate(call))?;
            let mut passed = Vec::new();
            for argument in arguments {
                let mut text = sources.text(argument.span).to_owned();
                if operator(argument).is_some() {
                    let variable = fresh("Argument")?;
                    before += &format!(
                        "{variable} is {}, ",
                        std::mem::replace(&mut text, variable.clone())
                    );
                } else if compound(argument).is_some_and(|(_, inner)| !inner.is_empty()) {
                    return None;
                }
                passed.push(text);
            }
            let result = fresh("Result")?;
            let name = sources.text(functor_span(sources, call.span, name, arguments));
            before += &format!("{name}({}, {result}), ", passed.join(", "));
            edits.push(Edit::replace(call.span, result));
        }
        match edits.first_mut().filter(|first| first.span.start == self.goal.span.start) {
            Some(first) => first.text.insert_str(0, &before),
            None => edits.insert(0, Edit::insert_before(self.goal.span, before)),
        }
        Some(edits)
    }
}
