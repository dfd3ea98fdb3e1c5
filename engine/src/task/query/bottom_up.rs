//! The `magic` method, and what it falls back on.
//!
//! Magic rules may run for ever, or evaluate a term that the program never does. So they take turns,
//! each twice as long as the last, with two other attempts: the clauses as they are, whose models may
//! be finite though the goals are not; and, where answers can only be given once the rules have
//! ended, a check of the likely answers one batch at a time.

use rustc_hash::FxHashSet;

use super::choices::Choices;
use super::fallback::{Fallback, plain_clauses};
use super::finder::{Finder, Requirements};
use super::sat_finder::SatFinder;
use super::saturation::{Progress, Row, SLICE, Saturation};
use super::sink::{Flow, Interrupt, Sink};
use super::tree_finder::TreeFinder;
use crate::analysis::binding;
use crate::budget::Halt;
use crate::program::{Clause, Graph, Predicate, Term};
use crate::term::Terms;
use crate::transform::query::{Demand, Purpose, Scope};
use crate::work::{Effort, Schedule, Slices, Turn, logged};

/// The other attempts start afresh in each turn. With doubling, that wastes half their work at most.
const SLICES: Slices = Slices { first: 16 * SLICE, growth_divisor: 1 };

/// How long the clauses as they are may run to show that an arithmetic fault is not the program's.
const FAULT_CHECK_WORK: u64 = 4096 * SLICE;

/// The magic rules get this many times the work of each other attempt.
const MAGIC_SHARE: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Brave,
    Cautious,
    /// No answers: only whether there is a model.
    Consistency,
}

#[derive(Clone, Copy)]
enum Attempt {
    MagicRules,
    Clauses,
    LikelyAnswers,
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
        let may_not_end =
            builds_terms(&rules.clauses, saturation.search.model().graph(), &demand.finite);
        saturation.is_alone = !may_not_end;
        let outcome = self.take_turns(&mut saturation, may_not_end, !demand.tests.is_empty());
        self.sink.tally(saturation.search.counts());
        let outcome = outcome.and_then(|progress| match progress {
            Progress::Saturated if !self.is_direct() => {
                logged("choices", || self.choose(&saturation, demand))
            }
            _ => Ok(()),
        });
        match outcome {
            Err(Interrupt::Halted(fault @ Halt::Error(_))) if self.scope.is_range_restricted() => {
                saturation.hand_over(self.sink)?;
                match self.by_clauses(if may_not_end { FAULT_CHECK_WORK } else { u64::MAX }) {
                    Err(Interrupt::OutOfWork) => Err(fault.into()),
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
        let mut schedule = Schedule::new(self.sink.budget, SLICES);
        schedule.add("magic rules", Attempt::MagicRules, MAGIC_SHARE);
        if may_not_end && self.scope.is_range_restricted() {
            schedule.add("clauses as they are", Attempt::Clauses, 1);
        }
        if may_not_end && holds_answers_back {
            schedule.add("likely answers", Attempt::LikelyAnswers, 1);
        }
        schedule.finish(|attempt, effort| {
            Ok(match attempt {
                Attempt::MagicRules => {
                    match saturation.run(effort, is_direct.then_some(&mut *self.sink))? {
                        Progress::Paused => Turn::Paused,
                        ended => Turn::Found(ended, "nothing more follows"),
                    }
                }
                Attempt::Clauses if has_ended(self.try_clauses(effort.waive()))? => {
                    Turn::Found(Progress::Paused, "found every answer")
                }
                Attempt::Clauses => Turn::Paused,
                Attempt::LikelyAnswers => {
                    has_ended(self.by_likely_answers(effort.waive()))?;
                    Turn::Paused
                }
            })
        })
    }

    fn choose(&mut self, saturation: &Saturation, demand: Demand) -> Flow {
        let choices = self.scope.program.with_clauses(demand.choices);
        match SatFinder::of_cases(self.scope, &choices, saturation.search.model(), self.sink.budget)
        {
            Ok(mut finder) => {
                let candidates = finder.candidates();
                self.settle(&mut finder, candidates)
            }
            // An arithmetic fault in a case, which may never arise.
            Err(Interrupt::Halted(Halt::Undecided(_))) => self.by_clauses(u64::MAX),
            Err(interrupt) => Err(interrupt),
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
            choices.find(Requirements::default())?;
        }
        self.has_model = choices.has_met_model;
        Ok(())
    }

    /// Searches the models of the clauses that matter, with no magic rules.
    pub fn by_clauses(&mut self, work: u64) -> Flow {
        logged("clauses as they are", || self.try_clauses(work))
    }

    fn try_clauses(&mut self, work: u64) -> Flow {
        let clauses = plain_clauses(self.scope)?;
        match Fallback::new(self.scope, &clauses, work, self.sink.budget)? {
            Fallback::Instantiated(mut finder) => {
                self.sink.tally(finder.stable.counts());
                let candidates = finder.candidates();
                self.settle(&mut *finder, candidates)
            }
            Fallback::Listed(mut listing) => {
                let outcome = self.by_listing(&mut listing);
                self.sink.tally(listing.search.counts());
                outcome
            }
        }
    }

    fn by_listing(&mut self, listing: &mut TreeFinder) -> Flow {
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
    fn by_likely_answers(&mut self, work: u64) -> Flow {
        let (scope, budget) = (self.scope, self.sink.budget);
        let mut relaxed = Demand::new(&scope.relaxed(), Purpose::Running, None, budget)?;
        let likely = Predicate::new(scope.names.clone().fresh("likely"), scope.answer.arity);
        let mut demand = Demand::new(scope, Purpose::Running, Some(&likely), budget)?;
        if !relaxed.is_safe || !demand.is_safe {
            return Ok(());
        }
        let rules = scope.program.with_clauses(std::mem::take(&mut relaxed.rules));
        let mut guesses = Saturation::new(&rules, &relaxed, Terms::default(), budget)?;
        let outcome = guesses.run(&mut Effort::new(budget, work / MAGIC_SHARE), None);
        self.sink.tally(guesses.search.counts());
        outcome?;
        let mut rows = guesses.rows(&relaxed.answers);
        rows.truncate(work.div_ceil(SLICE) as usize);

        let rules = scope.program.with_clauses(std::mem::take(&mut demand.rules));
        let mut saturation = Saturation::new(&rules, &demand, guesses.into_terms(), budget)?;
        saturation.insert(&likely, &rows);
        let is_direct = self.is_direct();
        let progress =
            saturation.run(&mut Effort::new(budget, work), is_direct.then_some(&mut *self.sink));
        self.sink.tally(saturation.search.counts());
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
        Err(Interrupt::OutOfWork | Interrupt::Halted(Halt::Error(_))) => Ok(false),
        Err(interrupt) => Err(interrupt),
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
