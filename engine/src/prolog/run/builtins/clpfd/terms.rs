//! Integers, domains and expressions, read from terms and written as terms.

use super::Posted;
use crate::prolog::arithmetic::Number;
use crate::prolog::clpfd::{Bound, Domain, Operation, Sum, Variable};
use crate::prolog::run::{Execution, Raised};
use crate::prolog::store::Cell;

/// What is left to do for an expression. Operands come before what is done with them.
enum Task {
    Read(Cell),
    Add,
    Subtract,
    Apply(Operation, usize),
}

impl Execution<'_> {
    pub(super) fn as_bound(&self, term: Cell) -> Option<Bound> {
        match self.heap.as_number(term)? {
            Number::Integer(value) => Some(Bound::Small(value)),
            Number::Big(value) => Some(Bound::Big(value)),
            _ => None,
        }
    }

    pub(super) fn bound_term(&mut self, bound: &Bound) -> Cell {
        match bound {
            Bound::Inf => self.atom("inf"),
            Bound::Sup => self.atom("sup"),
            Bound::Small(value) => self.heap.integer(*value),
            Bound::Big(value) => self.heap.number(Number::Big(value.clone())),
        }
    }

    pub(super) fn domain_argument(&mut self, term: Cell) -> Result<Domain, Raised> {
        if self.heap.first_variable(term).is_some() {
            return Err(self.instantiation_error());
        }
        let (mut intervals, mut unread) = (Vec::new(), vec![term]);
        while let Some(part) = unread.pop() {
            self.heap.budget.tick_holding(|| size_of_val(&intervals[..]))?;
            if let Some(sides) = self.parts::<2>(part, "\\/") {
                unread.extend(sides);
                continue;
            }
            let end = |end: Cell, name: &str, infinite: Bound| {
                if end != part && self.atom_name(end) == Some(name) {
                    Some(infinite)
                } else {
                    self.as_bound(end)
                }
            };
            let [low, high] = self.parts(part, "..").unwrap_or([part; 2]);
            let interval = end(low, "inf", Bound::Inf).zip(end(high, "sup", Bound::Sup));
            intervals.push(interval.ok_or_else(|| self.domain_error("clpfd_domain", term))?);
        }
        Ok(Domain::union_of(intervals))
    }

    pub(super) fn domain_term(&mut self, domain: &Domain) -> Cell {
        let mut union = None;
        for (low, high) in domain.intervals() {
            let ends = [self.bound_term(low), self.bound_term(high)];
            let is_alone = domain.intervals().len() == 1;
            let part = if low == high && !is_alone { ends[0] } else { self.compound("..", &ends) };
            union = Some(union.map_or(part, |before| self.compound("\\/", &[before, part])));
        }
        union.unwrap_or(Cell::NIL)
    }

    /// See `Solver::apply` for the conditions.
    pub(super) fn expression(
        &mut self,
        term: Cell,
        mut conditions: Option<&mut Vec<Variable>>,
    ) -> Posted<Sum> {
        if let Some(value) = self.as_bound(term) {
            return Ok(Sum::constant(value));
        }
        let (mut tasks, mut sums) = (vec![Task::Read(term)], Vec::<Sum>::new());
        let operand = |sums: &mut Vec<Sum>| sums.pop().expect("each operand has been read");
        while let Some(task) = tasks.pop() {
            let held =
                || sums.last().map_or(0, |sum| size_of_val(&sum.terms[..])) + self.solver.bytes();
            self.heap.budget.tick_holding(held).map_err(Raised::from)?;
            let sum = match task {
                Task::Read(term) => {
                    self.read(self.heap.resolve(term), &mut tasks, &mut sums)?;
                    continue;
                }
                Task::Add => operand(&mut sums).plus(operand(&mut sums)),
                Task::Subtract => {
                    let right = operand(&mut sums);
                    operand(&mut sums).minus(right)
                }
                Task::Apply(operation, arity) => {
                    let right = (arity == 2).then(|| operand(&mut sums));
                    self.solver.apply(
                        operation,
                        operand(&mut sums),
                        right,
                        conditions.as_deref_mut(),
                    )?
                }
            };
            sums.push(sum);
        }
        Ok(operand(&mut sums))
    }

    fn read(
        &mut self,
        term: Cell,
        tasks: &mut Vec<Task>,
        sums: &mut Vec<Sum>,
    ) -> Result<(), Raised> {
        if term.is_variable() {
            sums.push(Sum::variable(self.solver_variable(term)?));
            return Ok(());
        } else if let Some(value) = self.as_bound(term) {
            sums.push(Sum::constant(value));
            return Ok(());
        } else if !term.is_structure() {
            return Err(self.domain_error("clpfd_expression", term));
        }
        let functor = self.heap.functor(term);
        let task = match (self.code.names.name(functor.symbol()).as_str(), functor.arity()) {
            ("?" | "#", 1) => {
                sums.push(Sum::variable(self.solver_variable(self.heap.argument(term, 0))?));
                return Ok(());
            }
            ("+", 2) => Task::Add,
            ("-", 2) => Task::Subtract,
            // `-X` is `0 - X`, and `\X` is `-1 - X`.
            (name @ ("-" | "\\"), 1) => {
                sums.push(Sum::constant(Bound::Small(if name == "-" { 0 } else { -1 })));
                Task::Subtract
            }
            (name, arity) => match Operation::named(name, arity) {
                Some(operation) => Task::Apply(operation, arity),
                None => return Err(self.domain_error("clpfd_expression", term)),
            },
        };
        tasks.push(task);
        tasks.extend(self.heap.arguments(term).rev().map(Task::Read));
        Ok(())
    }
}
