//! Cuts an antecedent at its atoms. A built-in is taken up where it is written, and then waits
//! until it can be evaluated.

use crate::analysis::binding::{bind, is_bound};
use crate::program::{Atom, Clause, Literal, LiteralKind, Term};
use crate::term::Comparison;

pub(crate) struct Stages<'a> {
    body: &'a [Literal],
    next: usize,
    /// The places of the built-ins that have been passed but not evaluated.
    pub waiting: Vec<usize>,
    pub bound: Vec<bool>,
}

impl<'a> Stages<'a> {
    pub fn new(clause: &'a Clause) -> Self {
        let bound = vec![false; clause.variables.len()];
        Self { body: &clause.body, next: 0, waiting: Vec::new(), bound }
    }

    /// Counts the variables of these terms as bound.
    pub fn assume<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) {
        for term in terms {
            term.visit_variables(&mut |variable, _| self.bound[variable.index()] = true);
        }
    }

    /// Moves on to the next atom, and gives it. Its variables are not bound until it is assumed.
    pub fn next_atom(&mut self) -> Option<&'a Atom> {
        while let Some(literal) = self.body.get(self.next) {
            self.next += 1;
            match literal.positive() {
                Some(atom) => return Some(atom),
                None => self.waiting.push(self.next - 1),
            }
        }
        None
    }

    /// Takes the waiting built-ins that can be evaluated and are allowed, in an order that works.
    pub fn evaluate(&mut self, mut allow: impl FnMut(&Literal) -> bool) -> Vec<&'a Literal> {
        let mut evaluated = Vec::new();
        loop {
            let before = evaluated.len();
            self.waiting.retain(|&at| {
                let literal = &self.body[at];
                let is_due = is_evaluable(literal, &self.bound) && allow(literal);
                if is_due {
                    bind(literal, &mut self.bound);
                    evaluated.push(literal);
                }
                !is_due
            });
            if evaluated.len() == before {
                return evaluated;
            }
        }
    }

    /// The built-ins that still wait.
    pub fn leftovers(&self) -> impl Iterator<Item = &'a Literal> {
        self.waiting.iter().map(|&at| &self.body[at])
    }
}

pub(super) fn is_evaluable(literal: &Literal, bound: &[bool]) -> bool {
    let mut sides = literal.terms().iter();
    match literal.kind {
        LiteralKind::Compare(Comparison::Equal, _) | LiteralKind::Successor(_) => {
            sides.clone().any(|side| is_bound(side, bound))
                && sides.all(|side| !side.is_arithmetic() || is_bound(side, bound))
        }
        _ => sides.all(|side| is_bound(side, bound)),
    }
}
