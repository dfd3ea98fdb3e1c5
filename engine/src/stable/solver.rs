//! An encoded ground program: clauses, and the propagators that keep their models stable.

use std::sync::Arc;

use super::circuit::Circuit;
use super::counters::Counters;
use super::encoder::Literals;
use super::exchange::Exchange;
use super::minimality::Minimality;
use super::unfounded::UnfoundedSets;
use crate::budget::Stop;
use crate::ground::Literal;
use crate::sat::{Context, Interruption, Lit, Propagator, Trail, Value};
use crate::work::{Effort, Pause};

/// A stable model.
#[derive(Clone, Copy)]
pub(crate) struct Model<'a> {
    pub(super) literals: &'a Literals,
    /// By the index of a literal.
    pub(super) values: &'a [Value],
}

impl Model<'_> {
    /// Of an atom, or of a condition of a cost, a shown term or an answer.
    #[inline]
    pub fn holds(&self, literal: Literal) -> bool {
        self.values[self.literals.of(literal).index()] == Value::True
    }
}

/// Each runs only once those before it have nothing to add, since it costs more.
#[derive(Clone)]
pub(super) struct Propagators {
    pub counters: Counters,
    unfounded: UnfoundedSets,
    propagates_loops: bool,
    minimality: Minimality,
    pub exchange: Option<Exchange>,
}

#[derive(Clone)]
pub(crate) struct Solver {
    pub(super) circuit: Circuit,
    pub(super) propagators: Propagators,
    pub(super) literals: Arc<Literals>,
    /// It switches on the clauses of the last [question](Self::ask).
    question: Option<Lit>,
}

impl Propagator for Propagators {
    #[inline]
    fn propagate(&mut self, context: &mut Context) -> Result<(), Interruption> {
        let before = context.trail().literals().len();
        self.counters.sums.propagate(context)?;
        if context.trail().literals().len() == before
            && (self.propagates_loops || context.trail().is_total())
        {
            self.unfounded.propagate(context)?;
        }
        if context.trail().literals().len() == before {
            self.minimality.propagate(context)?;
        }
        Ok(())
    }

    #[inline]
    fn backtrack(&mut self, kept: usize) {
        self.counters.sums.backtrack(kept);
        self.unfounded.backtrack(kept);
    }

    fn explain(&mut self, implied: Lit, token: u32, trail: &Trail, end: usize, out: &mut Vec<Lit>) {
        if token & UnfoundedSets::TOKEN_MARK == 0 {
            self.counters.sums.explain(implied, token, trail, end, out);
        } else {
            self.unfounded.explain(implied, token, trail, end, out);
        }
    }

    fn wants_pause(&self, trail: &Trail) -> bool {
        !self.counters.sums.hot.is_empty()
            || self.exchange.as_ref().is_some_and(|it| it.has_news(trail))
    }

    fn bytes(&self) -> usize {
        self.counters.bytes() + self.unfounded.bytes() + self.minimality.bytes()
    }
}

impl Solver {
    pub(super) fn new(
        circuit: Circuit,
        counters: Counters,
        unfounded: UnfoundedSets,
        minimality: Minimality,
        literals: Literals,
    ) -> Self {
        let propagates_loops = circuit.tuning.propagates_loops;
        let propagators =
            Propagators { counters, unfounded, propagates_loops, minimality, exchange: None };
        Self { circuit, propagators, literals: Arc::new(literals), question: None }
    }

    /// Whether there is a stable model in which the assumptions hold. After a pause, ask again.
    #[inline]
    pub(super) fn solve(
        &mut self,
        assumptions: &[Lit],
        effort: &mut Effort,
    ) -> Result<bool, Pause> {
        loop {
            match self.circuit.solver.search(assumptions, &mut self.propagators, effort) {
                Err(Pause::Slice) if effort.left() > 0 => self.add_clauses_that_are_due()?,
                answer => return answer,
            }
        }
    }

    fn add_clauses_that_are_due(&mut self) -> Result<(), Stop> {
        if let Some(exchange) = &mut self.propagators.exchange {
            exchange.trade(&mut self.circuit.solver);
        }
        self.propagators.counters.expand_hot(&mut self.circuit)
    }

    /// Looks for a stable model in which the clauses hold, and as many of the `welcome` literals as
    /// come easily. The clauses bind no later search.
    pub fn ask(
        &mut self,
        clauses: &[Vec<Literal>],
        welcome: &[Literal],
        effort: &mut Effort,
    ) -> Result<bool, Stop> {
        let (guard, literals) = (self.circuit.variable(), &self.literals);
        if let Some(earlier) = self.question.replace(guard) {
            self.circuit.add([!earlier]);
        }
        for clause in clauses {
            self.circuit.add(clause.iter().map(|&literal| literals.of(literal)).chain([!guard]));
        }
        let welcome = welcome.iter().map(|&literal| literals.of(literal));
        self.circuit.solver.prefer(welcome.clone());
        self.circuit.solver.promote(welcome);
        self.solve(&[guard], effort).map_err(Pause::into_stop)
    }

    /// The one that has just been found.
    pub fn model(&self) -> Model<'_> {
        Model { literals: &self.literals, values: self.circuit.solver.trail().values() }
    }

    pub fn bytes(&self) -> usize {
        self.circuit.bytes() + self.propagators.bytes()
    }
}
