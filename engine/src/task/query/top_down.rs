//! The methods that work with variables: `sld`, `ranked`, and magic sets whose answers are not ground.

use std::ops::ControlFlow;

use super::fallback::plain_clauses;
use super::sink::{Flow, Interrupt, Sink};
use super::{Answer, QueryReport};
use crate::program::{Clause, Query, Style};
use crate::prolog::{Machine, Rule};
use crate::relevance;
use crate::source::Span;
use crate::transform::query::{Scope, most_general};

/// Answers come as Prolog gives them, repeats included.
pub(super) fn by_machine(
    machine: &mut Machine,
    query: &Query,
    sink: &mut Sink,
    report: &mut QueryReport,
) -> Flow {
    let mut given = Ok(());
    let outcome = machine.run(query, sink.budget, &mut |answer| {
        report.output.push_str(&answer.output);
        let values = answer.bindings.into_iter().map(|(_, value)| value).collect();
        given = sink.give(Answer {
            residuals: answer.residuals,
            output: answer.output,
            ..plain(values)
        });
        if given.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    (report.backtracks, report.guessed) = (Some(outcome.backtracks), outcome.guessed);
    report.given_output = report.output.len();
    report.output.push_str(&outcome.output);
    report.notes.extend(outcome.notes);
    report.exception = outcome.exception;
    match outcome.halt {
        Some(halt) => Err(Interrupt::Halted(halt)),
        None if outcome.exhausted => Ok(()),
        None => given,
    }
}

/// For a query on fixed predicates that leaves a variable of some clause unbound.
pub(super) fn with_variables(scope: &Scope, sink: &mut Sink) -> Flow {
    let backward = |clause: &Clause| Clause { style: Style::Backward, ..clause.clone() };
    let mut program = scope.program.with_clauses(scope.relevant_clauses().map(backward).collect());
    let (answer, variables) = most_general(&scope.answer, Span::default());
    let goal = Query { span: Span::default(), body: vec![answer.into()], variables };
    if has_not(scope) {
        let mut given = Ok(());
        let outcome =
            Machine::new(&program, Rule::Leftmost).run(&goal, sink.budget, &mut |answer| {
                given = sink.give_once(plain(
                    answer.bindings.into_iter().map(|(_, value)| value).collect(),
                ));
                if given.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
        return outcome.halt.map_or(given, |halt| Err(halt.into()));
    }
    program.clauses.push(backward(&Clause::axiom(goal.body, Vec::new(), goal.variables)));
    let mut atoms = 0;
    let outcome =
        relevance::answers(&program, &scope.answer, sink.budget, &mut atoms, &mut |values| {
            sink.give_once(plain(values))
        });
    sink.statistics.atoms += atoms;
    outcome
}

fn plain(values: Vec<String>) -> Answer {
    Answer { values, ..Answer::default() }
}

fn has_not(scope: &Scope) -> bool {
    scope
        .relevant_clauses()
        .flat_map(|clause| &clause.body)
        .any(|literal| literal.negated().is_some())
}

/// With `not`, variables are left to the machine, which may loop on a recursion. If there are only
/// finitely many terms, it is safer to let the variables range over them.
pub(super) fn is_better_grounded(scope: &Scope) -> bool {
    let mut is_flat = true;
    for clause in &scope.clauses {
        clause.visit_terms(&mut |term| {
            is_flat &= term.is_arithmetic() || term.children().next().is_none()
        });
    }
    let is_recursive =
        |(predicate, is_needed)| is_needed && scope.graph.component(predicate).is_recursive;
    is_flat
        && has_not(scope)
        && scope.cone().into_iter().enumerate().any(is_recursive)
        && plain_clauses(scope).is_ok()
}
