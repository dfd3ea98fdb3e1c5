//! Unification with the occurs check, and the search for unbound variables that both the occurs
//! check and delayed literals use.
//!
//! A structure that is found ground is flagged, so a long list is not walked again and again.

use super::{Cell, Heap, Trouble};

impl Heap {
    #[inline]
    pub fn unify(&mut self, left: Cell, right: Cell) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        if left.is_structure() && right.is_structure() {
            self.unify_structures(left, right)
        } else {
            self.unify_flat(left, right)
        }
    }

    /// Both are resolved, and they are not both structures.
    #[inline]
    fn unify_flat(&mut self, left: Cell, right: Cell) -> bool {
        debug_assert!(!left.is_structure() || !right.is_structure());
        if left == right {
            return true;
        }
        // Of two variables the younger is bound, which seldom needs the trail.
        let (variable, value) = match (left.is_variable(), right.is_variable()) {
            (false, false) => return false,
            (true, true) if self.is_bound_first(right, left) => (right, left),
            (true, _) => (left, right),
            (false, true) => (right, left),
        };
        if value.is_structure() && self.occurs(variable, value) {
            return false;
        }
        self.bind(variable, value);
        true
    }

    /// A variable with attributes is bound only to another such.
    #[inline]
    fn is_bound_first(&self, one: Cell, other: Cell) -> bool {
        let rank = |variable: Cell| {
            (!self.has_attributes || !self.cells[variable.value()].is_watched(), variable.value())
        };
        rank(one) > rank(other)
    }

    fn unify_structures(&mut self, left: Cell, right: Cell) -> bool {
        self.pairs.clear();
        self.pairs.push((left, right));
        while let Some((left, right)) = self.pairs.pop() {
            let (left, right) = (self.resolve(left), self.resolve(right));
            if !left.is_structure() || !right.is_structure() {
                if !self.unify_flat(left, right) {
                    return false;
                }
            } else if left != right {
                if self.functor(left) != self.functor(right) || !self.may_go_on(0) {
                    return false;
                }
                self.push_arguments(left, right);
            }
        }
        true
    }

    /// So that the first pair is taken first.
    pub(super) fn push_arguments(&mut self, left: Cell, right: Cell) {
        for offset in (1..=self.functor(left).arity()).rev() {
            self.pairs
                .push((self.cells[left.value() + offset], self.cells[right.value() + offset]));
        }
    }

    /// Also true if the search was given up.
    pub(super) fn occurs(&mut self, variable: Cell, structure: Cell) -> bool {
        let occurs = self.find_variable(structure, |found| found == variable).is_some();
        if occurs && self.is_prolog {
            self.trouble = Some(Trouble::Cyclic);
        }
        occurs || self.trouble.is_some()
    }

    #[inline]
    pub fn first_variable(&mut self, term: Cell) -> Option<Cell> {
        self.find_variable(term, |_| true)
    }

    /// The first unbound variable, from the left, that passes the test.
    #[inline]
    pub fn find_variable(
        &mut self,
        term: Cell,
        mut test: impl FnMut(Cell) -> bool,
    ) -> Option<Cell> {
        let term = self.resolve(term);
        if term.is_variable() {
            test(term).then_some(term)
        } else if term.is_structure() && !self.cells[term.value()].is_known_ground() {
            self.search(term.value(), &mut test)
        } else {
            None
        }
    }

    fn search(&mut self, address: usize, test: &mut dyn FnMut(Cell) -> bool) -> Option<Cell> {
        self.path.clear();
        self.path.push((address, 0));
        // So many structures at the start of the path are known to hold a variable.
        let mut open = 0;
        while let Some((address, visited)) = self.path.pop() {
            let functor = self.cells[address];
            if visited == functor.arity() {
                if self.path.len() >= open {
                    self.set(address, functor.known_ground());
                }
                open = open.min(self.path.len());
                continue;
            }
            self.path.push((address, visited + 1));
            let argument = self.resolve(self.cells[address + 1 + visited]);
            if argument.is_variable() {
                if test(argument) {
                    return Some(argument);
                }
                open = self.path.len();
            } else if argument.is_structure() && !self.cells[argument.value()].is_known_ground() {
                if !self.may_go_on(0) {
                    return None;
                }
                self.path.push((argument.value(), 0));
            }
        }
        None
    }
}
