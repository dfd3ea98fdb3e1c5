//! The derivation of a ground query, in the user's own clauses.
//!
//! The two steps each hold a part of it: the stable model says which case derives each chosen atom,
//! and the magic rules say which instance that case is, and derive its fixed premises.

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fallback::{Fallback, plain_clauses};
use super::finder::{Finder, Requirements};
use super::sat_finder::SatFinder;
use super::saturation::{Progress, Row, SLICE, Saturation};
use super::sink::{Flow, Interrupt, Sink};
use crate::budget::{Budget, Halt};
use crate::program::{Literal, Predicate, Program, Query};
use crate::task::Inference;
use crate::task::why::Describer;
use crate::term::Terms;
use crate::transform::query::{Demand, Purpose, Scope};
use crate::tree::{AtomId, Derived, Model, derivation};
use crate::work::Effort;

/// How long the magic rules may run before the clauses as they are take over, if they can.
const MAGIC_WORK: u64 = SLICE << 14;

/// Empty if the query does not hold.
pub(super) fn derive(program: &Program, goal: &Query, budget: &Budget) -> Flow<Vec<Inference>> {
    let scope = Scope::new(program, goal);
    let mut user_predicates = FxHashSet::default();
    program.visit_atoms(&mut |atom| _ = user_predicates.insert(atom.predicate()));
    let mut explanation = Explanation {
        scope: &scope,
        describer: Describer::new(program),
        user_predicates,
        steps: Vec::new(),
    };
    let mut ignore = |_| ControlFlow::Continue(());
    let sink = &mut Sink::new(None, budget, &mut ignore);
    if !explanation.by_magic(sink)? {
        explanation.by_clauses(sink)?;
    }
    Ok(explanation.finish(goal))
}

struct Explanation<'s> {
    scope: &'s Scope<'s>,
    describer: Describer<'s>,
    user_predicates: FxHashSet<Predicate>,
    /// The answer comes first. A step for a generated atom has no text for it.
    steps: Vec<Inference>,
}

