//! The derivation of a ground query, in the user's own clauses.
//!
//! The two steps each hold a part of it: the stable model says which case derives each chosen atom,
//! and the magic rules say which instance that case is, and derive its fixed premises.

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::finder::{Finder, Wish};
use super::residue::Residue;
use super::saturation::{Progress, Row, Saturation};
use super::sink::{Cut, Flow, Sink};
use super::unguided::{Unguided, plain_clauses};
use crate::budget::{Budget, Halt};
use crate::program::{Literal, Predicate, Program, Query};
use crate::task::Inference;
use crate::task::why::Describer;
use crate::term::Terms;
use crate::transform::query::{Demand, Purpose, Scope};
use crate::tree::{AtomId, Derived, Search};

/// How long the magic rules may run before the clauses as they are take over, if they can.
const MAGIC_FUEL: u64 = 1 << 14;

/// Empty if the query does not hold.
pub(super) fn derive(program: &Program, goal: &Query, budget: &Budget) -> Flow<Vec<Inference>> {
    let scope = Scope::new(program, goal);
    let mut own = FxHashSet::default();
    program.visit_atoms(&mut |atom| _ = own.insert(atom.predicate()));
    let mut story =
        Story { scope: &scope, describer: Describer::new(program), own, steps: Vec::new() };
    let mut ignore = |_| ControlFlow::Continue(());
    let sink = &mut Sink::new(None, budget, &mut ignore);
    if !story.by_magic(sink)? {
        story.by_clauses(sink)?;
    }
    Ok(story.finish(goal))
}

struct Story<'s> {
    scope: &'s Scope<'s>,
    describer: Describer<'s>,
    /// The user's predicates.
    own: FxHashSet<Predicate>,
    /// The answer comes first. A step for a generated atom has no text for it.
    steps: Vec<Inference>,
}

impl Story<'_> {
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
        match first.run(if scope.is_range_restricted() { MAGIC_FUEL } else { u64::MAX }, None) {
            Ok(Progress::Saturated) => {}
            Ok(_) | Err(Cut::Halted(Halt::Error(_))) => return Ok(false),
            Err(cut) => return Err(cut),
        }
        if scope.is_fixed(scope.number(&scope.answer)) {
            return self.add_answer(&mut first.search).map(|_| true);
        }
        let choices = scope.program.with_clauses(demand.choices);
        let mut residue = Residue::of_cases(scope, &choices, &first.search, sink.budget)?;
        if residue.find(wish(&[Row::default()]), sink)?.is_some() {
            let second = residue.stable.model();
            let chosen = self.add_answer(second)?;
            // The first premise of a choice is its case.
            let case = |step: &Derived| {
                let given = chosen[*step.premises.first()?].atom;
                let predicate = &second.graph().predicates[second.predicate(given)];
                first.search.find(first.search.graph().number(predicate)?, second.arguments(given))
            };
            let cases: Vec<Option<AtomId>> = chosen.iter().map(case).collect();
            self.add_cases(&cases, &mut first.search)?;
        }
        Ok(true)
    }

    /// Adds the derivation of the answer in the search's model.
    fn add_answer(&mut self, search: &mut Search) -> Flow<Vec<Derived>> {
        let answer = search.graph().number(&self.scope.answer).and_then(|it| search.find(it, &[]));
        let derivation = search.derivation(answer.as_slice())?;
        self.add_derived(&derivation, 1, search);
        Ok(derivation)
    }

    /// Gives each chosen step the instance and the fixed premises of its case.
    fn add_cases(&mut self, cases: &[Option<AtomId>], first: &mut Search) -> Flow {
        let mut distinct: Vec<AtomId> = cases.iter().flatten().copied().collect();
        distinct.sort_unstable();
        distinct.dedup();
        let derivation = first.derivation(&distinct)?;
        self.add_derived(&derivation, distinct.len(), first);
        for (at, case) in cases.iter().enumerate() {
            if let Some(own) = case.and_then(|case| distinct.binary_search(&case).ok()) {
                let mut step = self.steps[cases.len() + own].clone();
                step.premises.append(&mut self.steps[at].premises);
                self.steps[at] =
                    Inference { atom: std::mem::take(&mut self.steps[at].atom), ..step };
            }
        }
        Ok(())
    }

    fn by_clauses(&mut self, sink: &mut Sink) -> Flow {
        let (clauses, answer) = (plain_clauses(self.scope)?, [Row::default()]);
        match Unguided::new(self.scope, &clauses, u64::MAX, sink.budget)? {
            Unguided::Instantiated(mut residue) => {
                if residue.find(wish(&answer), sink)?.is_some() {
                    self.add_answer(residue.stable.model())?;
                }
            }
            Unguided::Listed(mut listing) => {
                if listing.find(wish(&answer), sink)?.is_some() {
                    self.add_answer(&mut listing.search)?;
                }
            }
        }
        Ok(())
    }

    /// The first `targets` steps are described even if their atoms are generated ones.
    fn add_derived(&mut self, derivation: &[Derived], targets: usize, search: &Search) {
        let offset = self.steps.len();
        for (at, derived) in derivation.iter().enumerate() {
            let predicate = &search.graph().predicates[search.predicate(derived.atom)];
            let is_described = at < targets || self.own.contains(predicate);
            let described = is_described.then(|| self.describer.describe(derived, search));
            self.steps.push(Inference {
                atom: if self.own.contains(predicate) {
                    search.derived_text(derived)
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
            let own = step.premises.iter().filter(|&&premise| !self.steps[premise].atom.is_empty());
            let number = |&premise: &usize| {
                *numbers.entry(premise).or_insert_with(|| {
                    order.push(premise);
                    order.len() - 1
                })
            };
            let mut step = Inference { premises: own.map(number).collect(), ..step.clone() };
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

fn wish(answer: &[Row]) -> Wish<'_> {
    Wish { some_of: Some((answer, true)), ..Wish::default() }
}
