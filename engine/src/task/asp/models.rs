//! Lists the stable models, the optimal ones, or better and better ones.

use std::time::Instant;

use super::{check_strategy, effort_for, ground};
use crate::budget::{Budget, Halt, Stop};
use crate::diagnostic::{Code, Diagnostic};
use crate::ground::asp::Output;
use crate::ground::{GroundProgram, Literal};
use crate::program::Program;
use crate::stable::{self, Enumeration, Optimum, Progress, Solver};
use crate::task::prepared::reason;
use crate::task::{ConstraintCost, Failure, Model, ModelSink, ModelsOptions, ModelsReport};
use crate::work::{Effort, Pause, logged};

/// After the last model that was asked for, the work spent on seeing whether it was the last of all.
const LAST_LOOK: u64 = 1 << 20;

pub(in crate::task) fn models(
    program: &Program,
    options: &ModelsOptions,
    budget: &Budget,
    sink: Option<ModelSink>,
) -> Result<ModelsReport, Failure> {
    check_strategy(options.strategy)?;
    let (start, mut report) = (Instant::now(), ModelsReport::default());
    report.step = program.asp.step;
    let outcome = ground(program, budget).and_then(|mut ground| {
        report.notes = std::mem::take(&mut ground.notes);
        report.statistics.atoms = ground.atom_count() as u64;
        let output = sink.is_some().then(|| Output::new(&ground, budget));
        let receiver = Receiver { sink: output.transpose()?.zip(sink), step: report.step, budget };
        let effort = effort_for(&ground, u64::MAX, budget);
        let listing =
            Listing { program, ground: &ground, options, effort, receiver, report: &mut report };
        listing.run().map_err(Halt::from)
    });
    report.reason = outcome.err().map(reason).transpose()?;
    report.statistics.seconds = start.elapsed().as_secs_f64();
    Ok(report)
}

struct Receiver<'a, 's> {
    /// None if the models are only counted.
    sink: Option<(Output<'a>, ModelSink<'s>)>,
    step: Option<u32>,
    budget: &'a Budget,
}

impl Receiver<'_, '_> {
    fn spell(&self, model: stable::Model, cost: &[i64]) -> Result<Option<Model>, Stop> {
        let Some((output, _)) = &self.sink else { return Ok(None) };
        let atoms = output.texts(|literal| model.holds(literal), self.budget)?;
        Ok(Some(Model { atoms, is_extended: false, cost: cost.into(), step: self.step }))
    }

    /// Says whether more are wanted.
    fn give(&mut self, model: Option<Model>) -> bool {
        self.sink.as_mut().zip(model).is_none_or(|((_, sink), model)| sink(model).is_continue())
    }
}

struct Listing<'a, 's> {
    program: &'a Program,
    ground: &'a GroundProgram,
    options: &'a ModelsOptions,
    effort: Effort,
    receiver: Receiver<'a, 's>,
    report: &'a mut ModelsReport,
}

impl Listing<'_, '_> {
    fn run(mut self) -> Result<(), Stop> {
        let Some(mut solver) =
            stable::solver_with_model(self.ground, self.options.threads, &mut self.effort)?
        else {
            self.report.exhausted = true;
            return Ok(());
        };
        let ModelsOptions { optimal, no_optimize, .. } = *self.options;
        let mut cost = Vec::new();
        if self.ground.has_costs() {
            if !optimal && !no_optimize && self.receiver.sink.is_some() {
                return logged("optimisation", || self.optimize(solver, None));
            }
            self.report.only_optimal = Some(optimal);
            let mut best = Optimum::default();
            if optimal || !no_optimize {
                logged("optimisation", || self.optimize(solver.clone(), Some(&mut best)))?;
                self.report.exhausted = false;
            }
            if optimal {
                cost.clone_from(&best.cost);
                stable::restrict_to_optimal(self.ground, &mut solver, best)?;
                // Optimal models may share their cost out in different ways.
                self.report.constraint_costs.clear();
            }
        }
        logged("listing", || self.enumerate(solver, &cost))
    }

