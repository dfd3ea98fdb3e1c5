//! The derivation of a ground query, in the user's own clauses.
//!
//! The two steps each hold a part of it: the stable model says which case derives each chosen atom,
//! and the magic rules say which instance that case is, and derive its fixed premises.

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::abduction::atom_text;
use super::finder::Wish;
use super::residue::Residue;
use super::saturation::{Progress, Row, Saturation};
use super::sink::{Cut, Flow, Sink};
use super::unguided::{Problem, Unguided};
use crate::budget::{Budget, Halt};
use crate::generate::{AtomId, Derived, Search};
use crate::program::{Literal, Predicate, Program, Query};
use crate::task::Inference;
use crate::task::why::Describer;
use crate::term::Terms;
use crate::transform::query::{Demand, Purpose, Scope};

/// How long the magic rules may run before the clauses as they are take over, if they can.
const MAGIC_FUEL: u64 = 1 << 14;

/// Empty if the query does not hold.
pub(super) fn derive(program: &Program, goal: &Query, budget: &Budget) -> Flow<Vec<Inference>> {
    let scope = Scope::new(program, goal);
    let mut own = FxHashSet::default();
    program.visit_atoms(&mut |atom| _ = own.insert(atom.predicate()));
    let mut story =
        Story { scope: &scope, describer: Describer::new(program), own, steps: Vec::new() };
    if !story.by_magic(budget)? {
        story.by_clauses(budget)?;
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
    fn by_magic(&mut self, budget: &Budget) -> Flow<bool> {
        let scope = self.scope;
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
        let mut residue = Residue::new(scope, &demand.choices, &mut first.search, budget)?;
        let Some(answer) = residue.atoms.find(scope.number(&scope.answer), &[]) else {
            return Ok(true);
        };
        if let Some(model) = residue.models.solve(&[residue.models.literal(answer)], budget)? {
            let cases = self.add_chosen(&residue, &residue.models.reasons(&model), answer);
            self.add_cases(&cases, residue.first, &rules)?;
        }
        Ok(true)
    }

    /// Adds a step for each chosen atom that the answer needs, and gives the case of each.
    fn add_chosen(
        &mut self,
        residue: &Residue,
        reasons: &[Option<usize>],
        answer: usize,
    ) -> Vec<Option<AtomId>> {
        let rules = &residue.models.rules;
        let mut walk = Walk::from(answer);
        let mut cases = Vec::new();
        while let Some(&atom) = walk.order.get(cases.len()) {
            // A member of a conjunctive disjunct is derived by the case that derives the whole.
            let whole = |rule: usize| reasons[*rules[rule].positive.first()?];
            let rule = reasons[atom]
                .and_then(|it| if residue.cases[it].is_some() { Some(it) } else { whole(it) });
            let premises = rule.iter().flat_map(|&rule| &rules[rule].positive);
            let mut step = Inference {
                premises: premises.map(|&it| walk.number(it)).collect(),
                ..Inference::default()
            };
            if let Some((predicate, row)) = &residue.atoms.all[atom] {
                let predicate = &self.scope.graph.predicates[*predicate];
                step.atom =
                    self.text(predicate, || atom_text(predicate, row, residue.first.terms()));
            }
            self.steps.push(step);
            cases.push(rule.and_then(|rule| residue.cases[rule]));
        }
        cases
    }

    /// Gives each chosen step the instance and the fixed premises of its case.
    fn add_cases(&mut self, cases: &[Option<AtomId>], first: &mut Search, rules: &Program) -> Flow {
        let mut distinct: Vec<AtomId> = cases.iter().flatten().copied().collect();
        distinct.sort_unstable();
        distinct.dedup();
        let derivation = first.derivation(&distinct)?;
        self.add_derived(&derivation, distinct.len(), first, rules);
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

    fn by_clauses(&mut self, budget: &Budget) -> Flow {
        let (scope, problem) = (self.scope, Problem::new(self.scope)?);
        let mut ignore = |_| ControlFlow::Continue(());
        let sink = &mut Sink::new(None, budget, &mut ignore);
        let wish = Wish { some_of: Some((&[Row::default()], true)), ..Wish::default() };
        Unguided::new(&problem, u64::MAX).visit_models(wish, false, sink, |search, _| {
            let answer = search.graph().number(&scope.answer).and_then(|it| search.find(it, &[]));
            let derivation = search.derivation(answer.as_slice())?;
            self.add_derived(&derivation, 1, search, &problem.program);
            Ok(())
        })
    }

    /// The first `targets` steps are described even if their atoms are generated ones.
    fn add_derived(
        &mut self,
        derivation: &[Derived],
        targets: usize,
        search: &Search,
        clauses: &Program,
    ) {
        let offset = self.steps.len();
        for (at, derived) in derivation.iter().enumerate() {
            let predicate = &search.graph().predicates[search.predicate(derived.atom)];
            let instance =
                derived.instance.as_ref().filter(|_| at < targets || self.own.contains(predicate));
            let described = instance.map(|it| {
                self.describer.describe(&clauses.clauses[it.clause], &it.bindings, search)
            });
            self.steps.push(Inference {
                atom: self.text(predicate, || search.text(derived.atom)),
                premises: derived.premises.iter().map(|premise| premise + offset).collect(),
                ..described.unwrap_or_default()
            });
        }
    }

    fn text(&self, predicate: &Predicate, text: impl FnOnce() -> String) -> String {
        if self.own.contains(predicate) { text() } else { String::new() }
    }

    /// Keeps what the answer needs of the user's own atoms.
    fn finish(mut self, goal: &Query) -> Vec<Inference> {
        let Some(answer) = self.steps.first_mut() else { return Vec::new() };
        let negated = goal.body.iter().filter_map(Literal::negated);
        answer.absent = negated.map(|atom| atom.display(&goal.variables).to_string()).collect();
        (answer.atom, answer.instance) = (goal.to_string(), format!("?- {goal}"));
        let (mut walk, mut kept) = (Walk::from(0), Vec::new());
        while let Some(step) = walk.order.get(kept.len()).map(|&next| &self.steps[next]) {
            let own = step.premises.iter().filter(|&&premise| !self.steps[premise].atom.is_empty());
            let mut step =
                Inference { premises: own.map(|&it| walk.number(it)).collect(), ..step.clone() };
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

/// Numbers things in the order in which they are first met.
struct Walk {
    order: Vec<usize>,
    numbers: FxHashMap<usize, usize>,
}

impl Walk {
    fn from(start: usize) -> Self {
        Self { order: vec![start], numbers: FxHashMap::from_iter([(start, 0)]) }
    }

    fn number(&mut self, thing: usize) -> usize {
        *self.numbers.entry(thing).or_insert_with(|| {
            self.order.push(thing);
            self.order.len() - 1
        })
    }
}
