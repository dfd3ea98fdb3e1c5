//! Clauses and their parts.

use super::Term;
use crate::source::Span;
use crate::term::{Comparison, Name, split_module};

/// `-p/1` is a predicate of its own beside `p/1`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Predicate {
    pub name: Name,
    pub arity: usize,
    pub negative: bool,
}

impl Predicate {
    pub fn new(name: impl Into<Name>, arity: usize) -> Self {
        Self { name: name.into(), arity, negative: false }
    }

    /// Without the Prolog module that is part of its name.
    #[doc(hidden)]
    pub fn unqualified(&self) -> Self {
        Self { name: split_module(&self.name).1.into(), ..self.clone() }
    }

    /// The same predicate with the other sign.
    pub fn opposite(&self) -> Self {
        Self { negative: !self.negative, ..self.clone() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Atom {
    /// With the sign.
    pub span: Span,
    pub name_span: Span,
    pub negative: bool,
    /// TPTP's equality is the predicate [`Atom::EQUALITY`].
    pub name: Name,
    pub arguments: Box<[Term]>,
}

impl Atom {
    pub const EQUALITY: &str = "=";
    /// It is read as disequations, each of which has this word at its `name_span`.
    pub(crate) const DISTINCT: &str = "$distinct";

    pub(crate) fn new(span: Span, name: impl Into<Name>, arguments: Vec<Term>) -> Self {
        let (name, arguments) = (name.into(), arguments.into());
        Self { span, name_span: span, negative: false, name, arguments }
    }

    pub fn predicate(&self) -> Predicate {
        Predicate { name: self.name.clone(), arity: self.arguments.len(), negative: self.negative }
    }
}

/// One member of an antecedent or a condition.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Literal {
    pub span: Span,
    pub kind: LiteralKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LiteralKind {
    Atom(Atom),
    Not(Atom),
    Compare(Comparison, Box<[Term; 2]>),
    /// The built-in `succ(X, Y)`, or `pred(Y, X)`: Y = X + 1 on the natural numbers.
    /// The terms are X and Y, in that order.
    Successor(Box<[Term; 2]>),
    /// A Prolog control construct, with the conjunctions inside it.
    Control(Control, Vec<Vec<Literal>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Control {
    /// No parts.
    Cut,
    /// One part for each alternative.
    Or,
    /// The test, the then part and, if it is written, the else part.
    IfThenElse,
    /// One part, which must fail.
    Not,
}

impl Literal {
    pub(crate) fn new(span: Span, kind: LiteralKind) -> Self {
        Self { span, kind }
    }

    /// The atom of a positive literal.
    pub fn positive(&self) -> Option<&Atom> {
        match &self.kind {
            LiteralKind::Atom(atom) => Some(atom),
            _ => None,
        }
    }

    /// The atom of a `not` literal.
    pub fn negated(&self) -> Option<&Atom> {
        match &self.kind {
            LiteralKind::Not(atom) => Some(atom),
            _ => None,
        }
    }

    /// The literal's own arguments. A control construct has none.
    pub fn terms(&self) -> &[Term] {
        match &self.kind {
            LiteralKind::Atom(atom) | LiteralKind::Not(atom) => &atom.arguments,
            LiteralKind::Compare(_, pair) | LiteralKind::Successor(pair) => &pair[..],
            LiteralKind::Control(..) => &[],
        }
    }

    /// The atom of a positive or a `not` literal.
    pub fn atom(&self) -> Option<&Atom> {
        self.positive().or(self.negated())
    }

    pub(crate) fn terms_mut(&mut self) -> &mut [Term] {
        match &mut self.kind {
            LiteralKind::Atom(atom) | LiteralKind::Not(atom) => &mut atom.arguments,
            LiteralKind::Compare(_, pair) | LiteralKind::Successor(pair) => &mut pair[..],
            LiteralKind::Control(..) => &mut [],
        }
    }

    /// This literal and every literal inside it.
    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Literal)) {
        visit(self);
        if let LiteralKind::Control(_, parts) = &self.kind {
            parts.iter().flatten().for_each(|inner| inner.visit(visit));
        }
    }

    pub fn visit_atoms<'a>(&'a self, visit: &mut impl FnMut(&'a Atom)) {
        self.visit(&mut |literal| {
            literal.positive().or(literal.negated()).into_iter().for_each(&mut *visit);
        });
    }
}

impl From<Atom> for Literal {
    fn from(atom: Atom) -> Self {
        Self::new(atom.span, LiteralKind::Atom(atom))
    }
}

/// A conjunction of atoms, once for each instance of its condition.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Disjunct {
    pub span: Span,
    /// None for `true`.
    pub atoms: Vec<Atom>,
    pub condition: Vec<Literal>,
}

impl From<Atom> for Disjunct {
    fn from(atom: Atom) -> Self {
        Self { span: atom.span, atoms: vec![atom], condition: Vec::new() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// A consequent alone, or any TPTP clause with no negative literal.
    Bare,
    /// Written with `:-`, or any other TPTP clause.
    Backward,
    /// Written with `->`.
    Forward,
    /// Prolog's `Head, Guard => Body`, held with the body `Guard, !, Body`. The head must match the
    /// call without binding it, and a call that no clause takes is an error.
    Committed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// The text at the clause's span.
    Written,
    /// Made from the statement at the clause's span.
    Derived,
    /// Made from no one statement, as a seed or an axiom of equality is. Its spans mean nothing.
    Axiom,
    /// Says that a function's values have its sort. Its spans mean nothing.
    #[doc(hidden)]
    Typing,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clause {
    /// With the full stop.
    pub span: Span,
    pub origin: Origin,
    pub style: Style,
    /// The `->` or `:-`, if there is one.
    pub arrow: Option<Span>,
    /// The name of a TPTP clause.
    pub name: Option<Name>,
    /// The consequent. `false` leaves no disjunct.
    pub head: Vec<Disjunct>,
    /// The antecedent. `true` leaves no literal, and `false` the literal `0 != 0`.
    pub body: Vec<Literal>,
    /// Names in order of first occurrence. A name local to several conditions stands once.
    pub variables: Vec<Name>,
}

impl Clause {
    /// A forward clause made from this one, with the same variables.
    pub(crate) fn derive(&self, body: Vec<Literal>, head: Vec<Disjunct>) -> Clause {
        Clause {
            span: self.span,
            origin: if self.origin == Origin::Written { Origin::Derived } else { self.origin },
            style: Style::Forward,
            arrow: None,
            name: self.name.clone(),
            head,
            body,
            variables: self.variables.clone(),
        }
    }

    pub(crate) fn axiom(body: Vec<Literal>, head: Vec<Disjunct>, variables: Vec<Name>) -> Clause {
        Clause {
            span: Span::default(),
            origin: Origin::Axiom,
            style: Style::Forward,
            arrow: None,
            name: None,
            head,
            body,
            variables,
        }
    }

    pub(crate) fn fact(span: Span, atom: Atom) -> Clause {
        let forward = Clause::axiom(Vec::new(), vec![atom.into()], Vec::new());
        Clause { span, origin: Origin::Written, style: Style::Bare, ..forward }
    }

    /// The statement that the clause is, or was made from.
    pub fn source(&self) -> Option<Span> {
        matches!(self.origin, Origin::Written | Origin::Derived).then_some(self.span)
    }

    /// Whether its consequent is `false`.
    pub fn is_negative(&self) -> bool {
        self.head.is_empty()
    }

    /// The consequent, if it is one atom with no condition.
    pub fn single_head(&self) -> Option<&Atom> {
        match &self.head[..] {
            [only] if only.condition.is_empty() && only.atoms.len() == 1 => only.atoms.first(),
            _ => None,
        }
    }

    /// Whether it belongs to the backward set rather than the forward set.
    pub fn is_backward(&self) -> bool {
        self.style != Style::Forward && (self.is_negative() || self.single_head().is_some())
    }

    pub fn head_atoms(&self) -> impl Iterator<Item = &Atom> {
        self.head.iter().flat_map(|disjunct| &disjunct.atoms)
    }

    /// The literals of every condition in the consequent.
    pub fn conditions(&self) -> impl Iterator<Item = &Literal> {
        self.head.iter().flat_map(|disjunct| &disjunct.condition)
    }

    pub fn visit_atoms<'a>(&'a self, visit: &mut impl FnMut(&'a Atom)) {
        self.head_atoms().for_each(&mut *visit);
        self.conditions().chain(&self.body).for_each(|literal| literal.visit_atoms(visit));
    }

    /// Every argument of an atom or a built-in: the consequent's first, then the antecedent's.
    pub fn visit_terms<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        self.head_atoms().flat_map(|atom| &atom.arguments).for_each(&mut *visit);
        for literal in self.conditions().chain(&self.body) {
            literal.visit(&mut |inner| inner.terms().iter().for_each(&mut *visit));
        }
    }
}
