//! The profile of clauses, from the instantiator of the SAT back end.

use std::collections::BTreeMap;
use std::time::Instant;

use crate::budget::{Budget, Halt};
use crate::ground::{LARGEST_SAMPLE_TERM, PredicateSize, Profile, SAMPLES, StatementCost};
use crate::program::Program;
use crate::task::prepared::{Prepared, for_generation};
use crate::task::solver::Backend;
use crate::tree::{AtomId, Instantiator, Model, Options};
use crate::work::Effort;

pub(super) fn profile(program: &Program, budget: &Budget) -> Result<Profile, Halt> {
    let program = &*for_generation(program);
    let prepared = Prepared::new(program);
    let mut instantiator =
        prepared.solver(Options::default(), Backend::Sat, budget)?.instantiator()?;
    let start = Instant::now();
    let halt = instantiator.run(&mut Effort::unlimited(budget)).err();
    let seconds = start.elapsed().as_secs_f64();
    Ok(Profile {
        statements: statement_costs(&prepared, &mut instantiator, seconds, halt.is_none()),
        predicates: predicate_sizes(&prepared, instantiator.possible()),
        halt,
    })
}

/// Rules take turns too quickly to be timed, so each gets its share of the `seconds` by its steps.
fn statement_costs(
    prepared: &Prepared,
    instantiator: &mut Instantiator,
    seconds: f64,
    is_complete: bool,
) -> Vec<StatementCost> {
    let written = prepared.user_predicates();
    let all_steps = instantiator.tallies().map(|(_, tally, _)| tally.steps).sum::<u64>().max(1);
    // With the number of a rule that stands for the statement itself, and not for a part of it.
    let mut costs = BTreeMap::new();
    for (number, (clause, tally, is_settled)) in instantiator.tallies().enumerate() {
        let Some(span) = clause.source() else { continue };
        let (cost, main_rule) = costs.entry(span).or_insert_with(|| {
            let (instances, seconds, estimate, blocker) = Default::default();
            (
                StatementCost {
                    span,
                    instances,
                    seconds,
                    is_complete,
                    estimate,
                    is_settled,
                    blocker,
                },
                None,
            )
        });
        cost.seconds += seconds * tally.steps as f64 / all_steps as f64;
        cost.is_settled &= is_settled;
        if clause.is_negative() || clause.head_atoms().any(|it| written.contains(&it.predicate())) {
            cost.instances += tally.instances;
            *main_rule = Some(number);
        }
    }
    let costs = costs.into_values().filter_map(|(mut cost, main_rule)| {
        let main_rule = main_rule?;
        if is_complete && cost.instances == 0 {
            cost.blocker = instantiator.blocker(main_rule).unwrap_or_default();
        }
        Some(cost)
    });
    costs.collect()
}

fn predicate_sizes(prepared: &Prepared, possible: &Model) -> Vec<PredicateSize> {
    let is_small = |atom: &&AtomId| {
        let mut arguments = possible.arguments(**atom).iter();
        arguments.all(|&term| possible.terms().size(term) <= LARGEST_SAMPLE_TERM)
    };
    let sizes = prepared.user_predicates().into_iter().filter_map(|predicate| {
        let rows = possible.rows(possible.graph().number(&predicate)?);
        let samples = rows.iter().take(SAMPLES).filter(is_small).map(|&atom| possible.text(atom));
        Some(PredicateSize { predicate, atoms: rows.len() as u64, samples: samples.collect() })
    });
    sizes.collect()
}
