//! The `magic` method, and what it falls back on.
//!
//! Magic rules may run for ever, or evaluate a term that the program never does. So they take turns,
//! each twice as long as the last, with two other attempts: the clauses as they are, whose models may
//! be finite though the goals are not; and, where answers can only be given once the rules have
//! ended, a check of the likely answers one batch at a time.

use rustc_hash::FxHashSet;

use super::choices::Choices;
use super::finder::{Finder, Wish};
use super::listing::Listing;
use super::residue::Residue;
use super::saturation::{Progress, Row, Saturation, insert};
use super::sink::{Cut, Flow, Sink};
use super::unguided::{Unguided, plain_clauses};
use crate::analysis::binding;
use crate::budget::Halt;
use crate::program::{Clause, Graph, Predicate, Term};
use crate::term::Terms;
use crate::transform::query::{Demand, Purpose, Scope};

const FIRST_FUEL: u64 = 16;

/// How long the clauses as they are may run to show that an arithmetic fault is not the program's.
const SECOND_OPINION: u64 = 4096;

/// The magic rules get this many times the fuel of each other attempt.
const LIONS_SHARE: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Brave,
    Cautious,
    /// No answers: only whether there is a model.
    Consistency,
}

pub(super) struct BottomUp<'s, 'k, 'c> {
    pub scope: &'s Scope<'s>,
    pub mode: Mode,
    pub sink: &'k mut Sink<'c>,
    /// Whether a model has been met, or there are no constraints.
    pub has_model: bool,
}

impl<'s, 'k, 'c> BottomUp<'s, 'k, 'c> {
    pub fn new(scope: &'s Scope<'s>, mode: Mode, sink: &'k mut Sink<'c>) -> Self {
        Self { scope, mode, sink, has_model: !scope.has_constraints() }
    }

    /// Whether the first step gives the answers themselves.
    pub fn is_direct(&self) -> bool {
        self.scope.is_fixed(self.scope.number(&self.scope.answer))
    }

    /// `demand` must be safe.
    pub fn by_magic(&mut self, mut demand: Demand) -> Flow {
        let rules = self.scope.program.with_clauses(std::mem::take(&mut demand.rules));
        let mut saturation = Saturation::new(&rules, &demand, Terms::default(), self.sink.budget)?;
        let may_not_end = builds_terms(&rules.clauses, saturation.search.graph(), &demand.finite);
        let outcome = self.take_turns(&mut saturation, may_not_end, !demand.tests.is_empty());
        self.sink.tally(&saturation.search);
        let outcome = outcome.and_then(|progress| match progress {
            Progress::Saturated if !self.is_direct() => self.choose(&saturation, demand),
            _ => Ok(()),
        });
        match outcome {
            Err(Cut::Halted(fault @ Halt::Error(_))) if self.scope.is_range_restricted() => {
                match self.by_clauses(if may_not_end { SECOND_OPINION } else { u64::MAX }) {
                    Err(Cut::OutOfFuel) => Err(fault.into()),
                    outcome => outcome,
                }
            }
            outcome => outcome,
        }
    }

    /// It is still paused if another attempt has found all the answers.
    fn take_turns(
        &mut self,
        saturation: &mut Saturation,
        may_not_end: bool,
        has_tests: bool,
    ) -> Flow<Progress> {
        let is_direct = self.is_direct();
        let holds_answers_back = if is_direct { has_tests } else { self.mode == Mode::Brave };
        let mut fuel = if may_not_end { FIRST_FUEL } else { u64::MAX };
        loop {
            let share = fuel.saturating_mul(LIONS_SHARE);
            match saturation.run(share, is_direct.then_some(&mut *self.sink))? {
                Progress::Paused => {}
                ended => return Ok(ended),
            }
            if self.scope.is_range_restricted() && has_ended(self.by_clauses(fuel))? {
                return Ok(Progress::Paused);
            }
            if holds_answers_back {
                has_ended(self.by_likely_answers(fuel))?;
            }
            fuel = fuel.saturating_mul(2);
        }
    }

    fn choose(&mut self, saturation: &Saturation, demand: Demand) -> Flow {
        let choices = self.scope.program.with_clauses(demand.choices);
        match Residue::of_cases(self.scope, &choices, &saturation.search, self.sink.budget) {
            Ok(mut residue) => {
                let candidates = residue.candidates();
                self.settle(&mut residue, candidates)
            }
            // An arithmetic fault in a case, which may never arise.
            Err(Cut::Halted(Halt::Undecided(_))) => self.by_clauses(u64::MAX),
            Err(cut) => Err(cut),
        }
    }

