//! The built-ins under `library/clpfd.pl`: they join Prolog's variables to those of the solver.
//!
//! A constrained variable has the solver's number for it as its attribute `clpfd`. Two tables on
//! the heap lead back: from that number to the variable, and from a goal's number to the goal.

mod constraints;
mod reflection;
mod terms;

use crate::budget::Stop;
use crate::prolog::clpfd::{Bound, Domain, Interruption, Variable};
use crate::prolog::run::{Execution, Proceeds, Raised};
use crate::prolog::store::{Cell, Register};
use crate::term::Symbol;

pub use constraints::CONSTRAINTS;
pub use reflection::REFLECTION;

const ATTRIBUTE: &str = "clpfd";

/// Why a constraint was not posted.
enum Refusal {
    Solver(Interruption),
    Error(Raised),
}

type Posted<T = ()> = Result<T, Refusal>;

impl From<Interruption> for Refusal {
    fn from(interruption: Interruption) -> Self {
        Self::Solver(interruption)
    }
}

impl From<Raised> for Refusal {
    fn from(raised: Raised) -> Self {
        Self::Error(raised)
    }
}

impl Execution<'_> {
    /// Undoes in the solver what backtracking has undone on the heap.
    fn rewind_solver(&mut self) {
        self.solver.rewind(self.heap.register(Register::SolverHeight).value());
    }

    /// Makes a change, propagates it, and binds the variables that have one value left.
    /// `goal` is what an answer shows while the new propagators wait.
    fn constrain(&mut self, goal: Cell, change: impl FnOnce(&mut Self) -> Posted) -> Proceeds {
        self.rewind_solver();
        let (height, number) = (self.solver.height(), self.solver.start_goal());
        match change(self).and_then(|()| Ok(self.solver.propagate(&self.heap.budget)?)) {
            Ok(()) => {}
            Err(Refusal::Error(raised)) => return Err(raised),
            Err(Refusal::Solver(Interruption::Inconsistent)) => return Ok(false),
            Err(Refusal::Solver(Interruption::TooLarge)) => return Err(Stop::Memory.into()),
            Err(Refusal::Solver(Interruption::Stopped(stop))) => return Err(stop.into()),
        }
        if self.solver.height() != height {
            self.heap.set_register(Register::SolverHeight, Cell::count(self.solver.height()));
        }
        if self.solver.has_propagators_since(number) {
            self.set_entry(Register::SolverGoals, number, goal);
        }
        while let Some(variable) = self.solver.fixed.pop() {
            let value = self.solver.domain(variable).low().clone();
            if let Some(term) = self.entry(Register::SolverVariables, variable) {
                let value = self.bound_term(&value);
                if !self.heap.unify(term, value) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn entry(&self, table: Register, number: usize) -> Option<Cell> {
        let table = self.heap.register(table);
        let has_room = table.is_structure() && number < self.heap.functor(table).arity();
        has_room.then(|| self.heap.argument(table, number)).filter(|&entry| entry != Cell::NIL)
    }

    fn set_entry(&mut self, register: Register, number: usize, entry: Cell) {
        let mut table = self.heap.register(register);
        if !table.is_structure() || number >= self.heap.functor(table).arity() {
            let entries =
                (0..2 * number + 16).map(|at| self.entry(register, at).unwrap_or(Cell::NIL));
            let entries: Vec<_> = entries.collect();
            table = self.heap.structure(Cell::functor(Symbol::NIL, entries.len()), entries);
            self.heap.set_register(register, table);
        }
        self.heap.set(table.value() + 1 + number, entry);
    }

    fn number_of(&self, variable: Cell) -> Option<Variable> {
        self.heap.attributes(variable)?;
        self.attribute(variable, self.atom(ATTRIBUTE)).map(Cell::value)
    }

    /// The solver's variable for a variable or an integer.
    fn solver_variable(&mut self, term: Cell) -> Result<Variable, Raised> {
        let term = self.heap.resolve(term);
        if !term.is_variable() {
            let value = self.bound_argument(term)?;
            return Ok(self.solver.variable(Domain::single(value)));
        }
        Ok(self.number_of(term).unwrap_or_else(|| {
            let number = self.solver.variable(Domain::all());
            self.set_attribute(term, self.atom(ATTRIBUTE), Some(Cell::count(number)));
            self.set_entry(Register::SolverVariables, number, self.heap.resolve(term));
            number
        }))
    }

    fn solver_variables(&mut self, list: Cell) -> Result<Vec<Variable>, Raised> {
        self.list_argument(list)?.into_iter().map(|term| self.solver_variable(term)).collect()
    }

    fn bound_argument(&mut self, term: Cell) -> Result<Bound, Raised> {
        self.as_bound(term).ok_or_else(|| self.type_error("integer", term))
    }
}