impl Explanation<'_> {
    /// Says whether the magic rules ran to their end.
    fn by_magic(&mut self, sink: &mut Sink) -> Flow<bool> {
        let (scope, budget) = (self.scope, sink.budget);
        if scope.needs_constraint_atoms() {
            return Ok(false);
        }
        let mut demand = Demand::new(scope, Purpose::Explaining, None, budget)?;
        if !demand.is_safe {
            return Ok(false);
        }
        let rules = scope.program.with_clauses(std::mem::take(&mut demand.rules));
        let mut first = Saturation::new(&rules, &demand, Terms::default(), budget)?;
        let work = if scope.is_range_restricted() { MAGIC_WORK } else { u64::MAX };
        match first.run(&mut Effort::new(budget, work), None) {
            Ok(Progress::Saturated) => {}
            Ok(_) | Err(Interrupt::Halted(Halt::Error(_))) => return Ok(false),
            Err(interrupt) => return Err(interrupt),
        }
        let first = first.search.model_mut();
        if scope.is_fixed(scope.number(&scope.answer)) {
            return self.add_answer(first).map(|_| true);
        }
        let choices = scope.program.with_clauses(demand.choices);
        let mut finder = SatFinder::of_cases(scope, &choices, first, sink.budget)?;
        if finder.find(having(&[Row::default()]), sink)?.is_some() {
            let second = finder.stable.model();
            let chosen = self.add_answer(second)?;
            // The first premise of a choice is its case.
            let case = |step: &Derived| {
                let given = chosen[*step.premises.first()?].atom;
                let predicate = &second.graph().predicates[second.predicate(given)];
                first.find(first.graph().number(predicate)?, second.arguments(given))
            };
            let cases: Vec<Option<AtomId>> = chosen.iter().map(case).collect();
            self.add_cases(&cases, first)?;
        }
        Ok(true)
    }

    /// Adds the derivation of the answer in the model.
    fn add_answer(&mut self, model: &mut Model) -> Flow<Vec<Derived>> {
        let answer = model.graph().number(&self.scope.answer).and_then(|it| model.find(it, &[]));
        let derivation = derivation(model, answer.as_slice())?;
        self.add_derived(&derivation, 1, model);
        Ok(derivation)
    }

    /// Gives each chosen step the instance and the fixed premises of its case.
    fn add_cases(&mut self, cases: &[Option<AtomId>], first: &mut Model) -> Flow {
        let mut distinct: Vec<AtomId> = cases.iter().flatten().copied().collect();
        distinct.sort_unstable();
        distinct.dedup();
        let derivation = derivation(first, &distinct)?;
        self.add_derived(&derivation, distinct.len(), first);
        for (at, case) in cases.iter().enumerate() {
            if let Some(place) = case.and_then(|case| distinct.binary_search(&case).ok()) {
                let mut step = self.steps[cases.len() + place].clone();
                step.premises.append(&mut self.steps[at].premises);
                self.steps[at] =
                    Inference { atom: std::mem::take(&mut self.steps[at].atom), ..step };
            }
        }
        Ok(())
    }

    fn by_clauses(&mut self, sink: &mut Sink) -> Flow {
        let (clauses, answer) = (plain_clauses(self.scope)?, [Row::default()]);
        match Fallback::new(self.scope, &clauses, u64::MAX, sink.budget)? {
            Fallback::Instantiated(mut finder) => {
                if finder.find(having(&answer), sink)?.is_some() {
                    self.add_answer(finder.stable.model())?;
                }
            }
            Fallback::Listed(mut listing) => {
                if listing.find(having(&answer), sink)?.is_some() {
                    self.add_answer(listing.search.model_mut())?;
                }
            }
        }
        Ok(())
    }

    /// The first `targets` steps are described even if their atoms are generated ones.
    fn add_derived(&mut self, derivation: &[Derived], targets: usize, model: &Model) {
        let offset = self.steps.len();
        for (at, derived) in derivation.iter().enumerate() {
            let predicate = &model.graph().predicates[model.predicate(derived.atom)];
            let is_described = at < targets || self.user_predicates.contains(predicate);
            let described = is_described.then(|| self.describer.describe(derived, model));
            self.steps.push(Inference {
                atom: if self.user_predicates.contains(predicate) {
                    derived.text(model)
                } else {
                    String::new()
                },
                premises: derived.premises.iter().map(|premise| premise + offset).collect(),
                ..described.unwrap_or_default()
            });
        }
    }

    /// Keeps what the answer needs of the user's own atoms.
    fn finish(mut self, goal: &Query) -> Vec<Inference> {
        let Some(answer) = self.steps.first_mut() else { return Vec::new() };
        let negated = goal.body.iter().filter_map(Literal::negated);
        answer.absent = negated.map(|atom| atom.display(&goal.variables).to_string()).collect();
        (answer.atom, answer.instance) = (goal.to_string(), format!("?- {goal}"));
        let (mut order, mut numbers) = (vec![0], FxHashMap::from_iter([(0, 0)]));
        let mut kept = Vec::new();
        while let Some(step) = order.get(kept.len()).map(|&next| &self.steps[next]) {
            let shown =
                step.premises.iter().filter(|&&premise| !self.steps[premise].atom.is_empty());
            let number = |&premise: &usize| {
                *numbers.entry(premise).or_insert_with(|| {
                    order.push(premise);
                    order.len() - 1
                })
            };
            let mut step = Inference { premises: shown.map(number).collect(), ..step.clone() };
            step.premises.dedup();
            let abducibles = &self.scope.program.abducibles;
            if step
                .location
                .as_ref()
                .is_some_and(|at| abducibles.iter().any(|it| it.span == at.span))
            {
                step.instance = format!("{} is assumed", step.atom);
            }
            kept.push(step);
        }
        kept
    }
}

fn having(answer: &[Row]) -> Requirements<'_> {
    Requirements { some_of: Some((answer, true)), ..Requirements::default() }
}
