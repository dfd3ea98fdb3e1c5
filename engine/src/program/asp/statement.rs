//! Rules, and the directives that have a body.

use super::{Aggregate, Atom, Conditional, Literal, Sign, Term};
use crate::source::Span;
use crate::term::Name;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Statement {
    /// With the full stop. Each element of `#minimize` is a statement, with the element's span.
    pub span: Span,
    pub kind: StatementKind,
    pub body: Vec<BodyLiteral>,
    /// Names in order of first occurrence. A name local to several elements stands once.
    pub variables: Vec<Name>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum StatementKind {
    Rule(Head),
    /// A weak constraint, or an element of `#minimize` or, with its weight negated, of `#maximize`.
    Minimize { weight: Term, priority: Option<Term>, tuple: Vec<Term> },
    /// `#show T : Body.`
    Show(Term),
    /// `#external A : Body. [Value]`
    External(Atom, Option<Term>),
    /// `#heuristic A : Body. [Terms]`, which changes no model.
    Heuristic(Atom, Vec<Term>),
    /// `#project A : Body.`, which changes no model.
    Project(Atom),
    /// `#edge (U,V) : Body.`, with two terms for each edge.
    Edge(Vec<Term>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Head {
    /// One literal with no condition. An integrity constraint has `#false`.
    Literal(Literal),
    Disjunction(Vec<Conditional>),
    /// A choice is a `Set`.
    Aggregate(Aggregate),
    /// `&name { .. }`. A program that has one is never run.
    Theory(Span),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum BodyLiteral {
    Literal(Literal),
    Conditional(Conditional),
    Aggregate(Sign, Aggregate),
    /// `&name { .. }`. A program that has one is never run.
    Theory(Span),
}

impl Statement {
    /// Every outermost term.
    pub fn visit_terms_mut(&mut self, visit: &mut impl FnMut(&mut Term)) {
        match &mut self.kind {
            StatementKind::Rule(Head::Literal(literal)) => literal.visit_terms_mut(visit),
            StatementKind::Rule(Head::Disjunction(parts)) => {
                parts.iter_mut().for_each(|part| part.visit_terms_mut(visit));
            }
            StatementKind::Rule(Head::Aggregate(aggregate)) => aggregate.visit_terms_mut(visit),
            StatementKind::Rule(Head::Theory(_)) => {}
            StatementKind::Minimize { weight, priority, tuple } => {
                std::iter::once(weight).chain(priority).chain(tuple).for_each(&mut *visit);
            }
            StatementKind::Show(term) => visit(term),
            StatementKind::External(atom, value) => {
                atom.pool.iter_mut().flatten().chain(value).for_each(&mut *visit);
            }
            StatementKind::Heuristic(atom, terms) => {
                atom.pool.iter_mut().flatten().chain(terms).for_each(&mut *visit);
            }
            StatementKind::Project(atom) => atom.pool.iter_mut().flatten().for_each(&mut *visit),
            StatementKind::Edge(terms) => terms.iter_mut().for_each(&mut *visit),
        }
        for literal in &mut self.body {
            match literal {
                BodyLiteral::Literal(literal) => literal.visit_terms_mut(visit),
                BodyLiteral::Conditional(conditional) => conditional.visit_terms_mut(visit),
                BodyLiteral::Aggregate(_, aggregate) => aggregate.visit_terms_mut(visit),
                BodyLiteral::Theory(_) => {}
            }
        }
    }
}