    /// With `best`, the models go there, and are neither listed nor counted.
    fn optimize(&mut self, solver: Solver, mut best: Option<&mut Optimum>) -> Result<(), Stop> {
        let Self { program, ground, options, effort, receiver, report } = self;
        let mut held_back = None;
        let outcome = stable::optimize(ground, solver, options.threads, effort, |progress| {
            let (model, cost) = match progress {
                Progress::Better(model, cost) => (model, cost),
                Progress::LowerBound(bound) => {
                    report.lower_bound = Some(bound.into());
                    return Ok(true);
                }
            };
            let spelt = if best.is_some() { None } else { receiver.spell(model, cost)? };
            (report.cost, report.constraint_costs) =
                (Some(cost.into()), constraint_costs(program, ground, model));
            if let Some(best) = &mut best {
                **best = Optimum::of(model, cost);
                return Ok(true);
            }
            if options.best_only {
                (held_back, report.count) = (spelt, 1);
                return Ok(true);
            }
            report.count += 1;
            Ok(receiver.give(spelt))
        });
        receiver.give(held_back);
        if outcome? {
            (report.exhausted, report.optimum, report.lower_bound) =
                (true, report.cost.take(), None);
        }
        Ok(())
    }

    /// `cost` is that of every model, if it is known.
    fn enumerate(&mut self, solver: Solver, cost: &[i64]) -> Result<(), Stop> {
        let Self { program, ground, options, effort, receiver, report } = self;
        let directive = program.asp.projection();
        if let Some(span) = directive.filter(|_| !options.project) {
            let message = "`#project` is not applied, so models that agree on its atoms all count";
            let note = Diagnostic::new(Code::Ignored, span, message);
            report.notes.push(note.with_help("as in clingo, `--project` applies it"));
        }
        let wants_models = receiver.sink.is_some();
        let mut give = |model: stable::Model| Ok(receiver.give(receiver.spell(model, cost)?));
        if options.threads > 1 && options.limit.is_none() && !options.project {
            let give = wants_models.then_some(&mut give as &mut dyn FnMut(stable::Model) -> _);
            report.exhausted = stable::list_on_threads(
                ground,
                solver,
                options.threads,
                effort,
                &mut report.count,
                give,
            )?;
            return Ok(());
        }
        let mut all = match directive {
            _ if !options.project => Enumeration::new(solver),
            Some(_) => {
                let atoms = ground.projected.iter().map(|&atom| Literal::atom(atom));
                Enumeration::projected(solver, &Vec::from_iter(atoms))
            }
            None => Enumeration::projected(solver, &ground.shown_literals()),
        };
        while options.limit.is_none_or(|limit| report.count < limit) {
            report.exhausted = !all.advance(effort).map_err(Pause::into_stop)?;
            if report.exhausted {
                return Ok(());
            }
            let is_wanted = give(all.solver.model())?;
            report.count += 1;
            if !is_wanted {
                return Ok(());
            }
        }
        report.exhausted = all.advance(&mut effort.part(LAST_LOOK)) == Ok(false);
        Ok(())
    }
}

/// From the highest priority, and then in the order of the text.
fn constraint_costs(
    program: &Program,
    ground: &GroundProgram,
    model: stable::Model,
) -> Vec<ConstraintCost> {
    let mut shares = Vec::new();
    for (costs, &priority) in ground.costs.iter().zip(&ground.priorities) {
        let mut by_statement = std::collections::BTreeMap::<_, i64>::new();
        for cost in costs {
            let paid = if model.holds(cost.condition) { cost.weight } else { 0 };
            *by_statement.entry(ground.statement(cost.origin)).or_default() += paid;
        }
        shares.extend(by_statement.into_iter().filter_map(|(span, cost)| {
            Some(ConstraintCost { location: program.sources.location(span?), priority, cost })
        }));
    }
    shares
}
