//! Decides a TPTP problem with all the methods that suit its clauses, taking turns.

mod contenders;
mod models;
mod saturations;
#[cfg(test)]
mod tests;

use std::cell::{Cell, OnceCell};

use contenders::{Contender, Input, deferred};
pub(super) use models::{add_counter_model, list_finite_models};
use saturations::{EQUATIONAL, GENERAL};

use super::prepared::Prepared;
use super::{Failure, ProveOptions, ProveReport, Strategy};
use crate::budget::{Budget, Halt};
use crate::first_order::clauses::{Equality, Problem};
use crate::first_order::saturation::Saturation;
use crate::first_order::{ConstantPolicy, FiniteModels, Instances, Pace};
use crate::program::{Clause, Origin, Program};
use crate::proof::Preparation;
use crate::transform::{is_equation, reduced_clauses};
use crate::tree::{Counts, WORK_PER_STEP};
use crate::work::{Schedule, Slices};

/// Slices grow by a fraction, so that the last round before any limit is a small part of the run.
const SLICES: Slices = Slices { first: 10_000, growth_divisor: 6 };

/// The tree search goes first, for long enough that a small problem gets a tree.
const TREE_HEAD_START: u64 = WORK_PER_STEP << 15;

/// Whether these methods are the ones to run. It is an error to ask for them where they cannot be.
pub(super) fn applies(program: &Program, options: &ProveOptions) -> Result<bool, Failure> {
    let is_first_order = program.dialect().is_classical;
    let name = options.strategy.name();
    match options.strategy {
        Strategy::Saturation if !is_first_order => Err(Failure::Inapplicable(format!(
            "the strategy `{name}` is for TPTP problems; use `auto`"
        ))),
        Strategy::Sat | Strategy::Saturation
            if options.tree && !(options.derivation && is_first_order) =>
        {
            Err(Failure::Inapplicable(format!(
                "the strategy `{name}` makes no tree to draw or save; use `auto`"
            )))
        }
        Strategy::Sat | Strategy::Saturation => Ok(is_first_order),
        strategy => Ok(strategy == Strategy::Auto
            && is_first_order
            && (options.derivation || !options.tree)),
    }
}

/// The outcome, and the work of the tree search.
pub(super) fn decide(
    prepared: &Prepared,
    options: &ProveOptions,
    budget: &Budget,
) -> Result<(Result<ProveReport, Halt>, Counts), Failure> {
    let (forms, counts) = (Forms::new(prepared, options.derivation), Cell::default());
    // The methods count what they store. Spare capacity and the allocator take as much again.
    let budget = &budget.share(2);
    let mut schedule = Schedule::new(budget, SLICES);
    if options.strategy == Strategy::Auto {
        let tree = contenders::tree(prepared, options, budget, &counts)?;
        schedule.add("ground atoms", tree, 1).grant(TREE_HEAD_START);
    }
    if options.strategy != Strategy::Saturation {
        forms.add_sat(&mut schedule);
    }
    if options.strategy != Strategy::Sat {
        forms.add_saturations(&mut schedule);
    }
    let outcome =
        schedule.finish(|contender, effort| contender(effort)).map_err(|halt| match halt {
            Halt::Stopped(_) => halt,
            _ => Halt::Undecided("every method that applies has given up".into()),
        });
    Ok((outcome, counts.get()))
}

/// The clauses with and without the axioms of equality, each converted when first needed.
struct Forms<'a> {
    program: &'a Program,
    wants_derivation: bool,
    with_axioms: &'a [Clause],
    axiomatised: OnceCell<Problem>,
    built_in: OnceCell<(Problem, Vec<Clause>)>,
}

impl<'a> Forms<'a> {
    fn new(prepared: &'a Prepared, wants_derivation: bool) -> Self {
        let (axiomatised, built_in) = Default::default();
        Self {
            program: prepared.original,
            wants_derivation,
            with_axioms: &prepared.program.clauses,
            axiomatised,
            built_in,
        }
    }

    fn user_clauses(&self) -> impl Iterator<Item = &Clause> {
        self.with_axioms.iter().filter(|clause| clause.origin != Origin::Axiom)
    }

    fn axiomatised(&self) -> Input<'_> {
        let convert = || Problem::new(self.program, self.with_axioms, Equality::Axiomatised);
        let problem = self.axiomatised.get_or_init(convert);
        Input { problem, clauses: self.with_axioms, preparation: Preparation::Plain }
    }

    fn built_in(&self) -> Input<'_> {
        let (problem, clauses) = self.built_in.get_or_init(|| {
            let (clauses, hidden) =
                reduced_clauses(self.program, self.user_clauses().cloned().collect());
            let mut problem = Problem::new(self.program, &clauses, Equality::BuiltIn);
            problem.hide(&hidden);
            (problem, clauses)
        });
        Input { problem, clauses, preparation: Preparation::Reduced }
    }

    fn add_sat(&'a self, schedule: &mut Schedule<Contender<'a>>) {
        let has_equations = self.user_clauses().flat_map(Clause::head_atoms).any(is_equation);
        let is_horn = self.user_clauses().all(|clause| clause.head.len() <= 1);
        let mut has_functions = false;
        for clause in self.user_clauses() {
            clause.visit_terms(&mut |term| has_functions |= term.children().next().is_some());
        }
        let instances = |pace| {
            let start = move || {
                Some((Instances::new(self.axiomatised().problem, pace), self.axiomatised()))
            };
            deferred(self.program, Strategy::Sat, self.wants_derivation, start)
        };
        let finite_models = |constants: ConstantPolicy| {
            deferred(self.program, Strategy::Sat, self.wants_derivation, move || {
                let input = self.built_in();
                Some((FiniteModels::new(input.problem, constants)?, input))
            })
        };
        // Instantiation decides every function-free problem, but handles equality poorly.
        let share = match (has_functions, has_equations) {
            (false, false) => 20,
            (false, true) => 8,
            (true, false) => 5,
            (true, true) => 1,
        };
        schedule.add("lazy instantiation", instances(Pace::Lazy), share);
        schedule.add(
            "finite models",
            finite_models(ConstantPolicy::Merged),
            if has_functions { 3 } else { 6 },
        );
        if has_functions {
            schedule.add(
                "finite models with distinct constants",
                finite_models(ConstantPolicy::Apart),
                4,
            );
        } else if !is_horn {
            schedule.add("eager instantiation", instances(Pace::Eager), share);
        }
    }

    fn add_saturations(&'a self, schedule: &mut Schedule<Contender<'a>>) {
        let mut is_equational = true;
        for clause in self.user_clauses() {
            clause.visit_atoms(&mut |atom| is_equational &= is_equation(atom));
        }
        let saturations = if is_equational { EQUATIONAL } else { GENERAL };
        for (&(share, settings), number) in saturations.iter().zip(1..) {
            let start = move || {
                let input = self.built_in();
                Some((Saturation::new(input.problem, settings)?, input))
            };
            let contender =
                deferred(self.program, Strategy::Saturation, self.wants_derivation, start);
            schedule.add(format!("saturation {number}"), contender, share);
        }
    }
}
