//! Whether `mgtp query` ends on a goal whose SLD tree is infinite.
//!
//! It answers an MGTP goal by magic sets, bottom-up. That ends if every clause that the goal or a
//! constraint depends on is range restricted, and no recursion among them makes a new term: there
//! are then only finitely many goals and atoms.

use crate::analysis::binding::{equation, is_range_restricted};
use crate::analysis::refutation::{clashing, is_goal, self_refuting};
use crate::program::{Atom, Clause, Graph, Literal, LiteralKind, Predicate, Program, Term};
use crate::source::Span;

pub(super) struct BottomUp<'a> {
    program: &'a Program,
    graph: Graph,
    /// For each component, whether it and all that it needs are sure to end.
    ends: Vec<bool>,
    /// Whether the check that there is a model is sure to end. Every query makes it.
    constraints_end: bool,
}

impl<'a> BottomUp<'a> {
    pub fn new(program: &'a Program) -> Self {
        if !program.dialect().runs_both_ways {
            return Self { program, graph: Graph::default(), ends: vec![], constraints_end: false };
        }
        let clauses: Vec<&Clause> = program.clauses.iter().chain(&program.abducibles).collect();
        let graph = Graph::of(clauses.iter().copied());
        let mut ends: Vec<bool> = Vec::with_capacity(graph.components.len());
        for (number, component) in graph.components.iter().enumerate() {
            let is_bounded = |&member: &usize| {
                let predicate = &graph.predicates[member];
                let mut needs =
                    graph.dependencies[member].iter().map(|need| graph.component_of[need.on]);
                // A `#deterministic` predicate is run top-down.
                !program.deterministic.iter().any(|mention| mention.predicate == *predicate)
                    && needs.all(|needed| needed == number || ends[needed])
                    && graph.definitions[member].iter().all(|&at| {
                        is_range_restricted(clauses[at]) && !may_grow(clauses[at], &graph, number)
                    })
            };
            ends.push(component.predicates.iter().all(is_bounded));
        }
        let mut bottom_up = Self { program, graph, ends, constraints_end: true };
        let graph = &bottom_up.graph;
        let mut refuting = self_refuting(program, graph, |at| clauses[at]);
        refuting.extend(clashing(graph).flatten());
        bottom_up.constraints_end = refuting
            .iter()
            .all(|&number| bottom_up.ends[graph.component_of[number]])
            && clauses.iter().filter(|clause| is_goal(clause)).all(|goal| bottom_up.can_run(goal));
        bottom_up
    }

    /// Whether a goal on the predicate ends, and so does the query at `caller`, if there is one.
    pub fn ends_for(&self, predicate: &Predicate, caller: Option<Span>) -> bool {
        let mut queries = self.program.queries.iter().filter(|query| Some(query.span) == caller);
        self.constraints_end
            && self.is_bounded(predicate)
            && queries.all(|query| {
                self.can_run(&Clause::axiom(query.body.clone(), vec![], query.variables.clone()))
            })
    }

    fn is_bounded(&self, predicate: &Predicate) -> bool {
        self.graph.number(predicate).is_none_or(|number| self.ends[self.graph.component_of[number]])
    }

    fn can_run(&self, clause: &Clause) -> bool {
        let mut can_run = is_range_restricted(clause);
        clause.visit_atoms(&mut |atom| can_run &= self.is_bounded(&atom.predicate()));
        can_run
    }
}

/// Whether the clause is recursive in the component, and makes a new term for an atom or a goal.
fn may_grow(clause: &Clause, graph: &Graph, component: usize) -> bool {
    let is_inside = |atom: &&Atom| {
        graph
            .number(&atom.predicate())
            .is_some_and(|number| graph.component_of[number] == component)
    };
    let literals = || clause.body.iter().chain(clause.conditions());
    let recursive = || literals().filter_map(Literal::atom).filter(is_inside);
    let is_new = |term: &Term| term.as_variable().is_none() && !term.is_ground();
    let computes = |literal: &Literal| {
        matches!(literal.kind, LiteralKind::Successor(_))
            || equation(literal).is_some_and(|sides| sides.iter().any(is_new))
    };
    recursive().next().is_some()
        && (recursive().chain(clause.head_atoms()).flat_map(|atom| &atom.arguments).any(is_new)
            || literals().any(computes))
}
