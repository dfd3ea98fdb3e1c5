//! Compiles an MGTP body.
//!
//! The literals are put in the order that they will most likely run in. That is only a plan: one
//! that is not ready when its turn comes waits, and runs as soon as it is.

use super::clause::ClauseCompiler;
use crate::analysis::binding::{self, Selection};
use crate::analysis::determinism::body_order;
use crate::program::{Atom, Clause, Literal, LiteralKind, Query, Term, TermKind};
use crate::prolog::Rule;
use crate::prolog::arithmetic::{Expression, Function};
use crate::prolog::builtin::Builtin;
use crate::prolog::code::{InlineGoal, Instruction, ProcedureBody};
use crate::prolog::store::{Cell, Slot, TermPattern};
use crate::source::Span;
use crate::term::{Comparison, Name};

impl<'t> ClauseCompiler<'_, '_, 't> {
    pub fn mgtp_clause(&mut self, clause: &'t Clause) {
        let order = if clause.body.is_empty() {
            Vec::new()
        } else if self.compiler.code.rule == Rule::Ranked {
            body_order(clause).ready
        } else {
            let mut bound = vec![false; clause.variables.len()];
            self.slots.keys().for_each(|variable| bound[variable.index()] = true);
            binding::order(&clause.body, &clause.variables, &mut bound, Selection::Leftmost)
        };
        self.mgtp_body(&clause.body, &clause.variables, order);
    }

    pub fn mgtp_query(&mut self, query: &'t Query) {
        let is_ranked = self.compiler.code.rule == Rule::Ranked;
        let selection = if is_ranked { Selection::Ranked } else { Selection::Leftmost };
        let mut bound = vec![false; query.variables.len()];
        let order = binding::order(&query.body, &query.variables, &mut bound, selection);
        self.mgtp_body(&query.body, &query.variables, order);
    }

    /// The literals that are not in `order` follow those that are.
    fn mgtp_body(&mut self, body: &'t [Literal], names: &[Name], order: Vec<usize>) {
        let mut is_done = vec![false; body.len()];
        for at in order.into_iter().chain(0..body.len()) {
            if !std::mem::replace(&mut is_done[at], true) {
                self.solve_equations(false);
                self.literal(&body[at], names);
            }
        }
        self.solve_equations(true);
    }

    /// Emits the equations whose variables have all occurred, or else all of them.
    fn solve_equations(&mut self, is_forced: bool) {
        for (slot, term) in std::mem::take(&mut self.equations) {
            if is_forced || self.is_known(term) {
                self.compute(term, |_| TermPattern::Again(slot));
            } else {
                self.equations.push((slot, term));
            }
        }
    }

    fn is_known(&self, term: &Term) -> bool {
        !term.any(&|inner| self.is_new(inner))
    }

    fn literal(&mut self, literal: &'t Literal, names: &[Name]) {
        let span = literal.span;
        match &literal.kind {
            LiteralKind::Atom(atom) => {
                let arguments = self.arguments(&atom.arguments);
                let procedure = self.compiler.visible(atom.predicate());
                self.call(procedure, arguments, span);
            }
            LiteralKind::Not(atom) => self.negation(literal, atom, names),
            LiteralKind::Compare(Comparison::Equal, sides) => match &**sides {
                [computed, other] | [other, computed]
                    if computed.is_arithmetic() && !other.is_arithmetic() =>
                {
                    self.compute(computed, |compiler| compiler.pattern(other));
                }
                [left, right] if left.is_arithmetic() => {
                    let value = self.computed(left);
                    self.compute(right, |_| TermPattern::Again(value));
                }
                [left, right] => {
                    let step = self.unification([left, right]);
                    self.step(step, span);
                }
            },
            LiteralKind::Compare(comparison, sides) => {
                let sides = self.pair(sides.each_ref());
                self.step(InlineGoal::CompareTerms(*comparison, sides), span);
            }
            LiteralKind::Successor(sides) => {
                let [less, more] = sides.each_ref();
                let (ordered, offset) =
                    if self.is_known(less) { ([less, more], 1) } else { ([more, less], -1) };
                let [known, other] = self.pair(ordered);
                self.step(InlineGoal::Successor(known, other, offset), span);
            }
            LiteralKind::Control(..) => unreachable!("only Prolog has control constructs"),
        }
    }

