//! Has the program a model?

use std::time::Instant;

use super::answers::answers;
use super::generation::ModelGeneration;
use super::prepared::{Prepared, admit_for, for_generation, reason, statistics};
use super::query::prove_by_magic;
use super::{
    Failure, ProveOptions, ProveReport, Status, Strategy, Task, asp, first_order, portfolio, shrink,
};
use crate::budget::{Budget, Halt, Stop};
use crate::program::Program;
use crate::transform::magic::{has_not, obstacle};
use crate::tree::WORK_PER_STEP;
use crate::work::{Schedule, Slices, Turn, logged};

/// The work that model generation gets before magic rules are tried.
const HEAD_START: u64 = WORK_PER_STEP << 17;

/// Decides whether the program has a stable model. Reaching a limit gives [`Status::Unknown`].
pub fn prove(
    program: &Program,
    options: &ProveOptions,
    budget: &Budget,
) -> Result<ProveReport, Failure> {
    admit_for(program, Task::Prove)?;
    if program.dialect().is_answer_set {
        return asp::prove(program, options, budget);
    }
    let only_generates = matches!(options.strategy, Strategy::Auto | Strategy::Plain)
        && options.threads <= 1
        && !(options.tree || options.minimal_core);
    let program = &*if only_generates { for_generation(program) } else { program.unpacked() };
    let mut report = if options.threads > 1
        && options.strategy == Strategy::Auto
        && !options.tree
        && !options.derivation
    {
        portfolio::race(program, options.threads, budget)?
    } else {
        decide(program, options, budget)?
    };
    if options.minimal_core {
        _ = logged("minimal core", || {
            shrink::shrink_core(program, &mut report, budget);
            budget.check()
        });
    }
    if program.has_types() {
        // The methods give a model of the clauses, which have lost their sorts.
        (report.model, report.model_kind) = (None, None);
    }
    if options.counter_model && report.szs.is_some() && report.status == Status::Satisfiable {
        _ = logged("counter-model", || {
            first_order::add_counter_model(program, &mut report, budget);
            budget.check()
        });
    }
    if report.szs == Some("Theorem") {
        interpret_theorem(program, &mut report, budget);
    }
    Ok(report)
}

/// Says whether the conjecture had any part in its proof, and answers it if it is a question.
fn interpret_theorem(program: &Program, report: &mut ProveReport, budget: &Budget) {
    let Some(core) = &report.core else { return };
    let core = Vec::from_iter(core.iter().map(|clause| clause.location.span));
    let conjectures = program.formulas.iter().filter(|named| named.is_conjecture);
    let mut goals = conjectures.map(|named| &named.span).chain(&program.negated_conjectures);
    report.contradictory_axioms = !goals.any(|goal| core.contains(goal));
    if !report.contradictory_axioms {
        report.answers = answers(program, &core, budget);
    }
}

pub(super) fn decide(
    program: &Program,
    options: &ProveOptions,
    budget: &Budget,
) -> Result<ProveReport, Failure> {
    let (start, prepared) = (Instant::now(), Prepared::new(program));
    let (outcome, counts) = if first_order::applies(program, options)? {
        first_order::decide(&prepared, options, budget)?
    } else {
        let mut search = ModelGeneration::new(&prepared, options, budget)?;
        let may_need_magic = program.dialect().runs_both_ways
            && (options.strategy == Strategy::Auto
                || options.strategy == Strategy::Magic && !options.tree)
            && !prepared.is_range_restricted()
            && (has_not(&prepared.program) || obstacle(&prepared.program).is_some());
        let outcome = if may_need_magic {
            generate_or_query(&mut search, program, budget)
        } else {
            search.finish().and_then(|verdict| search.report(verdict))
        };
        (outcome, search.counts())
    };
    let szs = (program.dialect().is_classical).then(|| szs(program, &outcome));
    let report = match outcome {
        Ok(report) => report,
        Err(halt) => {
            ProveReport { reason: Some(reason(halt)?), ..ProveReport::new(Status::Unknown) }
        }
    };
    Ok(ProveReport { szs, statistics: statistics(counts, start), ..report })
}

/// The tree search derives all atoms of a negated predicate, and would list one such as `join/3`
/// for ever. So unless it is quick, the magic rules of a query get their chance.
fn generate_or_query(
    search: &mut ModelGeneration,
    program: &Program,
    budget: &Budget,
) -> Result<ProveReport, Halt> {
    let mut schedule = Schedule::new(budget, Slices::equal(HEAD_START));
    schedule.add("all clauses", Strategy::Plain, 1);
    schedule.add("goal clauses", Strategy::Magic, 1);
    let mut undecided = Halt::Undecided("a variable of a goal clause has no value".into());
    schedule.finish(|&mut strategy, effort| {
        if strategy == Strategy::Magic {
            // They cannot pause, so they run to their end in one turn.
            let report = prove_by_magic(program, budget)?;
            return Ok(
                report.map_or_else(|| Turn::GaveUp(undecided.clone()), ProveReport::into_turn)
            );
        }
        let turn = search.run(effort)?;
        if let Turn::GaveUp(halt) = &turn {
            undecided = halt.clone();
        }
        turn.try_map(|verdict| search.report(verdict))
    })
}

fn szs(program: &Program, outcome: &Result<ProveReport, Halt>) -> &'static str {
    let has_conjecture = program.formulas.iter().any(|formula| formula.is_conjecture);
    match outcome.as_ref().map(|report| (report.status, has_conjecture)) {
        Ok((Status::Unsatisfiable, true)) => "Theorem",
        Ok((Status::Unsatisfiable, false)) => "Unsatisfiable",
        Ok((Status::Satisfiable, true)) => "CounterSatisfiable",
        Ok((Status::Satisfiable, false)) => "Satisfiable",
        Err(Halt::Stopped(Stop::Time)) => "Timeout",
        Err(Halt::Stopped(Stop::Memory)) => "MemoryOut",
        Err(Halt::Stopped(Stop::Cancelled)) => "User",
        _ => "GaveUp",
    }
}
