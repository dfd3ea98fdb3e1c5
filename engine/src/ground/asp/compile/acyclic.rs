//! `#edge`: the edges that hold in a model must form no cycle. These hidden rules say so:
//!
//! ```text
//! inner(U) :- edge(U,V).
//! settled(U) :- inner(U), settled(V) : edge(U,V), inner(V).
//! :- inner(U), not settled(U).
//! ```
//!
//! The nodes of a cycle could be settled only by each other, which a stable model does not allow.

use super::Compiler;
use super::scope::Scope;
use crate::ground::asp::expression::{Expression, Slot};
use crate::ground::asp::rule::{Alternative, Conditional, Head, Part, Pattern, Rule};
use crate::ground::program::Origin;
use crate::program::asp::{Sign, Term};

const U: Slot = 0;
const V: Slot = 1;

impl Compiler<'_> {
    /// `ends` has two terms for each edge.
    pub(super) fn edge(&mut self, scope: &mut Scope, ends: &[Term]) -> Pattern {
        let predicate = self.edges.unwrap_or_else(|| self.forbid_cycles());
        self.edges = Some(predicate);
        let pair = &ends[2 * scope.choose(ends.len() / 2)..][..2];
        Pattern { predicate, arguments: pair.iter().map(|end| self.term(scope, end)).collect() }
    }

    /// Gives the predicate of the edges.
    fn forbid_cycles(&mut self) -> usize {
        let [edge, inner, settled] = [2, 1, 1].map(|arity| self.atoms.hidden_predicate(arity));
        let successors = Conditional {
            condition: vec![holds(edge, &[U, V]), holds(inner, &[V])],
            alternatives: vec![Alternative { parts: vec![holds(settled, &[V])], atom: None }],
            shared: vec![Expression::Variable(V)],
            needs: vec![U],
        };
        let unsettled = Part::Atom(Sign::Not, atom(settled, &[U]));
        let rules = [
            (Head::Atom(atom(inner, &[U])), vec![holds(edge, &[U, V])]),
            (
                Head::Atom(atom(settled, &[U])),
                vec![holds(inner, &[U]), Part::Conditional(successors.into())],
            ),
            (Head::False, vec![holds(inner, &[U]), unsettled]),
        ];
        let origin = Origin::Acyclicity;
        self.rules.extend(rules.map(|(head, body)| Rule {
            origin,
            head,
            body,
            slots: 2,
            spans: [].into(),
        }));
        edge
    }
}

fn atom(predicate: usize, slots: &[Slot]) -> Pattern {
    Pattern { predicate, arguments: slots.iter().copied().map(Expression::Variable).collect() }
}

fn holds(predicate: usize, slots: &[Slot]) -> Part {
    Part::Atom(Sign::Plain, atom(predicate, slots))
}
