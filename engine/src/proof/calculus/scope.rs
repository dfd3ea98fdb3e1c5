//! For each variable of a clause, whether it is global, and what binds it.

use std::ops::RangeInclusive;

use super::Signature;
use crate::program::{Atom, Clause, LiteralKind, Position, Term, Variable};
use crate::term::{Comparison, TermId};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct VariableRole {
    /// An instance gives it a value: it is neither local to a condition nor `_` under `not`.
    pub is_global: bool,
    /// It stands for any value where it occurs, which is once, and not in a consequent atom.
    pub is_open: bool,
    /// It is `_` under `not`.
    pub is_wildcard: bool,
    /// An ordinary argument of a positive atom binds it, or an equation defines it.
    pub is_matched: bool,
}

pub(in crate::proof) struct ClauseScope<'a> {
    pub(super) clause: &'a Clause,
    roles: Vec<VariableRole>,
}

impl<'a> ClauseScope<'a> {
    pub fn new(clause: &'a Clause, signature: &Signature) -> Self {
        let mut roles = vec![VariableRole::default(); clause.variables.len()];
        let mut occurrences = vec![0_usize; roles.len()];
        clause.visit_terms(&mut |term| {
            term.visit_variables(&mut |at, _| occurrences[at.index()] += 1)
        });
        for literal in clause.body.iter().chain(clause.conditions()) {
            each_variable(literal.terms(), |at| {
                let is_alone = occurrences[at] == 1;
                roles[at].is_wildcard =
                    is_alone && literal.negated().is_some() && clause.variables[at] == "_";
                roles[at].is_open =
                    roles[at].is_wildcard || is_alone && literal.positive().is_some();
            });
        }
        for literal in &clause.body {
            each_variable(literal.terms(), |at| roles[at].is_global = !roles[at].is_wildcard);
            for term in literal.positive().into_iter().flat_map(|atom| signature.ordinary(atom)) {
                mark_matched(term, &mut roles);
            }
        }
        if signature.has_domains {
            mark_defined(clause, &mut roles);
        }
        let unconditional = clause.head.iter().filter(|disjunct| disjunct.condition.is_empty());
        for atom in unconditional.flat_map(|disjunct| &disjunct.atoms) {
            each_variable(&atom.arguments, |at| roles[at].is_global = true);
        }
        Self { clause, roles }
    }

    pub(super) fn role(&self, variable: Variable) -> VariableRole {
        self.roles[variable.index()]
    }

    /// `bindings` with the values of the global variables alone.
    pub fn globals(&self, bindings: &[TermId]) -> Box<[TermId]> {
        let kept =
            |(&value, role): (_, &VariableRole)| if role.is_global { value } else { TermId::NONE };
        bindings.iter().zip(&self.roles).map(kept).collect()
    }

    /// A variable that an instance still needs a value for.
    pub(super) fn first_unbound(&self, bindings: &[TermId]) -> Option<usize> {
        let is_needed = |role: &VariableRole| role.is_global && !role.is_open;
        bindings
            .iter()
            .zip(&self.roles)
            .position(|(&value, role)| value == TermId::NONE && is_needed(role))
    }

    /// Whether each variable of `terms` that is `wanted` has a value.
    pub(super) fn binds(
        &self,
        terms: &[Term],
        bindings: &[TermId],
        wanted: fn(VariableRole) -> bool,
    ) -> bool {
        let mut all = true;
        each_variable(terms, |at| all &= bindings[at] != TermId::NONE || !wanted(self.roles[at]));
        all
    }
}

fn each_variable(terms: &[Term], mut visit: impl FnMut(usize)) {
    terms.iter().for_each(|term| term.visit_variables(&mut |variable, _| visit(variable.index())));
}

/// An equation or a `succ` defines one side, unless the other is ground, or a variable that nothing
/// defines. Then it only compares.
fn mark_defined(clause: &Clause, roles: &mut [VariableRole]) {
    let count = |roles: &[VariableRole]| roles.iter().filter(|role| role.is_matched).count();
    loop {
        let before = count(roles);
        for literal in &clause.body {
            if let LiteralKind::Compare(Comparison::Equal, sides) | LiteralKind::Successor(sides) =
                &literal.kind
            {
                for (side, other) in [(&sides[0], &sides[1]), (&sides[1], &sides[0])] {
                    let is_defined = other
                        .as_variable()
                        .is_none_or(|variable| roles[variable.index()].is_matched);
                    if is_defined && !other.is_ground() {
                        mark_matched(side, roles);
                    }
                }
            }
        }
        if count(roles) == before {
            return;
        }
    }
}

fn mark_matched(term: &Term, roles: &mut [VariableRole]) {
    if let Some(variable) = term.as_variable() {
        roles[variable.index()].is_matched = true;
    } else if !term.is_arithmetic() {
        term.children().for_each(|child| mark_matched(child, roles));
    }
}

impl Signature {
    /// The arguments that are not constraint arguments.
    pub(super) fn ordinary<'a>(&'a self, atom: &'a Atom) -> impl Iterator<Item = &'a Term> {
        let arguments = atom.arguments.iter().zip(&self.relations[self.of(atom)].positions);
        arguments.filter(|(_, position)| **position == Position::Term).map(|(term, _)| term)
    }

    /// The constraint arguments, with their domains.
    pub(super) fn constrained<'a>(
        &'a self,
        atom: &'a Atom,
    ) -> impl Iterator<Item = (&'a Term, &'a RangeInclusive<i64>)> {
        let arguments = atom.arguments.iter().zip(&self.relations[self.of(atom)].positions);
        arguments.filter_map(|(term, position)| match position {
            Position::Domain(domain) => Some((term, domain)),
            Position::Term => None,
        })
    }
}
