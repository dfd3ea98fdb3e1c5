//! The axioms that make TPTP's `=` equality, for methods that treat it as any other predicate.

use std::collections::BTreeSet;

use super::fresh::FreshNames;
use crate::program::{Atom, Clause, Term, TermKind, Variable};
use crate::source::Span;
use crate::term::Name;

/// Beyond this many distinct objects, an axiom for each pair would be too many.
const MAX_PAIRWISE: usize = 40;

/// The axioms to add to the clauses: none if they do not use `=`.
pub(crate) fn equality(clauses: &[Clause]) -> Vec<Clause> {
    let reflexivity = axiom(vec![], Some(equal(variable(0), variable(0))), 1);
    if !derives_equality(clauses) {
        // Then nothing can make two different terms equal.
        let mut tested = clauses.iter().flat_map(|clause| &clause.body);
        let is_used = tested.any(|literal| literal.positive().is_some_and(is_equation));
        return if is_used { vec![reflexivity] } else { Vec::new() };
    }
    let same = |left, right| equal(variable(left), variable(right));
    let mut axioms = vec![
        reflexivity,
        axiom(vec![same(0, 1)], Some(same(1, 0)), 2),
        axiom(vec![same(0, 1), same(1, 2)], Some(same(0, 2)), 3),
    ];
    let signature = UsedSymbols::of(clauses);
    for (name, arity) in &signature.predicates {
        for position in 0..*arity {
            let [old, new] = replacing(position, *arity)
                .map(|arguments| Atom::new(Span::default(), name.clone(), arguments));
            axioms.push(axiom(vec![old, same(position, *arity)], Some(new), arity + 1));
        }
    }
    for (name, arity) in &signature.functions {
        for position in 0..*arity {
            let [old, new] = replacing(position, *arity)
                .map(|arguments| term(TermKind::Function(name.clone(), arguments.into())));
            axioms.push(axiom(vec![same(position, *arity)], Some(equal(old, new)), arity + 1));
        }
    }
    let distinctness = distinctness(clauses);
    for name in UsedSymbols::of(&distinctness).predicates.into_iter().map(|(name, _)| name) {
        let [old, new] =
            [0, 1].map(|at| Atom::new(Span::default(), name.clone(), vec![variable(at)]));
        axioms.push(axiom(vec![old, same(0, 1)], Some(new), 2));
    }
    axioms.extend(distinctness);
    axioms
}

/// The axioms that keep numbers and distinct objects apart, given that `=` is equality.
pub(crate) fn distinctness(clauses: &[Clause]) -> Vec<Clause> {
    if !derives_equality(clauses) {
        return Vec::new();
    }
    let UsedSymbols { integers, strings, .. } = UsedSymbols::of(clauses);
    let kinds = integers.into_iter().map(TermKind::Integer);
    let objects: Vec<_> =
        kinds.chain(strings.into_iter().map(TermKind::String)).map(term).collect();
    let mut axioms = Vec::new();
    if objects.len() <= MAX_PAIRWISE {
        for (at, later) in objects.iter().enumerate() {
            let apart =
                |earlier: &Term| axiom(vec![equal(earlier.clone(), later.clone())], None, 0);
            axioms.extend(objects[..at].iter().map(apart));
        }
        return axioms;
    }
    // Objects are numbered, with one predicate for each binary digit: any two differ in one.
    let mut names = FreshNames::default();
    clauses.iter().for_each(|clause| clause.visit_atoms(&mut |atom| names.avoid(atom)));
    for digit in 0..=objects.len().ilog2() {
        let name = names.next("digit");
        for (number, object) in objects.iter().enumerate() {
            let atom = Atom::new(Span::default(), name.clone(), vec![object.clone()]);
            let is_set = number >> digit & 1 == 1;
            axioms.push(if is_set {
                axiom(vec![], Some(atom), 0)
            } else {
                axiom(vec![atom], None, 0)
            });
        }
    }
    axioms
}

#[derive(Default)]
struct UsedSymbols {
    predicates: BTreeSet<(Name, usize)>,
    functions: BTreeSet<(Name, usize)>,
    integers: BTreeSet<i64>,
    strings: BTreeSet<Name>,
}

impl UsedSymbols {
    fn of(clauses: &[Clause]) -> Self {
        let mut signature = Self::default();
        for clause in clauses {
            clause.visit_atoms(&mut |atom| {
                if !is_equation(atom) {
                    signature.predicates.insert((atom.name.clone(), atom.arguments.len()));
                }
            });
            clause.visit_terms(&mut |argument| argument.visit(&mut |term| signature.add(term)));
        }
        signature
    }

    fn add(&mut self, term: &Term) {
        match &term.kind {
            TermKind::Function(name, arguments) => {
                self.functions.insert((name.clone(), arguments.len()))
            }
            TermKind::Integer(value) => self.integers.insert(*value),
            TermKind::String(text) => self.strings.insert(text.clone()),
            _ => false,
        };
    }
}

pub(crate) fn is_equation(atom: &Atom) -> bool {
    atom.name == Atom::EQUALITY && atom.arguments.len() == 2
}

fn derives_equality(clauses: &[Clause]) -> bool {
    clauses.iter().flat_map(Clause::head_atoms).any(is_equation)
}

/// Distinct variables as arguments, and the same with one more variable at `position`.
fn replacing(position: usize, arity: usize) -> [Vec<Term>; 2] {
    let old: Vec<_> = (0..arity).map(variable).collect();
    let mut new = old.clone();
    new[position] = variable(arity);
    [old, new]
}

fn term(kind: TermKind) -> Term {
    Term::new(Span::default(), kind)
}

pub(super) fn variable(number: usize) -> Term {
    term(TermKind::Variable(Variable(number as u32)))
}

fn equal(left: Term, right: Term) -> Atom {
    Atom::new(Span::default(), Atom::EQUALITY, vec![left, right])
}

fn axiom(body: Vec<Atom>, head: Option<Atom>, variables: usize) -> Clause {
    let names = (1..=variables).map(|number| smol_str::format_smolstr!("X{number}")).collect();
    let body = body.into_iter().map(Into::into).collect();
    Clause::axiom(body, head.into_iter().map(Into::into).collect(), names)
}
