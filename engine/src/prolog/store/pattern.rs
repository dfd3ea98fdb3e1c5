//! A term of a clause, compiled: it is matched against a value, or built where there is none.

use super::{Cell, Heap};

/// The place of a variable in its clause's frame.
pub type Slot = usize;

#[derive(Clone, Debug)]
pub enum TermPattern {
    /// An atomic value, or a ground structure that was built once.
    Constant(Cell),
    /// A variable's first occurrence. It takes any value, with no unification and no occurs check.
    First(Slot),
    Again(Slot),
    Structure(Cell, Box<[TermPattern]>),
    /// The items and then the tail, flat, since a list may be long.
    List(Box<[TermPattern]>),
}

impl Heap {
    /// The result is resolved.
    #[inline(always)]
    pub fn build(&mut self, pattern: &TermPattern, frame: &mut [Cell]) -> Cell {
        match pattern {
            TermPattern::Constant(cell) => *cell,
            TermPattern::Again(slot) => self.resolve(frame[*slot]),
            TermPattern::First(slot) => {
                frame[*slot] = self.fresh();
                frame[*slot]
            }
            TermPattern::Structure(functor, arguments) => {
                self.build_structure(*functor, arguments, frame)
            }
            TermPattern::List(parts) => self.build_list(parts, frame),
        }
    }

    #[inline(never)]
    fn build_structure(
        &mut self,
        functor: Cell,
        arguments: &[TermPattern],
        frame: &mut [Cell],
    ) -> Cell {
        let address = self.cells.len();
        self.cells.resize(address + 1 + arguments.len(), functor);
        for (place, argument) in (address + 1..).zip(arguments) {
            self.build_at(place, argument, frame);
        }
        Cell::structure(address)
    }

    #[inline(never)]
    fn build_list(&mut self, parts: &[TermPattern], frame: &mut [Cell]) -> Cell {
        let (list, items) = (Cell::structure(self.cells.len()), parts.len() - 1);
        for (at, item) in parts[..items].iter().enumerate() {
            let address = self.cells.len();
            self.cells.extend([Cell::CONS, Cell::ZERO, Cell::ZERO]);
            self.build_at(address + 1, item, frame);
            if at + 1 == items {
                self.build_at(address + 2, &parts[items], frame);
            } else {
                self.cells[address + 2] = Cell::structure(self.cells.len());
            }
        }
        list
    }

    #[inline]
    fn build_at(&mut self, address: usize, pattern: &TermPattern, frame: &mut [Cell]) {
        self.cells[address] = if let TermPattern::First(slot) = pattern {
            frame[*slot] = Cell::variable(address);
            frame[*slot]
        } else {
            self.build(pattern, frame)
        };
    }

    #[inline(always)]
    pub fn matches(&mut self, pattern: &TermPattern, term: Cell, frame: &mut [Cell]) -> bool {
        match pattern {
            TermPattern::First(slot) => {
                frame[*slot] = term;
                true
            }
            TermPattern::Constant(cell) => *cell == term || self.unify(*cell, term),
            TermPattern::Again(slot) => self.unify(frame[*slot], term),
            TermPattern::Structure(functor, arguments) => {
                self.matches_structure(*functor, arguments, term, frame)
            }
            TermPattern::List(parts) => {
                self.matches_pair(parts, term, frame) || self.matches_list(parts, term, frame)
            }
        }
    }

    /// The two steps of most recursions on lists: taking `[H|T]` apart, and passing a plain `H` on.
    /// False if it is neither, and then nothing has changed.
    #[inline(always)]
    fn matches_pair(&mut self, parts: &[TermPattern], term: Cell, frame: &mut [Cell]) -> bool {
        let term = self.resolve(term);
        match *parts {
            [TermPattern::First(head), TermPattern::First(tail)]
                if term.is_structure() && self.functor(term) == Cell::CONS =>
            {
                (frame[head], frame[tail]) =
                    (self.cells[term.value() + 1], self.cells[term.value() + 2]);
                true
            }
            [TermPattern::Again(head), TermPattern::First(tail)] if term.is_variable() => {
                let (item, address) = (self.resolve(frame[head]), self.cells.len());
                let needs_occurs_check = item == term || item.is_structure();
                if !needs_occurs_check {
                    frame[tail] = Cell::variable(address + 2);
                    self.cells.extend_from_slice(&[Cell::CONS, item, frame[tail]]);
                    self.bind(term, Cell::structure(address));
                }
                !needs_occurs_check
            }
            _ => false,
        }
    }

    #[inline(never)]
    fn matches_structure(
        &mut self,
        functor: Cell,
        arguments: &[TermPattern],
        term: Cell,
        frame: &mut [Cell],
    ) -> bool {
        let term = self.resolve(term);
        if term.is_variable() {
            let built = self.build_structure(functor, arguments, frame);
            return self.bind_built(term, built);
        }
        term.is_structure()
            && self.functor(term) == functor
            && (term.value() + 1..)
                .zip(arguments)
                .all(|(place, argument)| self.matches(argument, self.cells[place], frame))
    }

    #[inline(never)]
    fn matches_list(
        &mut self,
        mut parts: &[TermPattern],
        mut term: Cell,
        frame: &mut [Cell],
    ) -> bool {
        while let [item, _, ..] = parts {
            term = self.resolve(term);
            if term.is_variable() {
                let built = self.build_list(parts, frame);
                return self.bind_built(term, built);
            }
            if !term.is_structure()
                || self.functor(term) != Cell::CONS
                || !self.matches(item, self.cells[term.value() + 1], frame)
            {
                return false;
            }
            (parts, term) = (&parts[1..], self.cells[term.value() + 2]);
        }
        self.matches(&parts[0], term, frame)
    }

    /// The variable can occur in the newest structure only where that points to something older.
    #[inline]
    fn bind_built(&mut self, variable: Cell, built: Cell) -> bool {
        let may_hold_it = |&cell: &Cell| {
            cell == variable
                || cell.is_structure()
                    && cell.value() < built.value()
                    && !self.cells[cell.value()].is_known_ground()
        };
        if self.cells[built.value() + 1..].iter().any(may_hold_it) && self.occurs(variable, built) {
            return false;
        }
        self.bind(variable, built);
        true
    }
}
