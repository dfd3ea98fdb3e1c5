//! `condition`: a condition that uses a predicate whose atoms depend on a split.

use crate::diagnostic::{Code, Diagnostic};
use crate::program::{Atom, Clause, Graph, Literal, Program};
use crate::source::Span;

/// Why the atoms of a component are not known before the first split.
#[derive(Clone, Copy)]
struct SplitCause {
    predicate: usize,
    reason: &'static str,
    span: Span,
}

pub(super) fn condition(program: &Program) -> Vec<Diagnostic> {
    let literals = (program.true_clauses().iter().flat_map(Clause::conditions))
        .chain(program.abducibles.iter().flat_map(|abducible| &abducible.body));
    let atoms: Vec<&Atom> = literals.filter_map(Literal::atom).collect();
    if atoms.is_empty() {
        return Vec::new();
    }
    let graph = Graph::of(program.clauses.iter().chain(&program.abducibles));
    let causes = causes(program, &graph);
    let report = |atom: &Atom| {
        let predicate = atom.predicate();
        let cause = causes[graph.component_of[graph.number(&predicate)?]]?;
        let culprit = &graph.predicates[cause.predicate];
        let label = if *culprit == predicate {
            format!("it {}", cause.reason)
        } else {
            format!("it depends on `{culprit}`, which {}", cause.reason)
        };
        let message = format!("a condition cannot use `{predicate}`, which a split can change");
        let report = Diagnostic::new(Code::Condition, atom.span, message)
            .with_label(label)
            .with_help("range over a predicate that follows from facts, and test this one in a clause of its own")
            .with_related(cause.span, format!("`{culprit}` {}", cause.reason));
        Some(report)
    };
    atoms.into_iter().filter_map(report).collect()
}

/// One entry for each component.
fn causes(program: &Program, graph: &Graph) -> Vec<Option<SplitCause>> {
    let mut causes: Vec<Option<SplitCause>> = Vec::with_capacity(graph.components.len());
    for component in &graph.components {
        let members = component.predicates.iter().copied();
        let direct = members.clone().find_map(|predicate| direct_cause(program, graph, predicate));
        let mut needs = members.flat_map(|predicate| &graph.dependencies[predicate]);
        let cause =
            direct.or_else(|| needs.find_map(|it| *causes.get(graph.component_of[it.on])?));
        causes.push(cause);
    }
    causes
}

fn direct_cause(program: &Program, graph: &Graph, predicate: usize) -> Option<SplitCause> {
    let cause = |reason, span| Some(SplitCause { predicate, reason, span });
    let name = &graph.predicates[predicate].name;
    if let Some(declaration) = program.declarations.iter().find(|it| it.name == *name) {
        return cause("has constraint arguments", declaration.span);
    }
    for &number in &graph.definitions[predicate] {
        let Some(clause) = program.clauses.get(number) else {
            return cause(
                "may be assumed",
                program.abducibles[number - program.clauses.len()].span,
            );
        };
        if clause.head.len() > 1 || clause.conditions().next().is_some() {
            return cause("is chosen by a disjunction", clause.span);
        }
    }
    let within = |on: usize| graph.component_of[on] == graph.component_of[predicate];
    let looping =
        graph.dependencies[predicate].iter().find(|it| it.is_negative && within(it.on))?;
    cause("is on a loop through `not`", program.clauses[looping.clause].span)
}
