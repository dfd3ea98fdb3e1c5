//! Enters a procedure, and tries its clauses.
//!
//! A choice point is made only once a clause has passed its head and its guard, and only if another
//! clause may still match. Until then, failure just moves on to the next clause.

use super::choice::Alternative;
use super::{Continuation, Progress, Run};
use crate::prolog::Rule;
use crate::prolog::code::{Body, Instruction, ProcedureId, Step};
use crate::prolog::index::{Clauses, CompiledClause};
use crate::prolog::store::{Cell, Mark, Trouble};

/// What is known of a call whose clauses are about to be tried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Visit {
    First,
    /// The first, and its inputs are ground.
    Ready,
    /// One of its clauses has been tried.
    Again,
}

impl<'a> Run<'a> {
    /// Calls the procedure with the arguments.
    #[inline(always)]
    pub(super) fn enter(
        &mut self,
        procedure: ProcedureId,
        next: Continuation,
        is_ready: bool,
    ) -> Progress {
        self.calls += 1;
        if self.calls >= self.next_check && !self.collect_and_check(next)? {
            return Ok(false);
        }
        let Body::Clauses(clauses) = &self.code.procedures[procedure].body else {
            return self.enter_other(procedure, next);
        };
        let candidates = clauses.candidates(&self.heap, &self.arguments);
        self.try_clauses(
            clauses,
            candidates,
            next,
            if is_ready { Visit::Ready } else { Visit::First },
        )
    }

    #[inline(never)]
    fn enter_other(&mut self, procedure: ProcedureId, next: Continuation) -> Progress {
        match &self.code.procedures[procedure].body {
            Body::Builtin(builtin) => self.builtin(*builtin, next),
            Body::Error(code, message) => Err(self.error(*code, message)),
            &Body::Tabled(functor, worker) => {
                let goal = self.heap.structure(functor, self.arguments.drain(..));
                self.arguments.extend([goal, Cell::count(worker)]);
                self.enter_indirectly(self.code.tabler, next, false)
            }
            Body::Clauses(_) => self.enter_indirectly(procedure, next, false),
        }
    }

    /// As `enter`, for the seldom taken paths.
    #[inline(never)]
    pub(super) fn enter_indirectly(
        &mut self,
        procedure: ProcedureId,
        next: Continuation,
        is_ready: bool,
    ) -> Progress {
        self.enter(procedure, next, is_ready)
    }

    /// The first candidate may match.
    #[inline(always)]
    pub(super) fn try_clauses(
        &mut self,
        clauses: &'a Clauses,
        mut candidates: &'a [u32],
        next: Continuation,
        mut visit: Visit,
    ) -> Progress {
        let (start, boundary, mark) =
            (self.stack_top(next.frame), self.heap.boundary, self.heap.mark());
        while let [first, later @ ..] = candidates {
            let clause = &clauses.list[*first as usize];
            candidates = clauses.skip(later, &self.heap, &self.arguments);
            if !candidates.is_empty() || clause.is_one_sided {
                self.heap.boundary = mark.cells;
            }
            let delays = self.delays;
            self.open_frame(start, clause.frame_size, next);
            if self.try_clause(clause, mark, &mut visit)? {
                let is_alone =
                    clauses.are_exclusive && visit == Visit::Ready && delays == self.delays;
                if candidates.is_empty() || clause.commits || is_alone {
                    self.heap.boundary = boundary;
                } else {
                    self.push_choice(Alternative::Clauses(clauses, candidates), next, mark);
                }
                self.address = clause.body;
                return Ok(true);
            }
            if candidates.is_empty() || self.heap.trouble.is_some() {
                break;
            }
            self.heap.undo(mark);
        }
        self.heap.boundary = boundary;
        Ok(false)
    }

    #[inline(always)]
    fn try_clause(
        &mut self,
        clause: &'a CompiledClause,
        mark: Mark,
        visit: &mut Visit,
    ) -> Progress {
        let slots = &mut self.stack[self.frame..];
        for (pattern, &argument) in clause.head.iter().zip(&self.arguments) {
            if !self.heap.matches(pattern, argument, slots) {
                if clause.is_one_sided {
                    self.heap.trouble.take_if(|trouble| matches!(trouble, Trouble::Cyclic));
                }
                return Ok(false);
            }
        }
        // The ranked rule discards a clause whose guard is false. For `sld` that is a failed try.
        let is_ranked = self.code.rule == Rule::Ranked;
        if !is_ranked {
            self.backtracks += u64::from(std::mem::replace(visit, Visit::Again) == Visit::Again);
        }
        self.address = clause.guard;
        while let Instruction::Step(step) = &self.code.instructions[self.address] {
            let holds = match step {
                Step::Subsumes => !self.heap.has_bound_since(mark),
                _ => self.step(step)?,
            };
            if !holds {
                return Ok(false);
            }
            self.address += 1;
        }
        self.backtracks += u64::from(is_ranked && *visit == Visit::Again);
        Ok(true)
    }
}
