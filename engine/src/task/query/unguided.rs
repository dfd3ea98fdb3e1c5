//! The tree search on the clauses as they are, for where magic rules do not apply or do not end.

use std::borrow::Cow;

use super::finder::{Assumptions, Finder, Wish, Witness};
use super::saturation::{Row, SLICE, insert, rows};
use super::sink::{Cut, Flow, Sink};
use crate::budget::Halt;
use crate::generate::{Found, Options, Search};
use crate::program::Program;
use crate::term::Terms;
use crate::transform::query::{Control, Scope};
use crate::transform::{herbrand_closure, prepare};

/// The clauses that matter, with the clauses that steer.
pub(super) struct Problem<'s> {
    scope: &'s Scope<'s>,
    control: Control,
    pub program: Program,
}

impl<'s> Problem<'s> {
    /// An unbound variable ranges over the terms of the whole program.
    pub fn new(scope: &'s Scope) -> Result<Self, Halt> {
        let clauses = match scope.is_range_restricted() {
            true => scope.relevant_clauses().cloned().collect(),
            false => scope.clauses.iter().map(|clause| clause.clone().into_owned()).collect(),
        };
        let mut program = scope.program.with_clauses(clauses);
        if let Cow::Owned(prepared) = prepare(&program) {
            program = prepared;
        }
        if let Some(closure) = herbrand_closure(&program)? {
            program = closure.gap.map_or(Ok(closure.program), Err)?;
        }
        let mut control = Control::new(scope);
        program.clauses.append(&mut control.clauses);
        Ok(Self { scope, control, program })
    }
}

pub(super) struct Unguided<'p> {
    problem: &'p Problem<'p>,
    /// Each search takes them, and gives them back.
    terms: Terms,
    fuel: u64,
}

impl<'p> Unguided<'p> {
    pub fn new(problem: &'p Problem, fuel: u64) -> Self {
        Self { problem, terms: Terms::default(), fuel }
    }

    /// Calls `visit` at the first model that fits the wish, or with `every` at each.
    pub fn visit_models(
        &mut self,
        wish: Wish,
        every: bool,
        sink: &mut Sink,
        mut visit: impl FnMut(&mut Search<'p>, &mut Sink) -> Flow,
    ) -> Flow {
        let options = Options { enumerate: every, definite: true, ..Options::default() };
        let terms = std::mem::take(&mut self.terms);
        let mut search = Search::with_terms(&self.problem.program, terms, options, sink.budget)?;
        self.steer(&mut search, wish);
        let mut run = || loop {
            self.fuel = self.fuel.checked_sub(1).ok_or(Cut::OutOfFuel)?;
            sink.work += 1;
            match search.run(SLICE)? {
                Found::Paused => {}
                Found::Model if every => visit(&mut search, sink)?,
                Found::Model => return visit(&mut search, sink),
                Found::Exhausted => return Ok(()),
            }
        };
        let outcome = run();
        sink.tally(&search);
        self.terms = std::mem::take(search.terms_mut());
        outcome
    }

    fn steer(&self, search: &mut Search, wish: Wish) {
        let (control, on) = (&self.problem.control, [Row::default()]);
        if let Some((open, holds)) = wish.some_of {
            insert(search, if holds { &control.some_holds } else { &control.some_fails }, &on);
            insert(search, &control.open, open);
        }
        for (number, set) in (0..).zip(wish.barred) {
            let number = [search.terms_mut().integer(number)];
            insert(search, &control.barred, &[number.into()]);
            for (member, atoms) in control.members.iter().zip(set) {
                let rows: Vec<Row> =
                    atoms.iter().map(|it| [it, &number[..]].concat().into()).collect();
                insert(search, member, &rows);
            }
        }
        if let Some(set) = wish.allowed {
            insert(search, &control.confined, &on);
            control
                .allowed
                .iter()
                .zip(set)
                .for_each(|(allowed, atoms)| insert(search, allowed, atoms));
        }
    }
}

impl Finder for Unguided<'_> {
    fn find(&mut self, wish: Wish, sink: &mut Sink) -> Flow<Option<Witness>> {
        let (scope, mut witness) = (self.problem.scope, None);
        self.visit_models(wish, false, sink, |search, _| {
            let holding = |predicate| rows(search, predicate).map(Row::from).collect();
            let assumed: Assumptions =
                scope.abducibles.iter().map(|it| holding(&it.assumed)).collect();
            witness = Some(Witness { answers: holding(&scope.answer), assumed });
            Ok(())
        })?;
        Ok(witness)
    }

    fn terms(&self) -> &Terms {
        &self.terms
    }
}
