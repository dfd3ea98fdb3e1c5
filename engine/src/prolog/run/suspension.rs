//! What is left to do after a call to a table, up to where the answer of its own table is added.

use super::{Continuation, Execution, Raised};
use crate::prolog::code::{CodeAddress, InlineGoal, Instruction, frame};
use crate::prolog::store::{Cell, Record, Slot, TermPattern};

/// Stands in a revived frame for the height to cut back to, which is gone.
pub(super) const NO_HEIGHT: usize = 1 << 48;

pub(super) struct Suspension {
    /// A list: the goal, and then the values of the frames' slots.
    values: Record,
    /// Outermost first.
    frames: Vec<SavedFrame>,
}

struct SavedFrame {
    address: CodeAddress,
    size: usize,
    slots: Vec<Slot>,
}

impl Suspension {
    pub fn bytes(&self) -> usize {
        self.values.bytes() + 3 * size_of_val(&self.frames[..])
    }
}

impl Execution<'_> {
    pub(super) fn suspend(
        &mut self,
        goal: Cell,
        mut next: Continuation,
    ) -> Result<Suspension, Raised> {
        let (mut values, mut frames) = (Vec::new(), Vec::new());
        loop {
            if next.frame == 0 {
                return Err(self.incomplete("a goal outside its own clauses"));
            }
            let rest = &self.code.instructions[next.address..];
            let (slots, cells) = (live_slots(rest), &self.stack[next.frame..]);
            values.extend(slots.iter().rev().map(|&slot| cells[slot]));
            let size = cells[frame::END].value() - next.frame;
            frames.push(SavedFrame { address: next.address, size, slots });
            if matches!(&rest[0], Instruction::Call(call) if call.procedure == self.code.entries.found)
            {
                break;
            }
            next = Continuation {
                frame: cells[frame::PARENT].value(),
                address: cells[frame::RETURN].value(),
            };
        }
        values.push(goal);
        values.reverse();
        frames.reverse();
        let list = self.heap.list(&values, Cell::NIL);
        Ok(Suspension { values: self.plain_record(list)?, frames })
    }

    /// Builds the frames again, goes to the innermost, and returns the goal that waits for an answer.
    pub(super) fn revive(&mut self, suspension: &Suspension, mut next: Continuation) -> Cell {
        let list = self.heap.restore(&suspension.values);
        let (goal, mut rest) = (self.heap.argument(list, 0), self.heap.argument(list, 1));
        for saved in &suspension.frames {
            self.open_frame(self.stack_top(next.frame), saved.size, next);
            for &slot in &saved.slots {
                self.stack[self.frame + slot] = self.heap.argument(rest, 0);
                rest = self.heap.argument(rest, 1);
            }
            self.stack[self.frame + frame::CUT] = Cell::count(NO_HEIGHT);
            next = Continuation { frame: self.frame, address: saved.address };
        }
        self.go_to(next);
        goal
    }
}

/// The slots that the rest of a clause reads and does not fill itself. The others may hold anything.
fn live_slots(rest: &[Instruction]) -> Vec<Slot> {
    let (mut read, mut filled) = (Vec::new(), Vec::new());
    for instruction in rest.iter().take_while(|it| !matches!(it, Instruction::Return)) {
        let mut patterns = Vec::new();
        match instruction {
            Instruction::Call(call) => patterns.extend(&call.arguments),
            Instruction::Step(step) => match step {
                InlineGoal::Fresh(slot) => filled.push(*slot),
                InlineGoal::Unify(left, right)
                | InlineGoal::CompareTerms(_, [left, right])
                | InlineGoal::Successor(left, right, _) => patterns.extend([left, right]),
                InlineGoal::Evaluate(expression, target) => {
                    expression.visit_slots(&mut |slot| read.push(slot));
                    patterns.push(target);
                }
                InlineGoal::CompareNumbers(_, sides) => {
                    sides.iter().for_each(|side| side.visit_slots(&mut |slot| read.push(slot)));
                }
                InlineGoal::Test(_, term) => patterns.push(term),
                InlineGoal::Subsumes => {}
            },
            _ => {}
        }
        while let Some(pattern) = patterns.pop() {
            match pattern {
                TermPattern::First(slot) => filled.push(*slot),
                TermPattern::Again(slot) => read.push(*slot),
                TermPattern::Structure(_, parts) | TermPattern::List(parts) => {
                    patterns.extend(parts)
                }
                TermPattern::Constant(_) => {}
            }
        }
    }
    read.sort_unstable();
    read.dedup();
    read.retain(|slot| !filled.contains(slot));
    read
}
