//! Changes to a term other than binding it: the attributes of a variable, and `setarg/3`.

use super::{Cell, Heap};
use crate::term::Symbol;

/// So many subterms of a new argument are searched for the term that is being changed.
const CYCLE_SEARCH: usize = 1000;

impl Heap {
    /// The list of `Name-Value` of an unbound variable. None if it has no attributes.
    pub fn attributes(&self, variable: Cell) -> Option<Cell> {
        let cell = variable.is_variable().then(|| self.cells[variable.value()])?;
        cell.is_watched().then(|| self.argument(Cell::structure(cell.value()), 1))
    }

    /// Binding the variable then wakes a structure with its value and this list.
    pub fn set_attributes(&mut self, variable: Cell, list: Cell) {
        let has_some = self.cells[variable.value()].is_watched();
        if list == Cell::NIL {
            return self.set(variable.value(), variable);
        }
        self.has_attributes = true;
        // A plain variable may be the argument of a structure, and those are copied as they are.
        let home = if has_some { variable } else { self.fresh() };
        let holder = self.structure(Cell::functor(Symbol::NIL, 2), [home, list]);
        self.set(home.value(), Cell::watched(holder.value()));
        if !has_some {
            self.set(variable.value(), home);
        }
    }

    pub fn has_attributed_variable(&mut self, term: Cell) -> bool {
        self.has_attributes
            && self.variables(term).into_iter().any(|found| self.attributes(found).is_some())
    }

    /// Each once, from the left.
    pub fn variables(&mut self, term: Cell) -> Vec<Cell> {
        let (mut seen, mut variables) = (rustc_hash::FxHashSet::default(), Vec::new());
        self.find_variable(term, |variable| {
            if seen.insert(variable) {
                variables.push(variable);
            }
            false
        });
        variables
    }

    /// The variables that unifying the terms would bind, each with its value. Nothing is woken.
    pub fn unifier(&mut self, left: Cell, right: Cell) -> Option<Vec<(Cell, Cell)>> {
        let mark = self.mark();
        let boundary = std::mem::replace(&mut self.boundary, mark.cells);
        let bindings = self.unify(left, right).then(|| {
            let bound = self.trail[mark.trail..].iter().filter(|(_, old)| !old.is_functor());
            bound.map(|&(address, _)| (Cell::variable(address), self.cells[address])).collect()
        });
        self.undo(mark);
        self.boundary = boundary;
        bindings
    }

    /// Backtracking undoes it. False if the structure would then contain itself.
    pub fn set_argument(&mut self, structure: Cell, index: usize, value: Cell) -> bool {
        let mut unread = vec![value];
        for _ in 0..CYCLE_SEARCH {
            match unread.pop() {
                Some(term) if term == structure => return false,
                Some(term) if term.is_structure() => {
                    unread.extend(self.arguments(term).take(CYCLE_SEARCH));
                }
                Some(_) => {}
                None => break,
            }
        }
        // Any structure around this one may be flagged as ground too.
        if self.cells[structure.value()].is_known_ground() && self.first_variable(value).is_some() {
            let functors = self.cells.iter_mut().filter(|cell| cell.is_functor());
            functors.for_each(|functor| *functor = functor.plain());
        }
        self.set(structure.value() + 1 + index, value);
        true
    }

    /// Backtracking does not undo it, so the value must be atomic.
    pub fn overwrite_argument(&mut self, structure: Cell, index: usize, value: Cell) {
        debug_assert!(!value.is_variable() && !value.is_structure());
        self.cells[structure.value() + 1 + index] = value;
    }
}
