//! Enters a procedure, and tries its clauses.
//!
//! A choice point is made only once a clause has passed its head and its guard, and only if another
//! clause may still match. Until then, failure just moves on to the next clause.

use super::choice::Untried;
use super::{CALLS_PER_CHECK, Continuation, Execution, Proceeds};
use crate::prolog::Rule;
use crate::prolog::code::{InlineGoal, Instruction, ProcedureBody, ProcedureId};
use crate::prolog::facts::FactTable;
use crate::prolog::index::{CompiledClause, IndexedClauses};
use crate::prolog::store::{Cell, HeapMark, Trouble};

/// What is known of a call whose clauses are about to be tried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CallVisit {
    First,
    /// The first, and its inputs are ground.
    Ready,
    /// One of its clauses has been tried.
    Again,
}

impl<'a> Execution<'a> {
    /// Calls the procedure with the arguments.
    #[inline(always)]
    pub(super) fn enter(
        &mut self,
        procedure: ProcedureId,
        next: Continuation,
        is_ready: bool,
    ) -> Proceeds {
        self.calls += 1;
        if self.calls >= self.next_check && !self.count_and_check(procedure, next)? {
            return Ok(false);
        }
        let ProcedureBody::Clauses(clauses) = &self.code.procedures[procedure].body else {
            return self.enter_other(procedure, next);
        };
        let candidates = clauses.candidates(&self.heap, &self.arguments);
        self.try_clauses(
            clauses,
            candidates,
            next,
            if is_ready { CallVisit::Ready } else { CallVisit::First },
        )
    }

    /// While every call is counted, `next_check` stays 0, so other runs pay nothing for counting.
    #[inline(never)]
    fn count_and_check(&mut self, procedure: ProcedureId, next: Continuation) -> Proceeds {
        let is_exact = {
            let mut counts = self.world.calls.borrow_mut();
            counts.add(procedure);
            counts.is_exact
        };
        if self.calls < self.check_due {
            return Ok(true);
        }
        self.check_due = self.calls + CALLS_PER_CHECK;
        self.next_check = if is_exact { 0 } else { self.check_due };
        self.collect_and_check(next)
    }

    #[inline(never)]
    fn enter_other(&mut self, procedure: ProcedureId, next: Continuation) -> Proceeds {
        match &self.code.procedures[procedure].body {
            ProcedureBody::Builtin(builtin) => self.builtin(*builtin, next),
            ProcedureBody::Facts(table) => {
                Ok(self.try_fact(table, table.candidates(&self.arguments), next, CallVisit::First))
            }
            ProcedureBody::Error(code, message) => Err(self.error(*code, message)),
            ProcedureBody::Native(native) => {
                let arguments =
                    std::array::from_fn(|at| self.arguments.get(at).copied().unwrap_or_default());
                Ok(native(self, arguments)? && self.go_to(next))
            }
            &ProcedureBody::Stored(functor, unchanged) => {
                self.call_stored(functor, unchanged, next)
            }
            &ProcedureBody::Tabled(functor, worker, modes) => {
                let goal = self.heap.term(functor.symbol(), &self.arguments);
                self.arguments.clear();
                self.arguments.extend([goal, Cell::count(worker), modes]);
                self.enter_indirectly(self.code.entries.tabler, next, false)
            }
            ProcedureBody::Clauses(_) => self.enter_indirectly(procedure, next, false),
        }
    }

    /// As `enter`, for the seldom taken paths.
    #[inline(never)]
    pub(super) fn enter_indirectly(
        &mut self,
        procedure: ProcedureId,
        next: Continuation,
        is_ready: bool,
    ) -> Proceeds {
        self.enter(procedure, next, is_ready)
    }

    /// Tries the first of the rows, and leaves a choice point if another may match.
    pub(super) fn try_fact(
        &mut self,
        table: &'a FactTable,
        rows: &'a [u32],
        next: Continuation,
        visit: CallVisit,
    ) -> bool {
        let [first, later @ ..] = rows else { return false };
        let later = table.skip(later, &self.arguments);
        if !later.is_empty() {
            self.push_choice(Untried::Facts(table, later), next, self.heap.mark());
        }
        let mut pairs = table.row(*first).iter().zip(&self.arguments);
        let matches = pairs.all(|(&value, &argument)| self.heap.unify(argument, value));
        self.backtracks += u64::from(matches && visit == CallVisit::Again);
        matches && self.go_to(next)
    }

    /// The first candidate may match.
    #[inline(always)]
    pub(super) fn try_clauses(
        &mut self,
        clauses: &'a IndexedClauses,
        mut candidates: &'a [u32],
        next: Continuation,
        mut visit: CallVisit,
    ) -> Proceeds {
        let (start, boundary, mark) =
            (self.stack_top(next.frame), self.heap.boundary, self.heap.mark());
        while let [first, later @ ..] = candidates {
            let clause = &clauses.list[*first as usize];
            candidates = clauses.skip(later, &self.heap, &self.arguments);
            if !candidates.is_empty() || clause.is_one_sided {
                self.heap.boundary = mark.cells;
            }
            let delays = self.delays;
            self.open_frame(start, clause.frame_size as usize, next);
            if self.try_clause(clause, mark, &mut visit)? {
                let is_alone =
                    clauses.are_exclusive && visit == CallVisit::Ready && delays == self.delays;
                // A constraint that was woken may still fail, so the guard goes on after it.
                let is_decided = !self.must_wake();
                if candidates.is_empty() || clause.commits && is_decided || is_alone {
                    self.heap.boundary = boundary;
                } else {
                    self.push_choice(Untried::Clauses(clauses, candidates), next, mark);
                }
                if is_decided {
                    self.address = clause.body as usize;
                }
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
        mark: HeapMark,
        visit: &mut CallVisit,
    ) -> Proceeds {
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
            self.backtracks +=
                u64::from(std::mem::replace(visit, CallVisit::Again) == CallVisit::Again);
        }
        self.address = clause.guard as usize;
        while let Instruction::Step(step) = &self.code.instructions[self.address] {
            if self.must_wake() {
                // A `=>` clause that has bound a variable of the call does not match it.
                let rest = &self.code.instructions[self.address..clause.body as usize];
                return Ok(!rest
                    .iter()
                    .any(|it| matches!(it, Instruction::Step(InlineGoal::Subsumes))));
            }
            let holds = match step {
                InlineGoal::Subsumes => !self.heap.has_bound_since(mark),
                _ => self.step(step)?,
            };
            if !holds {
                return Ok(false);
            }
            self.address += 1;
        }
        self.backtracks += u64::from(is_ranked && *visit == CallVisit::Again);
        Ok(true)
    }
}
