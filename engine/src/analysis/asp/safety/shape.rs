//! What clingo knows of a term before it grounds: whether it can be matched, or solved for.

use crate::program::asp::{BinaryOperator, UnaryOperator};

/// `constant + Σ coefficient · variable`
#[derive(Clone, Debug, Default)]
pub(crate) struct Sum {
    pub terms: Vec<(usize, i64)>,
    pub constant: i64,
}

impl Sum {
    pub fn variable(variable: usize) -> Self {
        Self { terms: vec![(variable, 1)], constant: 0 }
    }

    /// `self + factor · other`
    pub fn plus(mut self, factor: i64, other: &Sum) -> Self {
        let scaled =
            other.terms.iter().map(|&(it, coefficient)| (it, coefficient.saturating_mul(factor)));
        self.terms.extend(scaled);
        self.constant = self.constant.saturating_add(other.constant.saturating_mul(factor));
        self
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Class {
    Integer(i32),
    /// One variable, or arithmetic that can be solved for its one occurrence.
    Linear,
    /// Any other arithmetic.
    Computed,
    /// A function, constant or tuple, which may have a sign.
    Function,
    /// A string, `#inf` or `#sup`.
    Atomic,
    /// An operation that has no value, whatever its variables stand for.
    Undefined,
}

#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub class: Class,
    pub variables: Vec<usize>,
    /// The variables that matching the term against a value binds.
    pub matched: Vec<usize>,
    pub sum: Option<Sum>,
}

impl Shape {
    pub fn of(class: Class) -> Self {
        let sum = match class {
            Class::Integer(value) => Some(Sum { terms: Vec::new(), constant: value.into() }),
            _ => None,
        };
        Self { class, variables: Vec::new(), matched: Vec::new(), sum }
    }

    pub fn variable(variable: usize) -> Self {
        let (variables, matched) = (vec![variable], vec![variable]);
        Self { class: Class::Linear, variables, matched, sum: Some(Sum::variable(variable)) }
    }

    pub fn function(arguments: impl IntoIterator<Item = Shape>) -> Self {
        let mut whole = Self::of(Class::Function);
        for argument in arguments {
            if argument.class == Class::Undefined {
                whole.class = Class::Undefined;
            }
            whole.variables.extend(argument.variables);
            whole.matched.extend(argument.matched);
        }
        whole
    }

    fn may_be_number(&self) -> bool {
        matches!(self.class, Class::Integer(_) | Class::Linear | Class::Computed)
    }

    pub fn unary(operator: UnaryOperator, operand: Shape) -> Self {
        match (operator, operand.class) {
            (_, Class::Integer(value)) => Self::of(Class::Integer(operator.apply(value))),
            (UnaryOperator::Negate, Class::Function | Class::Linear | Class::Computed) => {
                Self { sum: operand.sum.map(|sum| Sum::default().plus(-1, &sum)), ..operand }
            }
            _ if operand.may_be_number() => {
                Self { variables: operand.variables, ..Self::of(Class::Computed) }
            }
            _ => Self::of(Class::Undefined),
        }
    }

    pub fn binary(operator: BinaryOperator, mut left: Shape, right: Shape) -> Self {
        use BinaryOperator::{Add, Divide, Modulo, Multiply, Subtract};
        let class = match (left.class, operator, right.class) {
            _ if !left.may_be_number() || !right.may_be_number() => Class::Undefined,
            (_, Divide | Modulo, Class::Integer(0)) => Class::Undefined,
            (Class::Integer(one), _, Class::Integer(other)) => {
                return Self::of(
                    operator.apply(one, other).map_or(Class::Undefined, Class::Integer),
                );
            }
            (Class::Integer(0), Multiply, _) | (_, Multiply, Class::Integer(0)) => Class::Computed,
            (Class::Integer(_), Add | Subtract | Multiply, Class::Linear)
            | (Class::Linear, Add | Subtract | Multiply, Class::Integer(_)) => Class::Linear,
            _ => Class::Computed,
        };
        let sum = left.sum.zip(right.sum).and_then(|(left, right)| match operator {
            Add => Some(left.plus(1, &right)),
            Subtract => Some(left.plus(-1, &right)),
            Multiply if left.terms.is_empty() => Some(Sum::default().plus(left.constant, &right)),
            Multiply if right.terms.is_empty() => Some(Sum::default().plus(right.constant, &left)),
            _ => None,
        });
        left.variables.extend(right.variables);
        let matched = if class == Class::Linear { left.variables.clone() } else { Vec::new() };
        Self { class, variables: left.variables, matched, sum }
    }
}
