//! Terms as the user wrote them.

use crate::source::Span;
use crate::term::{BinaryOperator, Name, UnaryOperator};

/// An index into the `variables` of the clause, query or formula. Each `_` has its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(pub(crate) u32);

impl Variable {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    pub span: Span,
    pub kind: TermKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TermKind {
    Variable(Variable),
    Integer(i64),
    /// A Prolog float, rational or integer beyond 64 bits, as written. Nothing computes with it.
    Number(Name),
    String(Name),
    /// A constant has no arguments.
    Function(Name, Box<[Term]>),
    /// The items, and the tail if one is written.
    List(Box<[Term]>, Option<Box<Term>>),
    Unary(UnaryOperator, Box<Term>),
    Binary(BinaryOperator, Box<[Term; 2]>),
    /// `A..B`
    Range(Box<[Term; 2]>),
    /// `{1, 3}`
    Set(Box<[Term]>),
    /// `[I, J]` at a declared position.
    Interval(Box<[Term; 2]>),
    /// `]I, J[`
    Extraval(Box<[Term; 2]>),
    /// `~S`
    Complement(Box<Term>),
}

impl Term {
    pub(crate) fn new(span: Span, kind: TermKind) -> Self {
        Self { span, kind }
    }

    pub fn as_variable(&self) -> Option<Variable> {
        match self.kind {
            TermKind::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// The value of arithmetic on written integers, if it has one.
    pub fn integer_value(&self) -> Option<i64> {
        match &self.kind {
            TermKind::Integer(value) => Some(*value),
            TermKind::Unary(operator, operand) => operator.apply(operand.integer_value()?).ok(),
            TermKind::Binary(operator, pair) => {
                operator.apply(pair[0].integer_value()?, pair[1].integer_value()?).ok()
            }
            _ => None,
        }
    }

    /// Whether the term is evaluated rather than matched, so that it binds nothing.
    pub fn is_arithmetic(&self) -> bool {
        matches!(self.kind, TermKind::Unary(..) | TermKind::Binary(..) | TermKind::Range(_))
    }

    pub fn children(&self) -> impl Iterator<Item = &Term> {
        let (many, one): (&[Term], Option<&Term>) = match &self.kind {
            TermKind::Variable(_)
            | TermKind::Integer(_)
            | TermKind::Number(_)
            | TermKind::String(_) => (&[], None),
            TermKind::Function(_, terms) | TermKind::Set(terms) => (terms, None),
            TermKind::List(items, tail) => (items, tail.as_deref()),
            TermKind::Unary(_, term) | TermKind::Complement(term) => (&[], Some(term)),
            TermKind::Binary(_, pair)
            | TermKind::Range(pair)
            | TermKind::Interval(pair)
            | TermKind::Extraval(pair) => (&pair[..], None),
        };
        many.iter().chain(one)
    }

    pub(crate) fn children_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let (many, one): (&mut [Term], Option<&mut Term>) = match &mut self.kind {
            TermKind::Variable(_)
            | TermKind::Integer(_)
            | TermKind::Number(_)
            | TermKind::String(_) => (&mut [], None),
            TermKind::Function(_, terms) | TermKind::Set(terms) => (terms, None),
            TermKind::List(items, tail) => (items, tail.as_deref_mut()),
            TermKind::Unary(_, term) | TermKind::Complement(term) => (&mut [], Some(term)),
            TermKind::Binary(_, pair)
            | TermKind::Range(pair)
            | TermKind::Interval(pair)
            | TermKind::Extraval(pair) => (&mut pair[..], None),
        };
        many.iter_mut().chain(one)
    }

    /// This term and every term inside it, outermost first.
    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        self.children().for_each(|child| child.visit(visit));
    }

    /// Every occurrence of a variable, from left to right.
    pub fn visit_variables(&self, visit: &mut impl FnMut(Variable, Span)) {
        self.visit(&mut |term| {
            if let Some(variable) = term.as_variable() {
                visit(variable, term.span);
            }
        });
    }

    /// Puts a term in the place of each variable for which `value` gives one.
    pub(crate) fn replace_variables(&mut self, value: &mut impl FnMut(Variable) -> Option<Term>) {
        match self.as_variable().and_then(&mut *value) {
            Some(replacement) => *self = replacement,
            None => self.children_mut().for_each(|child| child.replace_variables(value)),
        }
    }

    /// Whether this term or one inside it passes the test.
    pub fn any(&self, test: &impl Fn(&Term) -> bool) -> bool {
        test(self) || self.children().any(|child| child.any(test))
    }

    pub fn is_ground(&self) -> bool {
        !self.any(&|term| term.as_variable().is_some())
    }
}
