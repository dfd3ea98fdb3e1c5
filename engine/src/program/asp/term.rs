//! Terms, and clingo's arithmetic.

use crate::program::Variable;
use crate::source::Span;
use crate::term::Name;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Term {
    pub span: Span,
    pub kind: TermKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TermKind {
    /// An index into the statement's `variables`. Each `_` has its own.
    Variable(Variable),
    Integer(i32),
    /// Without its quotes and escapes.
    String(Name),
    Infimum,
    Supremum,
    /// A constant has no arguments, and a tuple has the empty name.
    Function(Name, Box<[Term]>),
    /// `-a` and `-f(X)` too are `Negate`.
    Unary(UnaryOperator, Box<Term>),
    Binary(BinaryOperator, Box<[Term; 2]>),
    /// `A..B`
    Interval(Box<[Term; 2]>),
    /// Two or more alternatives. `f(1,2;3)` is the pool of `f(1,2)` and `f(3)`.
    Pool(Box<[Term]>),
    /// `@f(X)`, which is never run, or a parameter of a `#program` part, which a run replaces.
    External(Name, Box<[Term]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum UnaryOperator {
    Negate,
    /// `~X`
    Complement,
    /// `|X|`
    Abs,
}

impl UnaryOperator {
    /// Wraps at 32 bits, as clingo does.
    pub fn apply(self, operand: i32) -> i32 {
        match self {
            Self::Negate => operand.wrapping_neg(),
            Self::Complement => !operand,
            Self::Abs => operand.wrapping_abs(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BinaryOperator {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// `\`
    Modulo,
    /// `**`
    Power,
    /// `&`
    And,
    /// `?`
    Or,
    /// `^`
    Xor,
}

impl BinaryOperator {
    /// Wraps at 32 bits, as clingo does. None if the operation is undefined.
    pub fn apply(self, left: i32, right: i32) -> Option<i32> {
        Some(match self {
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide | Self::Modulo if right == 0 => return None,
            Self::Divide => left.wrapping_div(right),
            Self::Modulo => left.wrapping_rem(right),
            Self::Power if right < 0 && left == 0 => return None,
            Self::Power if right < 0 => 0,
            Self::Power => left.wrapping_pow(right.unsigned_abs()),
            Self::And => left & right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
        })
    }

    /// Whether the true result does not fit in 32 bits.
    pub fn wraps(self, left: i32, right: i32) -> bool {
        match self {
            Self::Add => left.checked_add(right).is_none(),
            Self::Subtract => left.checked_sub(right).is_none(),
            Self::Multiply => left.checked_mul(right).is_none(),
            Self::Power => u32::try_from(right).is_ok_and(|it| left.checked_pow(it).is_none()),
            _ => false,
        }
    }
}

impl Term {
    pub fn new(span: Span, kind: TermKind) -> Self {
        Self { span, kind }
    }

    /// The name of a symbolic constant.
    pub fn as_constant(&self) -> Option<&Name> {
        match &self.kind {
            TermKind::Function(name, arguments) if arguments.is_empty() && !name.is_empty() => {
                Some(name)
            }
            _ => None,
        }
    }

    pub fn children(&self) -> &[Term] {
        match &self.kind {
            TermKind::Function(_, terms) | TermKind::External(_, terms) | TermKind::Pool(terms) => {
                terms
            }
            TermKind::Unary(_, term) => std::slice::from_ref(term),
            TermKind::Binary(_, pair) | TermKind::Interval(pair) => &pair[..],
            _ => &[],
        }
    }

    pub fn children_mut(&mut self) -> &mut [Term] {
        match &mut self.kind {
            TermKind::Function(_, terms) | TermKind::External(_, terms) | TermKind::Pool(terms) => {
                terms
            }
            TermKind::Unary(_, term) => std::slice::from_mut(term),
            TermKind::Binary(_, pair) | TermKind::Interval(pair) => &mut pair[..],
            _ => &mut [],
        }
    }

    /// This term and every term inside it, outermost first.
    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        self.children().iter().for_each(|child| child.visit(visit));
    }

    /// Every occurrence of a variable, from left to right.
    pub fn visit_variables(&self, visit: &mut impl FnMut(Variable, Span)) {
        self.visit(&mut |term| {
            if let TermKind::Variable(variable) = term.kind {
                visit(variable, term.span);
            }
        });
    }

    /// Whether this term or one inside it passes the test.
    pub fn any(&self, test: &impl Fn(&Term) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    /// The value of arithmetic on written integers, if it has one.
    pub fn integer_value(&self) -> Option<i32> {
        match &self.kind {
            TermKind::Integer(value) => Some(*value),
            TermKind::Unary(operator, operand) => Some(operator.apply(operand.integer_value()?)),
            TermKind::Binary(operator, pair) => {
                operator.apply(pair[0].integer_value()?, pair[1].integer_value()?)
            }
            _ => None,
        }
    }
}
