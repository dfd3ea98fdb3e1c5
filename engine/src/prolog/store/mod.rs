//! Terms in memory: a heap of cells, and a trail that takes it back to an earlier state.
//!
//! Every variable lives on the heap, so a frame can be reused as soon as its last call is made.
//! No term is cyclic, and nothing here recurses on the depth of one.

mod boxes;
mod cell;
mod change;
mod collect;
mod order;
mod pattern;
mod record;
mod symbols;
mod unify;
mod write;

use std::cell::RefCell;
use std::rc::Rc;

pub use cell::{BoxKind, Cell, View};
pub use pattern::{Slot, TermPattern};
pub use record::Record;
pub use symbols::Symbols;
pub use write::{Style, TermWriter, is_symbol};

use crate::budget::{Budget, Stop};
use crate::term::Symbol;
use boxes::Boxes;

/// Cells at the bottom of the heap that hold state which backtracking must restore.
#[derive(Clone, Copy)]
pub enum Register {
    /// A list of the literals that were made to wait.
    Delayed,
    /// How many of them still wait.
    Waiting,
    /// An arithmetic fault that counts if the derivation succeeds, or zero.
    Fault,
    /// What the guesses so far add up to.
    Guessed,
    /// How many choice points there were once the innermost active `catch/3` had made its own.
    Catch,
    /// The pairs that `b_setval/2` has made.
    Globals,
    /// What the library hands to whoever reads the answer, or else the empty list.
    Result,
    /// The length of the integer solver's trail.
    SolverHeight,
    /// The tables from the solver's numbers to variables and to goals, or zero.
    SolverVariables,
    SolverGoals,
}

const REGISTERS: usize = 10;

/// Why an operation gave up. It fails, and whoever handles failure looks here first.
#[derive(Clone, Copy, Debug)]
pub enum Trouble {
    Stopped(Stop),
    Cyclic,
}

/// A state to go back to.
#[derive(Clone, Copy, Debug, Default)]
pub struct HeapMark {
    pub cells: usize,
    pub trail: usize,
}

#[derive(Clone, Debug)]
pub struct Heap {
    cells: Vec<Cell>,
    /// Addresses, with what they held.
    trail: Vec<(usize, Cell)>,
    /// A change below this address is trailed.
    pub boundary: usize,
    /// The watch lists of variables that were just bound.
    pub woken: Vec<Cell>,
    pub trouble: Option<Trouble>,
    /// Prolog has another order of terms, and builds a cyclic term where the occurs check fails.
    pub is_prolog: bool,
    pub budget: Budget,
    /// Whether any variable has had an attribute.
    pub has_attributes: bool,
    /// Every copy of a heap shares them.
    boxes: Rc<RefCell<Boxes>>,
    pairs: Vec<(Cell, Cell)>,
    path: Vec<(usize, usize)>,
}

impl Default for Heap {
    fn default() -> Self {
        let mut cells = vec![Cell::ZERO; REGISTERS];
        for list in [Register::Delayed, Register::Globals, Register::Result] {
            cells[list as usize] = Cell::NIL;
        }
        Self {
            cells,
            trail: Vec::new(),
            boundary: 0,
            woken: Vec::new(),
            trouble: None,
            is_prolog: false,
            budget: Budget::unlimited(),
            has_attributes: false,
            boxes: Rc::default(),
            pairs: Vec::new(),
            path: Vec::new(),
        }
    }
}

