//! The built-ins that decide where the run goes on: calls by name, and those with several solutions.

use super::{Continuation, Execution, Proceeds, Raised};
use crate::prolog::builtin::Builtin;
use crate::prolog::code::ProcedureBody;
use crate::prolog::store::{Cell, View};

impl Execution<'_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, next: Continuation) -> Proceeds {
        let [first, second, third] =
            [0, 1, 2].map(|at| self.arguments.get(at).copied().unwrap_or_default());
        match builtin {
            Builtin::Call => self.meta_call(next),
            Builtin::Between => Ok(self.between([first, second, third], next)),
            Builtin::Run => {
                self.arguments.clear();
                self.spread(second);
                self.enter_indirectly(first.value(), next, false)
            }
            Builtin::EnterCatch => Ok(self.enter_catch(next)),
            Builtin::Answers => self.answers(first.value(), second, next),
            Builtin::ResumeConsumer => Ok(self.resume_consumer(next)),
            Builtin::Stored(purpose) => self.search_stored(purpose, [first, second], next),
        }
    }

    /// Puts the arguments of the goal before those of the call.
    #[inline]
    fn spread(&mut self, goal: Cell) {
        if goal.is_structure() {
            self.arguments.extend(self.heap.arguments(goal));
            self.arguments.rotate_right(self.heap.functor(goal).arity());
        }
    }

    pub(super) fn meta_call(&mut self, next: Continuation) -> Proceeds {
        let entries = &self.code.entries;
        let (procedure, functor) = loop {
            let goal = self.arguments.remove(0);
            let functor = self.callable(goal)?;
            if functor == self.code.known.colon {
                let extra = self.heap.list(&self.arguments.clone(), Cell::NIL);
                self.arguments = vec![goal, extra];
                return self.enter_indirectly(entries.qualified, next, false);
            }
            self.spread(goal);
            let functor = Cell::functor(functor.symbol(), self.arguments.len());
            match self.code.callable.get(&functor).map(|&it| (it, &self.code.procedures[it].body)) {
                Some((_, ProcedureBody::Builtin(Builtin::Call))) => {}
                found => break (found.map(|(procedure, _)| procedure), functor),
            }
        };
        if let Some(procedure) = procedure {
            self.enter_indirectly(procedure, next, false)
        } else if self.code.known.controls.contains(&functor) {
            let goal = self.heap.structure(functor, self.arguments.drain(..));
            if self.uncallable_part(goal)?.is_some() {
                return Err(self.type_error("callable", goal));
            }
            self.arguments.extend([goal, Cell::count(self.choices.len())]);
            self.enter_indirectly(entries.interpreter, next, false)
        } else {
            self.call_stored(functor, None, next)
        }
    }

    /// The functor of a goal.
    #[inline]
    pub(super) fn callable(&mut self, goal: Cell) -> Result<Cell, Raised> {
        self.heap.goal_functor(goal).ok_or_else(|| self.type_error("callable", goal))
    }

    /// A number or a string that stands in the body as a goal.
    pub(super) fn uncallable_part(&mut self, body: Cell) -> Result<Option<Cell>, Raised> {
        let mut unread = smallvec::SmallVec::<[Cell; 8]>::from_elem(body, 1);
        while let Some(goal) = unread.pop() {
            match goal.view() {
                View::Structure(_)
                    if self.code.known.controls.contains(&self.heap.functor(goal)) =>
                {
                    self.heap.budget.tick()?;
                    unread.extend(self.heap.arguments(goal).rev());
                }
                View::Structure(_) | View::Atom(_) | View::Variable(_) if goal != Cell::NIL => {}
                _ => return Ok(Some(goal)),
            }
        }
        Ok(None)
    }

    fn between(&mut self, [low, high, value]: [Cell; 3], next: Continuation) -> bool {
        let [Some(low), Some(high)] = [low, high].map(|end| self.heap.as_integer(end)) else {
            return false;
        };
        if !value.is_variable() {
            return self.heap.as_integer(value).is_some_and(|it| (low..=high).contains(&it))
                && self.go_to(next);
        }
        self.arguments.drain(..2);
        self.enumerate(low, high, next)
    }
}
