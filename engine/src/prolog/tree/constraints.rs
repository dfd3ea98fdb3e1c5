//! The constraints on a branch, such as `dif/2`. They are kept as goals, in a register of the heap.
//!
//! The machine posts them anew for each of its steps. Where resolution binds a variable of one, that
//! constraint becomes the next goal.

use super::goals::{GoalContext, GoalItem, GoalList, SldGoal};
use super::rules::GoalSite;
use super::search::SldSearch;
use crate::prolog::store::{Cell, Register};
use crate::term::Symbol;

impl<'a> SldSearch<'a> {
    /// The list of the variables that each had, and its goal.
    pub(super) fn constraints(&self) -> Vec<(Cell, Cell)> {
        let (pairs, _) = self.heap.items(self.heap.register(Register::Result));
        pairs
            .into_iter()
            .map(|pair| (self.heap.argument(pair, 0), self.heap.argument(pair, 1)))
            .collect()
    }

    /// A structure of the arguments that the machine takes for the goal.
    pub(super) fn as_given(&mut self, goal: Cell) -> Cell {
        if self.rules.call.is_none() {
            return goal;
        }
        let arguments = [goal, self.heap.register(Register::Result), self.heap.fresh()];
        self.heap.term(Symbol::NIL, &arguments)
    }

    /// Puts the constraints whose variables have changed before the goals.
    pub(super) fn wake(&mut self, site: &'a GoalSite, mut goals: GoalList) -> GoalList {
        let (mut pairs, _) = self.heap.items(self.heap.register(Register::Result));
        for at in (0..pairs.len()).rev() {
            let variables = self.heap.argument(pairs[at], 0);
            if self.heap.items(variables).0 != self.heap.variables(variables) {
                let term = self.heap.argument(pairs.remove(at), 1);
                let goal = SldGoal { term, site, context: GoalContext::default() };
                goals = self.push(GoalItem::Goal(goal), goals);
            }
        }
        let waiting = self.heap.list(&pairs, Cell::NIL);
        self.heap.set_register(Register::Result, waiting);
        goals
    }
}
