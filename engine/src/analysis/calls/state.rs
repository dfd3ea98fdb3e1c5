//! What is known of a clause's variables, and how a call passes it to a head.

use crate::analysis::binding::{is_evaluated, visit_matched};
use crate::program::{Term, TermKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::analysis) enum Instantiation {
    /// Surely unbound.
    Free,
    /// It may be anything.
    Open,
    /// Taken to be ground: an atom that succeeds is trusted to bind its arguments.
    Ground,
}

pub(super) fn value_of(term: &Term, state: &[Instantiation]) -> Instantiation {
    let is_loose = |inner: &Term| {
        inner.as_variable().is_some_and(|variable| state[variable.index()] != Instantiation::Ground)
    };
    match term.as_variable() {
        Some(variable) => state[variable.index()],
        None if term.any(&is_loose) => Instantiation::Open,
        None => Instantiation::Ground,
    }
}

/// Makes each variable that the term matches at least as bound as `value`.
pub(super) fn raise(term: &Term, value: Instantiation, state: &mut [Instantiation]) {
    visit_matched(term, &mut |variable| {
        state[variable.index()] = state[variable.index()].max(value);
    });
}

/// Passes what the caller knows of an argument to the head's variables.
/// False if the two terms cannot unify.
pub(super) fn pass(
    given: &Term,
    caller: &[Instantiation],
    head: &Term,
    callee: &mut [Instantiation],
) -> bool {
    let mut pass_all = |given: &[Term], head: &[Term]| {
        given.iter().zip(head).all(|(given, head)| pass(given, caller, head, callee))
    };
    match (&given.kind, &head.kind) {
        (TermKind::Function(name, given), TermKind::Function(other, head)) => {
            name == other && given.len() == head.len() && pass_all(given, head)
        }
        (TermKind::List(items, tail), TermKind::List(head_items, head_tail)) => {
            let common = items.len().min(head_items.len());
            let (rest, head_rest) = (&items[common..], &head_items[common..]);
            let fits = (rest.is_empty() || head_tail.is_some())
                && (head_rest.is_empty() || tail.is_some())
                && pass_all(items, head_items);
            let values = rest.iter().chain(tail.as_deref()).map(|term| value_of(term, caller));
            let value = match values.min() {
                Some(Instantiation::Free) if !rest.is_empty() => Instantiation::Open,
                least => least.unwrap_or(Instantiation::Ground),
            };
            head_rest
                .iter()
                .chain(head_tail.as_deref())
                .for_each(|term| raise(term, value, callee));
            fits
        }
        _ if is_rigid(given) && is_rigid(head) => given.kind == head.kind,
        _ => {
            raise(head, value_of(given, caller), callee);
            true
        }
    }
}

/// Whether the term's outermost symbol is known.
fn is_rigid(term: &Term) -> bool {
    !is_evaluated(term) && !matches!(term.kind, TermKind::Variable(_) | TermKind::Interval(_))
}