    fn settle(&mut self, finder: &mut dyn Finder, candidates: Vec<Row>) -> Flow {
        let mut choices =
            Choices { scope: self.scope, finder, sink: self.sink, has_met_model: self.has_model };
        match self.mode {
            Mode::Brave => choices.brave(candidates)?,
            Mode::Cautious => choices.cautious()?,
            Mode::Consistency => {}
        }
        if !choices.has_met_model && self.mode != Mode::Cautious {
            choices.find(Wish::default())?;
        }
        self.has_model = choices.has_met_model;
        Ok(())
    }

    /// Searches the models of the clauses that matter, with no magic rules.
    pub fn by_clauses(&mut self, fuel: u64) -> Flow {
        let clauses = plain_clauses(self.scope)?;
        match Unguided::new(self.scope, &clauses, fuel, self.sink.budget)? {
            Unguided::Instantiated(mut residue) => {
                self.sink.tally(residue.stable.possible());
                let candidates = residue.candidates();
                self.settle(&mut *residue, candidates)
            }
            Unguided::Listed(mut listing) => {
                let outcome = self.by_listing(&mut listing);
                self.sink.tally(&listing.search);
                outcome
            }
        }
    }

    fn by_listing(&mut self, listing: &mut Listing) -> Flow {
        if self.mode != Mode::Brave || self.scope.answer.arity == 0 {
            return self.settle(listing, vec![Row::default()]);
        }
        // Nothing says which answers there may be, so every model is looked at.
        let mut candidates = FxHashSet::default();
        while let Some(answers) = listing.advance(self.sink)?.map(|it| it.answers.clone()) {
            self.has_model = true;
            if self.scope.abducibles.is_empty() {
                answers
                    .iter()
                    .try_for_each(|it| self.sink.give_row(it, Vec::new(), listing.terms()))?;
            } else {
                candidates.extend(answers);
            }
        }
        self.settle(listing, candidates.into_iter().collect())
    }

    /// Finds some answers with every `not` taken to hold, and asks for just those.
    fn by_likely_answers(&mut self, fuel: u64) -> Flow {
        let (scope, budget) = (self.scope, self.sink.budget);
        let mut relaxed = Demand::new(&scope.relaxed(), Purpose::Running, None, budget)?;
        let likely = Predicate::new(scope.names.clone().fresh("likely"), scope.answer.arity);
        let mut demand = Demand::new(scope, Purpose::Running, Some(&likely), budget)?;
        if !relaxed.is_safe || !demand.is_safe {
            return Ok(());
        }
        let rules = scope.program.with_clauses(std::mem::take(&mut relaxed.rules));
        let mut guesses = Saturation::new(&rules, &relaxed, Terms::default(), budget)?;
        let outcome = guesses.run(fuel.div_ceil(LIONS_SHARE), None);
        self.sink.tally(&guesses.search);
        outcome?;
        let mut rows = guesses.rows(&relaxed.answers);
        rows.truncate(fuel as usize);

        let rules = scope.program.with_clauses(std::mem::take(&mut demand.rules));
        let mut saturation = Saturation::new(&rules, &demand, guesses.into_terms(), budget)?;
        insert(&mut saturation.search, &likely, rows.iter().map(|row| &row[..]));
        let is_direct = self.is_direct();
        let progress = saturation.run(fuel, is_direct.then_some(&mut *self.sink));
        self.sink.tally(&saturation.search);
        match progress? {
            Progress::Saturated if !is_direct => self.choose(&saturation, demand),
            _ => Ok(()),
        }
    }
}

/// Whether a side attempt ran to its end. Its faults do not count: it derives what the query may never need.
fn has_ended(outcome: Flow) -> Flow<bool> {
    match outcome {
        Ok(()) => Ok(true),
        Err(Cut::OutOfFuel | Cut::Halted(Halt::Error(_))) => Ok(false),
        Err(cut) => Err(cut),
    }
}

/// Whether a recursive clause can derive a term that no other atom holds.
fn builds_terms(clauses: &[Clause], graph: &Graph, finite: &FxHashSet<Predicate>) -> bool {
    let is_built = |term: &Term| term.as_variable().is_none() && !term.is_ground();
    let builds = |clause: &Clause| {
        clause.head_atoms().flat_map(|atom| &atom.arguments).any(is_built)
            || clause.body.iter().any(|literal| binding::equation(literal).is_some())
    };
    // A test leads back to the rules that asked, though the graph does not show it.
    let is_tested = |predicate: usize| graph.definitions[predicate].is_empty();
    (0..graph.predicates.len()).filter(|&head| !finite.contains(&graph.predicates[head])).any(
        |head| {
            graph.dependencies[head].iter().any(|need| {
                (graph.component_of[need.on] == graph.component_of[head] || is_tested(need.on))
                    && builds(&clauses[need.clause])
            })
        },
    )
}
