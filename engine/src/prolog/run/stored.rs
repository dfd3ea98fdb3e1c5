//! Calls, inspects and changes the predicates of the database.
//!
//! A dynamic predicate runs as compiled code until it is first changed. Its clauses are then copied
//! from the program into the database, and interpreted from there.

use super::choice::Untried;
use super::{Continuation, Execution, Proceeds, Raised};
use crate::program::{Held, Style, in_reading_order};
use crate::prolog::builtin::Purpose;
use crate::prolog::code::{ProcedureId, Standing};
use crate::prolog::database::Cursor;
use crate::prolog::source::TermBuilder;
use crate::prolog::store::Cell;

impl Execution<'_> {
    /// Calls a predicate that may have been asserted, with the arguments.
    pub(super) fn call_stored(
        &mut self,
        functor: Cell,
        unchanged: Option<ProcedureId>,
        next: Continuation,
    ) -> Proceeds {
        self.check_complete(functor)?;
        if self.world.database.borrow().is_changeable(functor) {
            let head = self.heap.term(functor.symbol(), &self.arguments);
            return self.search_stored(Purpose::Call, [head, Cell::NIL], next);
        }
        match unchanged {
            Some(procedure) => self.enter_indirectly(procedure, next, false),
            None => Err(self.missing(functor)),
        }
    }

    pub(super) fn search_stored(
        &mut self,
        purpose: Purpose,
        [head, body]: [Cell; 2],
        next: Continuation,
    ) -> Proceeds {
        if purpose != Purpose::Call {
            let functor = self.callable(head)?;
            match (purpose, self.standing(functor)) {
                (_, Standing::Unknown | Standing::Library) if !self.is_stored(functor) => {
                    return self.check_complete(functor).map(|()| false);
                }
                (Purpose::Retract, _) => self.make_changeable(functor)?,
                (_, Standing::Protected) => {
                    return Err(self.permission_error("access", "private_procedure", functor));
                }
                (_, standing) => self.load(functor, standing == Standing::Static)?,
            }
        }
        let cursor = self.world.database.borrow_mut().candidates(&self.heap, head);
        self.arguments.clear();
        self.arguments.extend([head, body]);
        cursor.map_or(Ok(false), |cursor| self.try_stored(cursor, purpose, next))
    }

    /// Tries the next clause. The arguments are the head and the body to unify it with.
    pub(super) fn try_stored(
        &mut self,
        mut cursor: Cursor,
        purpose: Purpose,
        next: Continuation,
    ) -> Proceeds {
        let (head, body, height) = (self.arguments[0], self.arguments[1], self.choices.len());
        let Some(clause) = cursor.peek(&self.heap, head) else { return Ok(false) };
        cursor.advance();
        if cursor.peek(&self.heap, head).is_some() {
            self.push_choice(Untried::Stored(cursor, purpose), next, self.heap.mark());
        }
        let (matches, stored_body) = if clause.is_fact {
            (self.heap.unify_record(&clause.term, head), self.code.known.truth)
        } else {
            let rule = self.heap.restore(&clause.term);
            (self.heap.unify(self.heap.argument(rule, 0), head), self.heap.argument(rule, 1))
        };
        if !matches || purpose != Purpose::Call && !self.heap.unify(body, stored_body) {
            return Ok(false);
        }
        if purpose == Purpose::Retract && clause.is_alive() {
            self.world.database.borrow_mut().erase(&clause);
        }
        if purpose == Purpose::Call && !clause.is_fact {
            self.arguments.clear();
            self.arguments.extend([stored_body, Cell::count(height)]);
            if self.must_wake() {
                let woken = self.take_woken();
                self.arguments.push(woken);
                return self.enter_indirectly(self.code.entries.waking_interpreter, next, false);
            }
            return self.enter_indirectly(self.code.entries.interpreter, next, false);
        }
        Ok(self.go_to(next))
    }

    pub(super) fn assert(&mut self, [head, body]: [Cell; 2], is_first: bool) -> Proceeds {
        let functor = self.callable(head)?;
        if body.is_variable() || self.uncallable_part(body)?.is_some() {
            return Err(self.type_error("callable", body));
        }
        self.make_changeable(functor)?;
        self.store([head, body], is_first).map(|()| true)
    }

    fn store(&mut self, [head, body]: [Cell; 2], is_first: bool) -> Result<(), Raised> {
        let is_fact = body == self.code.known.truth;
        let term = if is_fact { head } else { self.compound(":-", &[head, body]) };
        let record = self.record(term)?;
        self.world.database.borrow_mut().add(&self.heap, head, (record, is_fact), is_first);
        Ok(())
    }

    pub(super) fn standing(&self, functor: Cell) -> Standing {
        match self.code.standings.get(&functor) {
            Some(&standing) => standing,
            None if crate::prolog::library::is_protected(&self.predicate(functor)) => {
                Standing::Protected
            }
            None => Standing::Unknown,
        }
    }

    fn is_stored(&self, functor: Cell) -> bool {
        self.world.database.borrow().contains(functor)
    }

    pub(super) fn make_changeable(&mut self, functor: Cell) -> Result<(), Raised> {
        if self.world.database.borrow().is_changeable(functor) {
            return Ok(());
        }
        match self.standing(functor) {
            Standing::Static | Standing::Protected => {
                Err(self.permission_error("modify", "static_procedure", functor))
            }
            Standing::Library => {
                let predicate = self.predicate(functor);
                Err(self
                    .unsupported(&format!("`{predicate}` is the library's: declare it `dynamic`")))
            }
            Standing::Dynamic | Standing::Unknown => self.load(functor, false),
        }
    }

    /// Copies the predicate's clauses into the database, unless they are there.
    fn load(&mut self, functor: Cell, is_static: bool) -> Result<(), Raised> {
        self.check_complete(functor)?;
        if self.is_stored(functor) {
            return Ok(());
        }
        let (program, predicate) = (self.program, self.predicate(functor));
        if let Some(reason) = program.prolog.why_unrunnable(&predicate) {
            return Err(self.unsupported(&format!("`{predicate}` cannot be run, since {reason}")));
        }
        self.world.database.borrow_mut().declare(functor, is_static);
        let clauses = program.clauses.iter().enumerate().filter(|(_, clause)| {
            clause.single_head().is_some_and(|head| head.predicate() == predicate)
        });
        for held in in_reading_order(clauses, program.packed_facts_of(&predicate)) {
            let clause = match held {
                Held::Whole(clause) => clause,
                Held::Packed(fact) => &fact.clause(),
            };
            if clause.style == Style::Committed {
                return Err(self.unsupported("a `=>` clause cannot be inspected or changed"));
            }
            self.check_budget()?;
            let mark = self.heap.mark();
            let parts = TermBuilder::new(&mut self.heap, &self.code.names, clause.variables.len())
                .clause(clause);
            self.store(parts, false)?;
            self.heap.undo(mark);
        }
        Ok(())
    }

    fn check_complete(&self, functor: Cell) -> Result<(), Raised> {
        if self.world.is_incomplete.get()
            && self.program.prolog.is_changed(&self.predicate(functor))
        {
            let predicate = self.predicate(functor);
            return Err(self.unsupported(&format!(
                "`{predicate}` cannot be run, since a directive that may change it was not run to its end"
            )));
        }
        Ok(())
    }
}
