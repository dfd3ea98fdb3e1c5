//! Structure generating: each resolvent is a new tree.
//!
//! It has the advantages that RSG has apart from its layout: cells come from an arena, and
//! bindings wait in a scratch table until one copy applies them.

use crate::Representation;
use crate::problem::{Problem, Tree};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Cell {
    /// A symbol, or the number of a variable.
    name: u32,
    /// `VARIABLE` for a variable.
    arity: u32,
    arguments: u32,
}

const VARIABLE: u32 = u32::MAX;
const UNSEEN: u32 = u32::MAX;

/// A cell, and the slot of its variable number 0.
type Term = (Cell, u32);

/// A cell whose arguments are the head and the body, and the number of variables.
type Clause = (Cell, u32);

#[derive(Default)]
pub struct Copying {
    cells: Vec<Cell>,
    clauses: Vec<Clause>,
    bindings: Vec<Option<Term>>,
    numbers: Vec<u32>,
    variables: u32,
}

impl Copying {
    fn allocate(&mut self, name: u32, arity: u32) -> Cell {
        let cell = Cell { name, arity, arguments: self.cells.len() as u32 };
        self.cells.resize(self.cells.len() + arity as usize, cell);
        cell
    }

    fn argument(&self, cell: Cell, at: u32) -> Cell {
        self.cells[(cell.arguments + at) as usize]
    }

    fn load(&mut self, name: u32, arguments: &[&Tree]) -> Cell {
        let cell = self.allocate(name, arguments.len() as u32);
        for (at, argument) in (cell.arguments as usize..).zip(arguments) {
            self.cells[at] = match argument {
                Tree::Variable(name) => Cell { name: *name, arity: VARIABLE, arguments: 0 },
                Tree::Apply(name, inside) => self.load(*name, &inside.iter().collect::<Vec<_>>()),
            };
        }
        cell
    }

    fn follow(&self, mut term: Term) -> Term {
        while term.0.arity == VARIABLE
            && let Some(value) = self.bindings[(term.1 + term.0.name) as usize]
        {
            term = value;
        }
        term
    }

    fn occurs(&self, slot: u32, term: Term) -> bool {
        match self.follow(term) {
            (Cell { name, arity: VARIABLE, .. }, base) => base + name == slot,
            (cell, base) => {
                (0..cell.arity).any(|at| self.occurs(slot, (self.argument(cell, at), base)))
            }
        }
    }

    fn unify(&mut self, left: Term, right: Term) -> bool {
        match (self.follow(left), self.follow(right)) {
            (left, right) if left == right => true,
            ((Cell { name, arity: VARIABLE, .. }, base), value)
            | (value, (Cell { name, arity: VARIABLE, .. }, base)) => {
                let is_finite = !self.occurs(base + name, value);
                self.bindings[(base + name) as usize] = Some(value);
                is_finite
            }
            ((left, left_base), (right, right_base)) => {
                (left.name, left.arity) == (right.name, right.arity)
                    && (0..left.arity).all(|at| {
                        let (one, other) = (self.argument(left, at), self.argument(right, at));
                        self.unify((one, left_base), (other, right_base))
                    })
            }
        }
    }

    fn copy(&mut self, term: Term) -> Cell {
        let (cell, base) = self.follow(term);
        if cell.arity == VARIABLE {
            let number = &mut self.numbers[(base + cell.name) as usize];
            if *number == UNSEEN {
                *number = self.variables;
                self.variables += 1;
            }
            return Cell { name: *number, ..cell };
        }
        let copy = self.allocate(cell.name, cell.arity);
        for at in 0..cell.arity {
            self.cells[(copy.arguments + at) as usize] = self.copy((self.argument(cell, at), base));
        }
        copy
    }

    fn text(&self, cell: Cell, problem: &Problem) -> String {
        problem
            .text(cell.name, (0..cell.arity).map(|at| self.text(self.argument(cell, at), problem)))
    }
}

impl Representation for Copying {
    type Resolvent = Clause;

    fn new(problem: &Problem) -> (Self, Clause) {
        let mut store = Self::default();
        for clause in problem.clauses.iter().chain([&problem.query]) {
            let atoms: Vec<_> = std::iter::once(&clause.head).chain(&clause.body).collect();
            let cell = store.load(0, &atoms);
            store.clauses.push((cell, clause.variables));
        }
        let root = store.clauses[problem.clauses.len()];
        (store, root)
    }

    fn predicate(&self, (cell, _): Clause) -> Option<u32> {
        (cell.arity > 1).then(|| self.argument(cell, 1).name)
    }

    fn resolve(&mut self, (goal, base): Clause, clause: usize) -> Option<Clause> {
        let (clause, variables) = self.clauses[clause];
        self.bindings.clear();
        self.bindings.resize((base + variables) as usize, None);
        self.unify((self.argument(clause, 0), base), (self.argument(goal, 1), 0)).then_some(())?;
        self.numbers.clear();
        self.numbers.resize(self.bindings.len(), UNSEEN);
        self.variables = 0;
        let body = (1..clause.arity).map(|at| (clause, at, base));
        let parts =
            [(goal, 0, 0)].into_iter().chain(body).chain((2..goal.arity).map(|at| (goal, at, 0)));
        let resolvent = self.allocate(0, clause.arity + goal.arity - 2);
        for (place, (parent, at, base)) in (resolvent.arguments as usize..).zip(parts) {
            self.cells[place] = self.copy((self.argument(parent, at), base));
        }
        Some((resolvent, self.variables))
    }

    fn answer(&mut self, (cell, _): Clause, problem: &Problem) -> String {
        self.text(self.argument(cell, 0), problem)
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.cells[..])
    }
}
