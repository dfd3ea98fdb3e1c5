//! Which predicates are better computed in full than on demand.

use super::scope::Scope;
use crate::analysis::binding;
use crate::program::{Clause, Literal, Term, TermKind};
use crate::transform::ranges::is_range;

/// A written range of more values than this is filled on demand.
const LONGEST_RANGE: i64 = 1 << 20;

#[derive(Clone, Debug, Default)]
pub(super) struct PredicateShape {
    /// It is range restricted and not recursive, and so is all that it needs.
    pub is_finite: bool,
    /// It is also fixed and takes no join, so it has no more atoms than the facts give.
    pub is_cheap: bool,
    /// The arguments of a finite predicate that a clause computes. A goal cannot look them up, and
    /// would go through the whole antecedent once for each value, so it leaves them free.
    pub computed: Vec<bool>,
}

/// One for each predicate.
pub(super) fn shapes(scope: &Scope) -> Vec<PredicateShape> {
    let graph = &scope.graph;
    let mut shapes = vec![PredicateShape::default(); graph.predicates.len()];
    for component in graph.components.iter().filter(|component| !component.is_recursive) {
        for &predicate in &component.predicates {
            let clauses = || graph.definitions[predicate].iter().map(|&it| &*scope.clauses[it]);
            let needs = || graph.dependencies[predicate].iter().map(|need| &shapes[need.on]);
            if !needs().all(|it| it.is_finite) || !clauses().all(binding::is_range_restricted) {
                continue;
            }
            let is_cheap =
                component.is_fixed && needs().all(|it| it.is_cheap) && clauses().all(is_linear);
            let mut computed = vec![false; graph.predicates[predicate].arity];
            clauses().for_each(|clause| find_computed(clause, &mut computed));
            shapes[predicate] = PredicateShape { is_finite: true, is_cheap, computed };
        }
    }
    shapes
}

fn is_linear(clause: &Clause) -> bool {
    let is_generator =
        |literal: &&Literal| literal.positive().is_some() || literal.terms().iter().any(is_range);
    let is_long = |term: &Term| match &term.kind {
        TermKind::Range(ends) => match (&ends[0].kind, &ends[1].kind) {
            (TermKind::Integer(low), TermKind::Integer(high)) => {
                high.saturating_sub(*low) > LONGEST_RANGE
            }
            _ => true,
        },
        _ => false,
    };
    clause.body.iter().filter(is_generator).count() <= 1
        && !clause.body.iter().flat_map(Literal::terms).any(is_long)
}

fn find_computed(clause: &Clause, computed: &mut [bool]) {
    let mut atoms = clause.body.iter().filter(|literal| literal.positive().is_some()).peekable();
    let Some(head) = clause.single_head().filter(|_| atoms.peek().is_some()) else { return };
    let mut is_matched = vec![false; clause.variables.len()];
    atoms.for_each(|atom| binding::bind(atom, &mut is_matched));
    for (is_computed, term) in computed.iter_mut().zip(&head.arguments) {
        *is_computed |=
            term.any(&super::normal::is_open_arithmetic) || !binding::is_bound(term, &is_matched);
    }
}
