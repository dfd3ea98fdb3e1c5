//! The programs for which working back from the goals is sound.

use crate::analysis::is_subset;
use crate::program::{Atom, Clause, Graph, Literal, Program};
use crate::source::Span;

/// Why a search cannot be guided by relevancy testing or magic sets, if it cannot.
pub(crate) fn obstacle(program: &Program) -> Option<String> {
    constraint_obstacle(program).or_else(|| {
        let span =
            has_not(program).then(|| unsettled_not(program, &Graph::new(&program.clauses)))??;
        let what = "`not` on a predicate that a choice or a loop through `not` affects";
        Some(explain(program, span, what, "a clause that serves no goal can then rule out a model"))
    })
}

pub(crate) fn has_not(program: &Program) -> bool {
    negations(program).next().is_some()
}

fn negations(program: &Program) -> impl Iterator<Item = &Literal> {
    let literals = program.clauses.iter().flat_map(|it| it.body.iter().chain(it.conditions()));
    literals.filter(|literal| literal.negated().is_some())
}

/// The first `not` that is no mere test, because its atom holds in some models only.
pub(crate) fn unsettled_not(program: &Program, graph: &Graph) -> Option<Span> {
    let is_settled = has_not(program).then(|| settled(program, graph, []))?;
    let is_open = |atom: &Atom| graph.number(&atom.predicate()).is_some_and(|it| !is_settled[it]);
    negations(program).find(|literal| literal.negated().is_some_and(is_open)).map(|it| it.span)
}

/// For each predicate, whether it is the same in every model, and depends on none of `doubtful`.
pub(crate) fn settled<'a>(
    program: &'a Program,
    graph: &Graph,
    doubtful: impl IntoIterator<Item = &'a Clause>,
) -> Vec<bool> {
    let mut is_settled = vec![true; graph.predicates.len()];
    for head in program.abducibles.iter().chain(doubtful).flat_map(Clause::head_atoms) {
        graph.number(&head.predicate()).into_iter().for_each(|it| is_settled[it] = false);
    }
    for component in &graph.components {
        let members = &component.predicates;
        let needed = members.iter().flat_map(|&it| &graph.dependencies[it]).map(|it| &it.on);
        let are_settled =
            component.is_fixed && members.iter().chain(needed).all(|&it| is_settled[it]);
        members.iter().for_each(|&member| is_settled[member] = are_settled);
    }
    is_settled
}

/// The obstacle of a program that has constraint atoms.
pub(crate) fn constraint_obstacle(program: &Program) -> Option<String> {
    if !program.dialect().runs_both_ways {
        return None;
    }
    let span = program.clauses.iter().find_map(|clause| {
        let mut constraint = None;
        clause.visit_atoms(&mut |atom| {
            constraint = constraint.or(program.declaration(atom).map(|_| atom.span));
        });
        clause.visit_terms(&mut |term| {
            constraint = constraint.or(term.any(&is_subset).then_some(term.span));
        });
        constraint
    })?;
    let why = "an empty subset can then close a branch without any goal";
    Some(explain(program, span, "constraint atoms", why))
}

fn explain(program: &Program, span: Span, what: &str, why: &str) -> String {
    let place = program.sources.location(span);
    format!(
        "relevancy testing and magic sets do not apply to a program with {what} ({}:{}): {why}",
        place.file, place.line
    )
}
