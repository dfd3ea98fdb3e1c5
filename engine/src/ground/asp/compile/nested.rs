//! Aggregates and conditional literals, whose elements have variables and pools of their own.

use rustc_hash::FxHashSet;

use super::Compiler;
use super::scope::{Scope, is_function};
use crate::budget::Stop;
use crate::ground::asp::expression::{Expression, Slot};
use crate::ground::asp::rule::{Aggregate, Alternative, Conditional, Element, Part};
use crate::program::asp::{self, AggregateFunction, Literal, Sign};
use crate::term::Comparison;

pub(super) type Guards = Vec<(Comparison, Expression)>;

impl Compiler<'_> {
    pub(super) fn guards(&mut self, scope: &mut Scope, aggregate: &asp::Aggregate) -> Guards {
        let compiled = aggregate.guards.iter().map(|guard| {
            let term = self.term(scope, &guard.term);
            (guard.comparison, if is_function(&term) { self.matchable(scope, term) } else { term })
        });
        compiled.collect()
    }

    /// The global slots that occur in `self.uses` from `first_use` on.
    fn needs(&self, first_use: usize) -> Vec<Slot> {
        let mut needs = self.uses[first_use..].to_vec();
        needs.retain(|&slot| slot < self.globals);
        needs.sort_unstable();
        needs.dedup();
        needs
    }

    pub(super) fn aggregate(
        &mut self,
        outer: &Scope,
        sign: Sign,
        aggregate: &asp::Aggregate,
        guards: Guards,
    ) -> Result<Part, Stop> {
        let (first_use, mut elements) = (self.uses.len(), Vec::new());
        // With no guard it is simply true, and its elements need not be safe.
        for element in aggregate.elements.iter().filter(|_| !guards.is_empty()) {
            self.for_each_choice(|this, scope| {
                let mut tuple =
                    Vec::from_iter(element.tuple.iter().map(|term| this.term(scope, term)));
                match &element.literal {
                    Some(literal) if aggregate.function == AggregateFunction::Set => {
                        tuple = this.counted(scope, literal, elements.len());
                    }
                    Some(literal) => this.premise(scope, literal),
                    None => {}
                }
                element.condition.iter().for_each(|literal| this.premise(scope, literal));
                this.add_bounds(scope, Some(outer));
                let span = element.tuple.first().map_or(element.span, |weight| weight.span);
                elements.push(Element { span, tuple, condition: std::mem::take(&mut scope.parts) });
                Ok(())
            })?;
        }
        let (function, needs) = (aggregate.function, self.needs(first_use));
        Ok(Part::Aggregate(
            Aggregate { span: aggregate.span, sign, function, guards, elements, needs }.into(),
        ))
    }

    /// Adds a literal of a set to the scope, and gives the tuple that tells its instances apart.
    fn counted(&mut self, scope: &mut Scope, literal: &Literal, number: usize) -> Vec<Expression> {
        let (kind, mut tuple) = match literal.atom() {
            Some(atom) => {
                let pattern = self.atom(scope, atom, literal.sign, literal.sign != Sign::Plain);
                (3 * pattern.predicate as i32 + literal.sign as i32, pattern.arguments.into_vec())
            }
            None => {
                let (first_use, first_part) = (self.uses.len(), scope.parts.len());
                self.premise(scope, literal);
                let ranges = scope.parts[first_part..].iter().filter_map(|part| match part {
                    Part::Range(slot, ..) => Some(slot),
                    _ => None,
                });
                let slots = self.uses[first_use..].iter().chain(ranges);
                (-1 - number as i32, slots.map(|&slot| Expression::Variable(slot)).collect())
            }
        };
        tuple.push(Expression::Value(self.bindings.values.integer(kind)));
        tuple
    }

    /// One for each way to choose from the pools of the condition.
    pub(super) fn conditionals(
        &mut self,
        outer: &Scope,
        written: &asp::Conditional,
        is_head: bool,
    ) -> Result<Vec<Conditional>, Stop> {
        let mut conditionals = Vec::new();
        self.for_each_choice(|this, scope| {
            let (first_use, mut alternatives) = (this.uses.len(), Vec::new());
            written.condition.iter().for_each(|literal| this.premise(scope, literal));
            this.add_bounds(scope, Some(outer));
            let literal_use = this.uses.len();
            this.for_each_choice(|this, inner| {
                let atom = if is_head {
                    this.conclusion(inner, &written.literal)
                } else {
                    this.premise(inner, &written.literal);
                    None
                };
                this.add_bounds(inner, Some(scope));
                alternatives.push(Alternative { parts: std::mem::take(&mut inner.parts), atom });
                Ok(())
            })?;
            let (condition, needs) = (std::mem::take(&mut scope.parts), this.needs(first_use));
            let in_condition = FxHashSet::from_iter(&this.uses[first_use..literal_use]);
            let shared = this.uses[literal_use..].iter().filter(|slot| in_condition.contains(slot));
            let shared = shared.copied().map(Expression::Variable).collect();
            conditionals.push(Conditional { condition, alternatives, shared, needs });
            Ok(())
        })?;
        Ok(conditionals)
    }
}
