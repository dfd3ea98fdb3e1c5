//! The order in which the ranked rule runs a body.

use crate::analysis::binding::{self, Selection};
use crate::program::{Clause, Literal, LiteralKind, Term, TermKind};

/// Indexes into a clause's body, for a call whose arguments, all but the last, are ground.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BodyOrder {
    /// In the order in which they run.
    pub ready: Vec<usize>,
    /// Those that are left when none is ready, so that an input must be guessed.
    pub stuck: Vec<usize>,
}

/// The guards come first, since they decide whether the clause is tried at all. After them runs
/// the leftmost literal that is ready, again and again.
pub fn body_order(clause: &Clause) -> BodyOrder {
    let (body, names) = (&clause.body, &clause.variables);
    let mut bound = inputs(clause);
    let mut ready = guards(clause, &mut bound);
    let mut has_run = vec![false; body.len()];
    ready.iter().for_each(|&guard| has_run[guard] = true);
    for at in binding::order(body, names, &mut bound.clone(), Selection::Ranked) {
        let arguments = body[at].positive().map_or(&[][..], |atom| &atom.arguments);
        if !arguments.iter().rev().skip(1).all(|input| binding::is_bound(input, &bound)) {
            break;
        }
        binding::bind(&body[at], &mut bound);
        if !std::mem::replace(&mut has_run[at], true) {
            ready.push(at);
        }
    }
    BodyOrder { ready, stuck: (0..body.len()).filter(|&at| !has_run[at]).collect() }
}

/// For each variable, whether the inputs of a call bind it.
pub(super) fn inputs(clause: &Clause) -> Vec<bool> {
    let mut bound = vec![false; clause.variables.len()];
    for input in clause.single_head().iter().flat_map(|head| head.arguments.iter().rev().skip(1)) {
        binding::visit_matched(input, &mut |variable| bound[variable.index()] = true);
    }
    bound
}

/// The built-ins that need no more than `bound` and each other, and have one result at most, in an
/// order in which they can run. Adds what they bind.
pub(super) fn guards(clause: &Clause, bound: &mut [bool]) -> Vec<usize> {
    let is_guard = |literal: &Literal| {
        let is_range = |term: &Term| matches!(term.kind, TermKind::Range(_));
        let is_open = |term: &Term| !binding::is_bound(term, bound);
        matches!(literal.kind, LiteralKind::Compare(..) | LiteralKind::Successor(_))
            && !(literal.terms().iter().any(is_range) && literal.terms().iter().any(is_open))
    };
    let builtins = clause.body.iter().enumerate().filter(|(_, literal)| is_guard(literal));
    let (places, builtins): (Vec<usize>, Vec<Literal>) =
        builtins.map(|(at, literal)| (at, literal.clone())).unzip();
    if builtins.is_empty() {
        return places;
    }
    let order = binding::order(&builtins, &clause.variables, bound, Selection::Leftmost);
    order.into_iter().map(|at| places[at]).collect()
}