    fn pair(&mut self, terms: [&'t Term; 2]) -> [TermPattern; 2] {
        let values = terms.map(|term| self.ready_value(term));
        [0, 1]
            .map(|side| values[side].map_or_else(|| self.pattern(terms[side]), TermPattern::Again))
    }

    /// Arithmetic that can be done first is, so that the callee sees its value.
    fn arguments(&mut self, terms: &'t [Term]) -> Box<[TermPattern]> {
        let has_arithmetic = |term: &Term| term.any(&Term::is_arithmetic);
        let values: Vec<_> = (terms.iter())
            .map(|term| if has_arithmetic(term) { self.ready_value(term) } else { None })
            .collect();
        let pattern = |(term, value): (&'t Term, Option<Slot>)| {
            value.map_or_else(|| self.pattern(term), TermPattern::Again)
        };
        terms.iter().zip(values).map(pattern).collect()
    }

    /// A slot with the term's value, if it holds arithmetic on variables that have all occurred.
    fn ready_value(&mut self, term: &'t Term) -> Option<Slot> {
        let is_early = |inner: &Term| inner.is_arithmetic() && !self.is_known(inner);
        if !term.any(&Term::is_arithmetic) || term.any(&is_early) {
            return None;
        }
        if term.is_arithmetic() {
            return Some(self.computed(term));
        }
        let (pattern, slot) = (self.pattern(term), self.new_slot());
        self.step(InlineGoal::Unify(pattern, TermPattern::First(slot)), term.span);
        self.solve_equations(false);
        Some(slot)
    }

    fn computed(&mut self, term: &'t Term) -> Slot {
        let slot = self.new_slot();
        self.compute(term, |_| TermPattern::First(slot));
        slot
    }

    /// Emits what gives the target the value of the arithmetic, or each value of the range.
    fn compute(&mut self, term: &'t Term, target: impl FnOnce(&mut Self) -> TermPattern) {
        if let TermKind::Range(ends) = &term.kind {
            let [low, high] = ends.each_ref().map(|end| TermPattern::Again(self.computed(end)));
            let arguments = Box::new([low, high, target(self)]);
            let range = self.compiler.add(2, ProcedureBody::Builtin(Builtin::Between));
            self.call(range, arguments, term.span);
        } else {
            let step = InlineGoal::Evaluate(self.mgtp_expression(term), target(self));
            self.step(step, term.span);
        }
    }

    fn mgtp_expression(&mut self, term: &'t Term) -> Expression {
        let function = match &term.kind {
            TermKind::Integer(value) => return Expression::Integer(*value),
            TermKind::Variable(variable) => {
                return Expression::Variable(self.existing(*variable, term.span));
            }
            TermKind::Range(_) => return Expression::Variable(self.computed(term)),
            TermKind::Unary(operator, _) => Function::Unary(*operator),
            TermKind::Binary(operator, _) => Function::Binary(*operator),
            _ => return Expression::Constant(Cell::NIL),
        };
        Expression::Apply(function, term.children().map(|it| self.mgtp_expression(it)).collect())
    }

    /// A call to a procedure of its own, which waits until the atom's named variables are ground.
    fn negation(&mut self, literal: &'t Literal, atom: &'t Atom, names: &[Name]) {
        let (mut needed, span): (Vec<_>, Span) = (Vec::new(), literal.span);
        binding::visit_required(literal, names, &mut |variable, _| needed.push(variable));
        needed.sort_unstable();
        needed.dedup();
        let arguments =
            needed.iter().map(|&it| TermPattern::Again(self.existing(it, span))).collect();

        let mut inner = ClauseCompiler::new(self.compiler, self.scope);
        let mut parameter = |&variable| {
            let slot = inner.new_slot();
            inner.slots.insert(variable, slot);
            TermPattern::First(slot)
        };
        let head = needed.iter().map(&mut parameter).collect();
        // A fault in the atom's own arithmetic belongs to the clause, and not to the atom.
        let given = inner.arguments(&atom.arguments);
        let [height, state, _] = [(); 3].map(|()| inner.new_slot());
        let condition = inner.emit(Instruction::Condition(0, height), span);
        inner.emit(Instruction::Remember(state), span);
        let procedure = inner.compiler.visible(atom.predicate());
        inner.call(procedure, given, span).waits = false;
        inner.emit(Instruction::Settle(state), span);
        inner.emit(Instruction::Cut(height, 0), span);
        inner.emit(Instruction::Fail, span);
        inner.land(condition);
        let clause = inner.finish(head, span);
        let procedure = self.compiler.add_clauses(needed.len(), vec![clause]);
        self.call(procedure, arguments, span);
    }
}
