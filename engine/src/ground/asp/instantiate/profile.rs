//! Instantiates a program only to measure it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::join::Join;
use super::order::{Component, components};
use super::{Compiled, Grounder, compile};
use crate::budget::{Budget, Stop};
use crate::ground::asp::compile::Waivers;
use crate::ground::asp::rule::Rule;
use crate::ground::profile::{LARGEST_SAMPLE_TERM, PredicateSize, Profile, SAMPLES, StatementCost};
use crate::ground::program::{GroundProgram, Ledger, Origin};
use crate::program::Program;
use crate::source::Span;
use crate::term::TermId;

/// The random paths through a join from which its size is estimated, and the steps that they get.
const PROBES: u32 = 20_000;
const PROBE_STEPS: u64 = 200_000;
/// If fewer paths than this lead to an instance, the estimate may be far out.
const LEAST_HITS: u32 = 50;

/// The statements must be safe. If the budget runs out, it has what was measured so far.
pub(crate) fn profile(program: &Program, budget: &Budget) -> Result<Profile, Stop> {
    let (probing, closing) = (Budget::unlimited().with_steps(PROBE_STEPS), Budget::unlimited());
    let Compiled { mut grounder, rules, spans, .. } = compile(
        Ledger::default(),
        &mut Waivers::default(),
        program,
        &program.asp.statements,
        None,
        true,
        budget,
    )?;
    let components = components(&rules, grounder.atoms.relations.len());
    let mut waiting = &components[..];
    let mut stop = None;
    while let ([component, later @ ..], None) = (waiting, stop) {
        let outcome = grounder.instantiate_component(component);
        match outcome.and_then(|()| grounder.find_blockers(component)) {
            Ok(()) => waiting = later,
            Err(reached) => stop = Some(reached),
        }
    }
    grounder.note_end(&spans, stop);
    grounder.budget = &probing;
    let estimate = waiting.first().and_then(|component| grounder.estimate(component));
    let statements = grounder.statement_costs(&spans, waiting, estimate);
    grounder.budget = &closing;
    let predicates = predicate_sizes(&grounder.finish(program, spans)?, &closing)?;
    Ok(Profile { statements, predicates, halt: stop.map(Into::into) })
}

impl Grounder<'_> {
    /// A recursive rule is joined in parts, or not at all. Only a whole join shows where it fails.
    fn find_blockers(&mut self, component: &Component) -> Result<(), Stop> {
        for rule in component.rules.iter().filter(|_| !component.predicates.is_empty()) {
            let tally = self.tallies.by_origin.get(&rule.origin);
            if !self.is_helper(rule) && tally.is_none_or(|tally| tally.instances() == 0) {
                self.tallies.by_origin.entry(rule.origin).or_default().blocker = None;
                self.run_whole(rule)?;
            }
        }
        Ok(())
    }

    /// About how many instances the component's rule has, unless it is recursive.
    fn estimate(&mut self, component: &Component) -> Option<(Origin, u64)> {
        let ([rule], []) = (&component.rules[..], &component.predicates[..]) else { return None };
        Some((rule.origin, self.sample(rule)?))
    }

    /// Knuth's estimate of the size of a search tree: the mean over random paths from its root.
    fn sample(&mut self, rule: &Rule) -> Option<u64> {
        let plan = self.plan_rule(rule, None).ok()?;
        let mut random = fastrand::Rng::with_seed(0);
        let (mut probes, mut hits, mut total) = (0, 0, 0.0);
        while probes < PROBES {
            self.bindings.slots.clear();
            self.bindings.slots.resize(rule.slots, TermId::NONE);
            let Ok(paths) = Join::new(&plan.body, &[]).probe(self, &mut random) else { break };
            probes += 1;
            hits += u32::from(paths > 0.0);
            total += paths;
        }
        (hits >= LEAST_HITS).then(|| (total / f64::from(probes)) as u64)
    }

    fn statement_costs(
        &self,
        spans: &[Option<Span>],
        waiting: &[Component],
        estimate: Option<(Origin, u64)>,
    ) -> Vec<StatementCost> {
        let unfinished = waiting.iter().flat_map(|component| &component.rules);
        let unfinished = FxHashSet::from_iter(unfinished.map(|rule| rule.origin));
        let estimates = FxHashMap::from_iter(estimate);
        let costs = self.tallies.by_origin.iter().filter_map(|(origin, tally)| {
            let Origin::Statement(number) = *origin else { return None };
            let (instances, is_complete) = (tally.instances(), !unfinished.contains(origin));
            Some(StatementCost {
                span: spans[number as usize]?,
                instances,
                seconds: tally.time.as_secs_f64(),
                is_complete,
                estimate: estimates.get(origin).map(|&estimate| estimate.max(instances)),
                is_settled: tally.ground_rules == 0,
                blocker: tally.blocker.filter(|_| is_complete && instances == 0),
            })
        });
        costs.collect()
    }
}

fn predicate_sizes(ground: &GroundProgram, budget: &Budget) -> Result<Vec<PredicateSize>, Stop> {
    let mut sizes = Vec::new();
    for relation in ground.atoms.relations.iter().filter(|relation| !relation.is_hidden) {
        let mut samples = Vec::new();
        for &atom in relation.rows.iter().take(SAMPLES) {
            let is_small = |&term: &TermId| ground.values.terms.size(term) <= LARGEST_SAMPLE_TERM;
            if ground.atoms.arguments(atom).iter().all(is_small) {
                let mut text = String::new();
                ground.write_atom(&mut text, atom, budget, 0)?;
                samples.push(text);
            }
        }
        let (predicate, atoms) = (relation.predicate.clone(), relation.rows.len() as u64);
        sizes.push(PredicateSize { predicate, atoms, samples });
    }
    Ok(sizes)
}
