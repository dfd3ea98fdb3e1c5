//! Literals, conditional literals and aggregates.

use super::Term;
use crate::program::Predicate;
use crate::source::Span;
use crate::term::{Comparison, Name};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Atom {
    /// With the sign.
    pub span: Span,
    pub name_span: Span,
    pub negative: bool,
    pub name: Name,
    /// The arguments of each alternative: one for `p` and `p(1,2)`, two for `p(1,2;3)`.
    pub pool: Vec<Box<[Term]>>,
}

impl Atom {
    pub fn new(span: Span, name: impl Into<Name>, arguments: Box<[Term]>) -> Self {
        Self { span, name_span: span, negative: false, name: name.into(), pool: vec![arguments] }
    }

    /// The same name and sign, with this one alternative.
    pub fn with_arguments(&self, arguments: Box<[Term]>) -> Self {
        Self { name: self.name.clone(), pool: vec![arguments], ..*self }
    }

    /// Each once, by arity.
    pub fn distinct_predicates(&self) -> impl Iterator<Item = Predicate> {
        let mut predicates = smallvec::SmallVec::<[_; 1]>::from_iter(self.predicates());
        predicates.sort_unstable();
        predicates.dedup();
        predicates.into_iter()
    }

    /// The predicate of each alternative.
    pub fn predicates(&self) -> impl Iterator<Item = Predicate> {
        self.pool.iter().map(|arguments| Predicate {
            name: self.name.clone(),
            arity: arguments.len(),
            negative: self.negative,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sign {
    Plain,
    Not,
    NotNot,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Literal {
    pub span: Span,
    pub sign: Sign,
    pub kind: LiteralKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum LiteralKind {
    Atom(Atom),
    /// `A < B <= C`: the first term, then one or more links. The sign is that of the whole chain.
    Compare(Term, Vec<Guard>),
    /// `#true` or `#false`
    Truth(bool),
}

impl From<Atom> for Literal {
    fn from(atom: Atom) -> Self {
        Self { span: atom.span, sign: Sign::Plain, kind: LiteralKind::Atom(atom) }
    }
}

impl Literal {
    pub fn atom(&self) -> Option<&Atom> {
        match &self.kind {
            LiteralKind::Atom(atom) => Some(atom),
            _ => None,
        }
    }

    /// Its atom, if it has no `not`.
    pub fn positive(&self) -> Option<&Atom> {
        self.atom().filter(|_| self.sign == Sign::Plain)
    }

    /// The arguments of every alternative, or the sides of the comparison.
    pub fn visit_terms<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        match &self.kind {
            LiteralKind::Atom(atom) => atom.pool.iter().flatten().for_each(visit),
            LiteralKind::Compare(first, links) => {
                visit(first);
                links.iter().for_each(|link| visit(&link.term));
            }
            LiteralKind::Truth(_) => {}
        }
    }

    pub fn visit_terms_mut(&mut self, visit: &mut impl FnMut(&mut Term)) {
        match &mut self.kind {
            LiteralKind::Atom(atom) => atom.pool.iter_mut().flatten().for_each(visit),
            LiteralKind::Compare(first, links) => {
                visit(first);
                links.iter_mut().for_each(|link| visit(&mut link.term));
            }
            LiteralKind::Truth(_) => {}
        }
    }
}

/// A comparison and its right side.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Guard {
    pub comparison: Comparison,
    pub term: Term,
}

/// `L : C1, C2`. In a disjunction the condition may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Conditional {
    pub span: Span,
    pub literal: Literal,
    pub condition: Vec<Literal>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum AggregateFunction {
    /// `{ L : C }`, which counts its literals. Each element has a literal, and no tuple.
    Set,
    Count,
    Sum,
    /// `#sum+`
    SumPositive,
    Min,
    Max,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Aggregate {
    /// With the guards, and without the sign.
    pub span: Span,
    pub function: AggregateFunction,
    pub elements: Vec<Element>,
    /// At most two, each with the aggregate on its left: `1 { .. } 2` has `>= 1` and `<= 2`.
    pub guards: Vec<Guard>,
}

/// `Tuple : Literal : Condition`
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Element {
    pub span: Span,
    pub tuple: Vec<Term>,
    /// In every element of a head or of a `Set`, and in no other.
    pub literal: Option<Literal>,
    pub condition: Vec<Literal>,
}

impl Element {
    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        self.literal.iter().chain(&self.condition)
    }
}

impl Aggregate {
    pub fn visit_terms_mut(&mut self, visit: &mut impl FnMut(&mut Term)) {
        self.guards.iter_mut().for_each(|guard| visit(&mut guard.term));
        for element in &mut self.elements {
            element.tuple.iter_mut().for_each(&mut *visit);
            let literals = element.literal.iter_mut().chain(&mut element.condition);
            literals.for_each(|literal| literal.visit_terms_mut(visit));
        }
    }
}

impl Conditional {
    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        std::iter::once(&self.literal).chain(&self.condition)
    }

    pub fn visit_terms_mut(&mut self, visit: &mut impl FnMut(&mut Term)) {
        self.literal.visit_terms_mut(visit);
        self.condition.iter_mut().for_each(|literal| literal.visit_terms_mut(visit));
    }
}
