//! A goal such as `path(X,Y)` on plain Datalog asks for all that the clauses derive.
//!
//! Magic rules would save nothing there. They would need each fact as a clause, and each answer twice.

use super::saturation::Saturation;
use super::sink::{Flow, Sink};
use crate::analysis::binding::is_range_restricted;
use crate::program::{Atom, Clause, Graph, Leaf, Predicate, Program, Query};
use crate::work::Effort;

/// The goal's predicate, if the program has tables of facts, and all of its rules serve that predicate.
pub(super) fn whole_predicate(program: &Program, query: &Query) -> Option<Predicate> {
    let [literal] = &query.body[..] else { return None };
    let goal = literal.positive()?;
    let asks_all = (goal.arguments.iter().map(|term| term.as_variable()))
        .eq(query.answer_variables().map(|(variable, _)| Some(variable)));
    let is_datalog = program.abducibles.is_empty()
        && program.declarations.is_empty()
        && program.deterministic.is_empty()
        && program.dialect().runs_both_ways;
    if program.packed.is_empty()
        || !asks_all
        || !is_datalog
        || !program.clauses.iter().all(is_plain)
    {
        return None;
    }
    let graph = Graph::new(&program.clauses);
    let needed = graph.cone([graph.number(&goal.predicate())?]);
    let mut heads =
        program.clauses.iter().filter(|it| !it.body.is_empty()).flat_map(Clause::head_atoms);
    let is_needed = |head: &Atom| graph.number(&head.predicate()).is_some_and(|it| needed[it]);
    heads.all(is_needed).then(|| goal.predicate())
}

fn is_plain(clause: &Clause) -> bool {
    let is_flat = |atom: &Atom| {
        let mut arguments = atom.arguments.iter();
        !atom.predicate().negative
            && arguments.all(|it| it.as_variable().is_some() || Leaf::of(it).is_some())
    };
    clause.single_head().is_some_and(is_flat)
        && clause.body.iter().all(|literal| literal.positive().is_some_and(is_flat))
        && is_range_restricted(clause)
}

pub(super) fn answer(program: &Program, predicate: &Predicate, sink: &mut Sink) -> Flow {
    let mut saturation = Saturation::of_predicate(program, predicate, sink.budget)?;
    let outcome = saturation.run(&mut Effort::unlimited(sink.budget), Some(&mut *sink));
    sink.tally(saturation.search.counts());
    outcome.map(drop)
}
