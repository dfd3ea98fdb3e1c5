//! Choice points: making them, returning to them, and cutting them away.

use std::rc::Rc;

use super::select::CallVisit;
use super::suspension::NO_HEIGHT;
use super::{CALLS_PER_CHECK, Continuation, Execution, Proceeds, Raised};
use crate::prolog::builtin::Purpose;
use crate::prolog::code::CodeAddress;
use crate::prolog::database::Cursor;
use crate::prolog::facts::FactTable;
use crate::prolog::index::IndexedClauses;
use crate::prolog::store::{HeapMark, Record};

#[derive(Debug)]
pub(super) enum Untried<'a> {
    /// The candidates that are left.
    Clauses(&'a IndexedClauses, &'a [u32]),
    Facts(&'a FactTable, &'a [u32]),
    Branch,
    /// What is done if a condition, or a negated goal, fails.
    Otherwise,
    /// The integers that the one argument has yet to take.
    Integers {
        first: i64,
        last: i64,
    },
    /// The next value of a guessed input, and how much its guesses may add up to.
    Guess {
        value: i64,
        allowance: i64,
    },
    /// Those of a complete table, and the number of the next.
    Answers(Rc<[Record]>, usize),
    Stored(Cursor, Purpose),
    /// Only a ball goes on here. It keeps so many of the bags.
    Catch {
        bags: usize,
    },
    Nothing,
}

#[derive(Debug)]
pub(super) struct ChoicePoint<'a> {
    pub alternative: Untried<'a>,
    pub mark: HeapMark,
    next: Continuation,
    stack_floor: usize,
    /// Where its arguments start among the saved ones.
    saved: usize,
}

impl<'a> Execution<'a> {
    /// Keeps the arguments too. `mark` is the state to go back to.
    #[inline]
    pub(super) fn push_choice(
        &mut self,
        alternative: Untried<'a>,
        next: Continuation,
        mark: HeapMark,
    ) {
        let (saved, stack_floor) = (self.saved.len(), self.stack_top(next.frame));
        self.saved.extend_from_slice(&self.arguments);
        self.choices.push(ChoicePoint { alternative, mark, next, stack_floor, saved });
        (self.stack_floor, self.heap.boundary) = (stack_floor, mark.cells);
    }

    pub(super) fn push_branch(&mut self, alternative: Untried<'a>, address: CodeAddress) {
        self.arguments.clear();
        self.push_choice(
            alternative,
            Continuation { frame: self.frame, address },
            self.heap.mark(),
        );
    }

    /// Goes back to the state of the newest choice point, and to the call that made it.
    #[inline(always)]
    pub(super) fn pop_choice(&mut self) -> Option<(Untried<'a>, Continuation)> {
        let ChoicePoint { alternative, mark, next, saved, .. } = self.choices.pop()?;
        (self.frame, self.address) = (next.frame, next.address.saturating_sub(1));
        self.heap.undo(mark);
        self.arguments.clear();
        self.arguments.extend_from_slice(&self.saved[saved..]);
        self.saved.truncate(saved);
        self.follow_newest_choice();
        Some((alternative, next))
    }

    /// Takes the newest alternative. False if that fails at once, or there is none.
    pub(super) fn backtrack(&mut self) -> Proceeds {
        let Some((alternative, next)) = self.pop_choice() else { return Ok(false) };
        self.calls += 1;
        // Calls check the budget, but a loop that only backtracks makes no call.
        if self.calls.is_multiple_of(CALLS_PER_CHECK) {
            self.check_budget()?;
        }
        match alternative {
            Untried::Clauses(clauses, candidates) => {
                self.try_clauses(clauses, candidates, next, CallVisit::Again)
            }
            Untried::Facts(table, rows) => Ok(self.try_fact(table, rows, next, CallVisit::Again)),
            Untried::Branch | Untried::Otherwise => Ok(self.go_to(next)),
            Untried::Integers { first, last } => Ok(self.enumerate(first, last, next)),
            Untried::Guess { value, allowance } => Ok(self.guess(value, allowance, next)),
            Untried::Answers(answers, number) => Ok(self.answer_from(answers, number, next)),
            Untried::Stored(cursor, purpose) => self.try_stored(cursor, purpose, next),
            Untried::Catch { .. } | Untried::Nothing => Ok(false),
        }
    }

    /// Binds the one argument, an unbound variable, to each integer in turn.
    pub(super) fn enumerate(&mut self, first: i64, last: i64, next: Continuation) -> bool {
        if first < last {
            self.push_choice(Untried::Integers { first: first + 1, last }, next, self.heap.mark());
        }
        let value = self.heap.integer(first);
        self.heap.bind(self.arguments[0], value);
        first <= last && self.go_to(next)
    }

    /// Removes all choice points but the oldest `height`.
    #[inline]
    pub(super) fn cut(&mut self, height: usize) -> Result<(), Raised> {
        if let Some(oldest) = self.choices.get(height) {
            self.saved.truncate(oldest.saved);
            self.choices.truncate(height);
            self.follow_newest_choice();
        } else if height >= NO_HEIGHT {
            return Err(self.incomplete("a cut"));
        }
        Ok(())
    }

    #[inline]
    fn follow_newest_choice(&mut self) {
        (self.stack_floor, self.heap.boundary) =
            self.choices.last().map_or((0, 0), |newest| (newest.stack_floor, newest.mark.cells));
    }
}
