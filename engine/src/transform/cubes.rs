//! Confines a program to some cubes, by adding clauses.
//!
//! With them the program has a model if it had one in one of the cubes, and none if it had none.

use rustc_hash::FxHashSet;

use super::fresh::FreshNames;
use super::prepare;
use crate::program::{Atom, Clause, Graph, Literal, LiteralKind, Predicate, Program};
use crate::source::Span;

/// The models that hold all of some ground atoms, and none of some others.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cube {
    pub present: Vec<Atom>,
    pub absent: Vec<Atom>,
}

pub(crate) struct Confiner {
    names: FreshNames,
    predicates: FxHashSet<Predicate>,
    /// What a `not` or a condition depends on. Deriving more of it could make a model where there
    /// is none. The other clauses are monotone: adding facts cannot make them satisfiable.
    nonmonotone: FxHashSet<Predicate>,
}

impl Confiner {
    pub fn new(program: &Program) -> Self {
        let mut predicates = FxHashSet::default();
        program.visit_atoms(&mut |atom| _ = predicates.insert(atom.predicate()));
        Self {
            names: FreshNames::avoiding(program),
            predicates,
            nonmonotone: nonmonotone(&prepare(program)),
        }
    }

    /// The cubes are numbered in binary, and each digit is a disjunction of two with no antecedent.
    /// Put before the program, these are the first splits that a search takes.
    pub fn clauses(&self, cubes: &[&Cube]) -> Vec<Clause> {
        let mut names = self.names.clone();
        let mut fresh = |stem| Atom::new(Span::default(), names.next(stem), Vec::new());
        let rule = |body: &[Literal], head: &[Atom]| {
            Clause::axiom(body.into(), head.iter().cloned().map(Into::into).collect(), Vec::new())
        };
        let numbers = cubes.len().next_power_of_two();
        let digits = Vec::from_iter((0..numbers.ilog2()).map(|_| ["zero", "one"].map(&mut fresh)));
        let mut clauses = Vec::from_iter(digits.iter().map(|digit| rule(&[], digit)));
        for number in 0..numbers {
            let written =
                digits.iter().enumerate().map(|(at, digit)| digit[number >> at & 1].clone().into());
            let written = Vec::from_iter(written);
            let Some(cube) = cubes.get(number) else {
                clauses.push(rule(&written, &[]));
                continue;
            };
            let case = fresh("case");
            clauses.push(rule(&written, std::slice::from_ref(&case)));
            let forbid =
                |kind| rule(&[case.clone().into(), Literal::new(Span::default(), kind)], &[]);
            let is_in_program = |atom: &&Atom| self.predicates.contains(&atom.predicate());
            clauses.extend(
                cube.absent
                    .iter()
                    .filter(is_in_program)
                    .map(|atom| forbid(LiteralKind::Atom(atom.clone()))),
            );
            clauses.extend(cube.present.iter().filter(is_in_program).map(|atom| {
                if self.nonmonotone.contains(&atom.predicate()) {
                    forbid(LiteralKind::Not(atom.clone()))
                } else {
                    rule(&[case.clone().into()], std::slice::from_ref(atom))
                }
            }));
        }
        clauses
    }
}

fn nonmonotone(program: &Program) -> FxHashSet<Predicate> {
    let graph = Graph::new(&program.clauses);
    let mut pending = Vec::new();
    for clause in &program.clauses {
        for literal in clause
            .body
            .iter()
            .filter(|literal| literal.negated().is_some())
            .chain(clause.conditions())
        {
            literal.visit_atoms(&mut |atom| pending.extend(graph.number(&atom.predicate())));
        }
    }
    let mut is_reached = vec![false; graph.components.len()];
    let mut found = FxHashSet::default();
    while let Some(next) = pending.pop() {
        if !std::mem::replace(&mut is_reached[graph.component_of[next]], true) {
            for &predicate in &graph.components[graph.component_of[next]].predicates {
                found.insert(graph.predicates[predicate].clone());
                pending
                    .extend(graph.dependencies[predicate].iter().map(|dependency| dependency.on));
            }
        }
    }
    found
}
