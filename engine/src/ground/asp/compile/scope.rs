//! The variables and pools of a body or a condition, and the terms in it.

use super::Compiler;
use crate::analysis::Bounds;
use crate::budget::Stop;
use crate::ground::asp::expression::{Expression, Slot};
use crate::ground::asp::rule::Part;
use crate::program::asp::{Term, TermKind, UnaryOperator};
use crate::term::Comparison;

/// A body or a condition, for one way to choose from its pools.
#[derive(Default)]
pub(super) struct Scope {
    pub parts: Vec<Part>,
    pub bounds: Bounds,
    /// How many terms were compiled before it.
    pub terms_before: usize,
    /// Which alternative is taken, and of how many, at each choice.
    choices: Vec<(usize, usize)>,
    made: usize,
}

impl Scope {
    pub fn choose(&mut self, count: usize) -> usize {
        if count == 1 {
            return 0;
        }
        if self.made == self.choices.len() {
            self.choices.push((0, count));
        }
        self.made += 1;
        self.choices[self.made - 1].0
    }
}

impl Compiler<'_> {
    /// Calls `build` once for each way to choose among the alternatives that it meets. The variables
    /// that it meets first are local to it.
    pub(super) fn for_each_choice(
        &mut self,
        mut build: impl FnMut(&mut Self, &mut Scope) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (mut choices, outer) = (Vec::new(), self.declared.len());
        loop {
            self.budget.tick()?;
            self.budget.check_memory(self.bytes() + self.atoms.bytes())?;
            let mut scope = Scope { choices, terms_before: self.terms, ..Scope::default() };
            self.terms += 1;
            build(self, &mut scope)?;
            self.declared.drain(outer..).for_each(|variable| self.slots[variable] = None);
            choices = scope.choices;
            while choices.pop_if(|(taken, count)| *taken + 1 == *count).is_some() {}
            match choices.last_mut() {
                Some((taken, _)) => *taken += 1,
                None => return Ok(()),
            }
        }
    }

    pub(super) fn new_slot(&mut self) -> Slot {
        self.slot_count += 1;
        self.slot_count - 1
    }

    /// An interval becomes a new variable, whose range is added to the scope.
    pub(super) fn term(&mut self, scope: &mut Scope, term: &Term) -> Expression {
        self.terms += 1;
        let values = &mut self.bindings.values;
        let expression = match &term.kind {
            TermKind::Variable(variable) => {
                let slot = self.slots[variable.index()].unwrap_or_else(|| {
                    self.declared.push(variable.index());
                    self.new_slot()
                });
                self.slots[variable.index()] = Some(slot);
                self.uses.push(slot);
                return Expression::Variable(slot);
            }
            TermKind::Integer(value) => return Expression::Value(values.integer(*value)),
            TermKind::Infimum => return Expression::Value(values.infimum),
            TermKind::Supremum => return Expression::Value(values.supremum),
            TermKind::String(text) => {
                let text = values.terms.symbol(text);
                return Expression::Value(values.terms.string(text));
            }
            TermKind::Pool(alternatives) => {
                let taken = scope.choose(alternatives.len());
                return self.term(scope, &alternatives[taken]);
            }
            TermKind::Interval(ends) => {
                let (ends, slot) =
                    (ends.each_ref().map(|end| self.term(scope, end)), self.new_slot());
                scope.parts.push(Part::Range(slot, ends, term.span));
                return Expression::Variable(slot);
            }
            TermKind::Function(name, arguments) | TermKind::External(name, arguments) => {
                let name = values.terms.symbol(name);
                Expression::Function(
                    name,
                    arguments.iter().map(|term| self.term(scope, term)).collect(),
                )
            }
            TermKind::Unary(operator, operand) => {
                Expression::Unary(*operator, self.term(scope, operand).into(), term.span)
            }
            TermKind::Binary(operator, pair) => {
                let pair = pair.each_ref().map(|operand| self.term(scope, operand));
                Expression::Binary(*operator, pair.into(), term.span)
            }
        };
        if expression.children().iter().all(|child| matches!(child, Expression::Value(_)))
            && let Some(value) = self.bindings.evaluate(&expression)
        {
            return Expression::Value(value);
        }
        expression
    }

    /// Arithmetic that cannot be solved becomes a new variable, and an equation in the scope.
    pub(super) fn matchable(&mut self, scope: &mut Scope, expression: Expression) -> Expression {
        match expression {
            _ if expression.is_solvable(&|_| false) => expression,
            Expression::Function(name, arguments) => {
                let arguments = arguments.into_iter().map(|term| self.matchable(scope, term));
                Expression::Function(name, arguments.collect())
            }
            Expression::Unary(operator @ UnaryOperator::Negate, operand, span)
                if is_function(&operand) =>
            {
                Expression::Unary(operator, self.matchable(scope, *operand).into(), span)
            }
            _ => {
                let result = Expression::Variable(self.new_slot());
                scope.parts.push(Part::Compare(result.clone(), Comparison::Equal, expression));
                result
            }
        }
    }
}

/// Whether it is a function term, under any number of minus signs.
pub(super) fn is_function(expression: &Expression) -> bool {
    match expression {
        Expression::Unary(UnaryOperator::Negate, operand, _) => is_function(operand),
        _ => matches!(expression, Expression::Function(..)),
    }
}
