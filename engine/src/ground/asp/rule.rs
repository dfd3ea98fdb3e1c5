//! Statements made ready for instantiation: no pools, no intervals in terms, and no `_` under `not`.

use super::expression::{Expression, Slot};
use crate::ground::program::Origin;
use crate::program::asp::{AggregateFunction, Sign};
use crate::source::Span;
use crate::term::Comparison;

#[derive(Clone, Debug)]
pub(super) struct Pattern {
    pub predicate: usize,
    pub arguments: Box<[Expression]>,
}

/// A member of a body or a condition.
#[derive(Clone, Debug)]
pub(super) enum Part {
    Atom(Sign, Pattern),
    Compare(Expression, Comparison, Expression),
    Range(Slot, [Expression; 2], Span),
    /// What the comparisons say of a variable. It is used only if nothing else binds that.
    Bounded(Slot, [Expression; 2]),
    /// Holds if the expression has a value.
    Defined(Expression),
    Aggregate(Box<Aggregate>),
    /// Holds if, for each instance of the condition, some alternative has an instance that does.
    Conditional(Box<Conditional>),
    False,
}

#[derive(Clone, Debug)]
pub(super) struct Aggregate {
    pub span: Span,
    pub sign: Sign,
    pub function: AggregateFunction,
    pub guards: Vec<(Comparison, Expression)>,
    pub elements: Vec<Element>,
    /// The global variables of the elements.
    pub needs: Vec<Slot>,
}

#[derive(Clone, Debug)]
pub(super) struct Element {
    pub span: Span,
    pub tuple: Vec<Expression>,
    pub condition: Vec<Part>,
}

#[derive(Clone, Debug)]
pub(super) struct Conditional {
    pub condition: Vec<Part>,
    /// One for each way to choose from the literal's pools.
    pub alternatives: Vec<Alternative>,
    /// The variables that stand in both the condition and the literal.
    pub shared: Vec<Expression>,
    /// The global variables.
    pub needs: Vec<Slot>,
}

/// In a head, each instance of the parts must imply the atom, and must not hold if there is none.
#[derive(Clone, Debug)]
pub(super) struct Alternative {
    pub parts: Vec<Part>,
    pub atom: Option<Pattern>,
}

#[derive(Clone, Debug)]
pub(super) enum Head {
    False,
    Atom(Pattern),
    Choice(Pattern),
    Disjunction(Vec<Pattern>, Vec<Conditional>),
    /// Of several declarations of an atom, that with the highest rank gives the value.
    External {
        atom: Pattern,
        value: Expression,
        rank: usize,
    },
    /// An atom that is never taken for a fact, so that a core can name the statement that gave it.
    Edge(Pattern),
    /// The weight, the priority, and the rest of the tuple.
    Cost(Vec<Expression>, Span),
    Show(Expression),
    /// An atom that tells projected models apart. The body has it too.
    Project(Pattern),
    /// The values of a goal's variables.
    Answer(Vec<Expression>),
}

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub origin: Origin,
    pub head: Head,
    pub body: Vec<Part>,
    pub slots: usize,
    /// For a profile: where each part of the body is written.
    pub spans: Box<[Span]>,
}

/// How a rule depends on a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Use {
    Matched,
    Negated,
    /// In an aggregate or a conditional literal.
    Nested,
}

impl Rule {
    /// The predicates that it may derive.
    pub fn defined(&self) -> Vec<usize> {
        self.head_atoms().into_iter().map(|atom| atom.predicate).collect()
    }

    pub fn head_atoms(&self) -> Vec<&Pattern> {
        match &self.head {
            Head::Atom(atom)
            | Head::Choice(atom)
            | Head::Edge(atom)
            | Head::External { atom, .. } => vec![atom],
            Head::Disjunction(atoms, conditionals) => {
                let alternatives =
                    conditionals.iter().flat_map(|conditional| &conditional.alternatives);
                atoms.iter().chain(alternatives.flat_map(|alternative| &alternative.atom)).collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn visit_uses(&self, visit: &mut impl FnMut(usize, Use)) {
        for part in &self.body {
            match part {
                Part::Atom(Sign::Plain, atom) => visit(atom.predicate, Use::Matched),
                Part::Atom(_, atom) => visit(atom.predicate, Use::Negated),
                _ => part.visit_predicates(&mut |predicate| visit(predicate, Use::Nested)),
            }
        }
        if let Head::Disjunction(_, conditionals) = &self.head {
            for part in conditionals.iter().flat_map(Conditional::parts) {
                part.visit_predicates(&mut |predicate| visit(predicate, Use::Nested));
            }
        }
    }
}

impl Conditional {
    pub fn parts(&self) -> impl Iterator<Item = &Part> {
        self.condition
            .iter()
            .chain(self.alternatives.iter().flat_map(|alternative| &alternative.parts))
    }
}

impl Aggregate {
    pub fn parts(&self) -> impl Iterator<Item = &Part> {
        self.elements.iter().flat_map(|element| &element.condition)
    }
}

impl Part {
    pub fn visit_predicates(&self, visit: &mut dyn FnMut(usize)) {
        self.visit_atoms(&mut |atom| visit(atom.predicate));
    }

    pub fn visit_atoms<'a>(&'a self, visit: &mut dyn FnMut(&'a Pattern)) {
        match self {
            Self::Atom(_, atom) => visit(atom),
            Self::Aggregate(aggregate) => {
                aggregate.parts().for_each(|part| part.visit_atoms(visit))
            }
            Self::Conditional(conditional) => {
                conditional.parts().for_each(|part| part.visit_atoms(visit))
            }
            _ => {}
        }
    }
}