impl Heap {
    #[inline]
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..])
            + size_of_val(&self.trail[..])
            + size_of_val(&self.path[..])
            + size_of_val(&self.pairs[..])
            + self.boxed_bytes()
    }

    /// Counts a step of a walk over a term. False if the walk must be given up.
    #[inline]
    fn may_go_on(&mut self, extra_bytes: usize) -> bool {
        let stop = self.budget.tick_holding(|| self.bytes() + extra_bytes).err();
        if let Some(stop) = stop {
            self.trouble = Some(Trouble::Stopped(stop));
        }
        stop.is_none()
    }

    #[inline]
    pub fn mark(&self) -> HeapMark {
        HeapMark { cells: self.cells.len(), trail: self.trail.len() }
    }

    #[inline]
    pub fn undo(&mut self, mark: HeapMark) {
        while self.trail.len() > mark.trail
            && let Some((address, old)) = self.trail.pop()
        {
            self.cells[address] = old;
        }
        self.cells.truncate(mark.cells);
        self.woken.clear();
    }

    /// Whether a variable that is older than the mark was bound after it. All must be trailed.
    pub fn has_bound_since(&self, mark: HeapMark) -> bool {
        self.trail[mark.trail..].iter().any(|(_, old)| old.is_variable() || old.is_watched())
    }

    #[inline]
    pub fn set(&mut self, address: usize, cell: Cell) {
        let old = std::mem::replace(&mut self.cells[address], cell);
        if address < self.boundary {
            self.trail.push((address, old));
        }
    }

    pub fn register(&self, register: Register) -> Cell {
        self.cells[register as usize]
    }

    pub fn set_register(&mut self, register: Register, cell: Cell) {
        self.set(register as usize, cell);
    }

    /// Follows bindings, to a value or to an unbound variable.
    #[inline]
    pub fn resolve(&self, mut cell: Cell) -> Cell {
        while cell.is_variable() {
            let next = self.cells[cell.value()];
            if next == cell || next.is_watched() {
                break;
            }
            cell = next;
        }
        cell
    }

    /// Binds an unbound variable, with no occurs check.
    #[inline]
    pub fn bind(&mut self, variable: Cell, value: Cell) {
        debug_assert!(variable.is_variable() && self.resolve(variable) == variable);
        let old = self.cells[variable.value()];
        if old.is_watched() {
            self.woken.push(Cell::structure(old.value()));
        }
        self.set(variable.value(), value);
    }

    /// Has `waiter` woken when the variable is bound.
    pub fn watch(&mut self, variable: Cell, waiter: Cell) {
        let old = self.cells[variable.value()];
        let others = if old.is_watched() { Cell::structure(old.value()) } else { Cell::NIL };
        let watched = Cell::watched(self.structure(Cell::CONS, [waiter, others]).value());
        if old.is_watched() {
            return self.set(variable.value(), watched);
        }
        // The variable may be the argument of a structure, and those are copied as they are.
        self.cells.push(watched);
        self.set(variable.value(), Cell::variable(self.cells.len() - 1));
    }

    #[inline]
    pub fn fresh(&mut self) -> Cell {
        let variable = Cell::variable(self.cells.len());
        self.cells.push(variable);
        variable
    }

    pub fn structure(&mut self, functor: Cell, arguments: impl IntoIterator<Item = Cell>) -> Cell {
        let address = self.cells.len();
        self.cells.push(functor);
        self.cells.extend(arguments);
        Cell::structure(address)
    }

    /// An atom, if there are no arguments.
    pub fn term(&mut self, name: Symbol, arguments: &[Cell]) -> Cell {
        if arguments.is_empty() {
            return Cell::atom(name);
        }
        self.structure(Cell::functor(name, arguments.len()), arguments.iter().copied())
    }

    /// Of a resolved structure, or of an atom with the arity 0.
    #[inline]
    pub fn goal_functor(&self, term: Cell) -> Option<Cell> {
        match term.view() {
            View::Structure(_) => Some(self.functor(term)),
            View::Atom(symbol) => Some(Cell::functor(symbol, 0)),
            _ => None,
        }
    }

    /// The length of a list, and what it ends with.
    pub fn skip_list(&self, list: Cell) -> (usize, Cell) {
        let (mut length, mut rest) = (0, self.resolve(list));
        while self.goes_on(rest, length) {
            (length, rest) = (length + 1, self.argument(rest, 1));
        }
        (length, rest)
    }

    /// A list longer than the heap can only be one that `setarg/3` has closed to a ring.
    #[inline]
    fn goes_on(&self, list: Cell, length: usize) -> bool {
        list.is_structure() && self.functor(list) == Cell::CONS && length < self.cells.len()
    }

    pub fn list(&mut self, items: &[Cell], tail: Cell) -> Cell {
        items.iter().rfold(tail, |rest, &item| self.structure(Cell::CONS, [item, rest]))
    }

    /// The items of a list, and what it ends with.
    pub fn items(&self, list: Cell) -> (Vec<Cell>, Cell) {
        let (mut items, mut rest) = (Vec::new(), self.resolve(list));
        while self.goes_on(rest, items.len()) {
            items.push(self.argument(rest, 0));
            rest = self.argument(rest, 1);
        }
        (items, rest)
    }

    #[inline]
    pub fn functor(&self, structure: Cell) -> Cell {
        self.cells[structure.value()].plain()
    }

    /// Counted from 0, and resolved.
    #[inline]
    pub fn argument(&self, structure: Cell, index: usize) -> Cell {
        self.resolve(self.cells[structure.value() + 1 + index])
    }

    pub fn arguments(&self, structure: Cell) -> impl DoubleEndedIterator<Item = Cell> {
        (0..self.functor(structure).arity()).map(move |index| self.argument(structure, index))
    }
}
