//! Takes turns at proof and at refutation, with more steps each time.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cache::{Cache, Proof};
use super::finite::{self, CallGraph, Obstacle};
use super::fuel::{Fuel, GaveUp};
use super::infinite::{self, RunEnding, Witness};
use super::logic::{EntryPoint, Given, Logic, Site, hash};
use super::symbolic::{self, EvaluationGraph, Precision};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum EffortLevel {
    /// Arguments that are taken apart, and loops that show at once.
    Quick,
    /// What the editor can afford.
    Usual,
    /// What the command can.
    Deep,
}

impl EffortLevel {
    const ALL: [EffortLevel; 3] = [EffortLevel::Quick, EffortLevel::Usual, EffortLevel::Deep];

    fn steps(self) -> u64 {
        match self {
            EffortLevel::Quick => 4_000,
            EffortLevel::Usual => 250_000,
            EffortLevel::Deep => 4_000_000,
        }
    }
}

pub(super) enum TerminationFinding {
    Finite,
    /// The whole tree was visited.
    Exhausted,
    Infinite(Box<Witness>),
    Unknown(Obstacle),
}

#[derive(Clone, Copy)]
struct ProofAttempt {
    effort: EffortLevel,
    /// What stood in the way of the group or of its callees. None if it was shown finite.
    obstacle: Option<Obstacle>,
}

pub(super) struct Decider<'a> {
    pub logic: &'a Logic,
    pub fuel: &'a Fuel<'a>,
    cache: &'a mut Cache,
    graph: Option<CallGraph>,
    /// For each group, the attempt with the greatest effort so far.
    attempts: Vec<Option<ProofAttempt>>,
    proofs: FxHashMap<usize, Proof>,
    /// The reasons for the entries that were shown finite by symbolic evaluation.
    symbolic_proofs: FxHashMap<EntryPoint, Arc<[String]>>,
    /// No attempt begins once this much fuel has been used.
    last_step: u64,
}

impl<'a> Decider<'a> {
    /// Only these entries can be shown finite.
    pub fn new(
        logic: &'a Logic,
        fuel: &'a Fuel<'a>,
        cache: &'a mut Cache,
        entries: &[&EntryPoint],
    ) -> Self {
        let graph = fuel.within(1_000_000 + 200 * logic.size, || {
            CallGraph::new(logic, fuel, entries.iter().copied())
        });
        let attempts = vec![None; graph.as_ref().map_or(0, |graph| graph.groups.len())];
        Self {
            logic,
            fuel,
            cache,
            graph,
            attempts,
            proofs: FxHashMap::default(),
            symbolic_proofs: FxHashMap::default(),
            last_step: u64::MAX,
        }
    }

    /// Bounds all that is done from now on.
    pub fn allow(&mut self, steps: u64) {
        self.last_step = self.fuel.used() + steps;
    }

    pub fn is_spent(&self) -> bool {
        self.fuel.used() >= self.last_step || self.fuel.stop().is_some()
    }

    pub fn decide(&mut self, entry: &EntryPoint, most: EffortLevel) -> TerminationFinding {
        let Some(doubt) = &self.logic.hooks.doubt else {
            return self.decide_as_written(entry, most);
        };
        if doubt.hides_loops() {
            return TerminationFinding::Unknown(Obstacle::Hook);
        }
        match self.decide_as_written(entry, most) {
            TerminationFinding::Finite | TerminationFinding::Exhausted => {
                TerminationFinding::Unknown(Obstacle::Hook)
            }
            finding => finding,
        }
    }

    fn decide_as_written(&mut self, entry: &EntryPoint, most: EffortLevel) -> TerminationFinding {
        let mut finding = TerminationFinding::Unknown(Obstacle::TooLarge);
        for effort in EffortLevel::ALL.into_iter().filter(|&effort| effort <= most) {
            let Some(obstacle) = self.obstacle(entry, effort) else {
                return TerminationFinding::Finite;
            };
            finding = self.explore(entry, effort).unwrap_or(TerminationFinding::Unknown(obstacle));
            if !matches!(finding, TerminationFinding::Unknown(_)) {
                break;
            } else if effort > EffortLevel::Quick && self.proves_symbolically(entry, effort) {
                return TerminationFinding::Finite;
            }
        }
        finding
    }

    /// Whether an entry that this decider was not made for is shown finite.
    pub fn proves_alone(&mut self, entry: &EntryPoint, effort: EffortLevel) -> bool {
        if self.is_spent() {
            return false;
        }
        let mut alone = Decider::new(self.logic, self.fuel, self.cache, &[entry]);
        alone.last_step = self.last_step;
        alone.obstacle(entry, effort).is_none() || alone.proves_symbolically(entry, effort)
    }

    fn proves_symbolically(&mut self, entry: &EntryPoint, effort: EffortLevel) -> bool {
        let (logic, fuel) = (self.logic, self.fuel);
        if !logic.language.dialect().is_top_down
            || logic.component(entry.procedure).is_pure
            || self.is_spent()
        {
            return false;
        }
        // Each attempt copies the symbols.
        fuel.charge(logic.size);
        let since = fuel.used();
        // A meta-call may reach any procedure.
        let others =
            logic.procedures.iter().filter(|_| logic.has_meta_calls).map(|it| it.fingerprint);
        let fingerprint = logic.procedures[entry.procedure].fingerprint;
        let key = hash((
            fingerprint,
            &entry.given,
            effort,
            logic.has_arithmetic,
            others.collect::<Vec<_>>(),
        ));
        let proof = self.cache.recall(fuel, key).unwrap_or_else(|| {
            let proof = [Precision::Sorts, Precision::Functors]
                .into_iter()
                .find_map(|precision| prove_without_cuts(logic, fuel, entry, precision, effort));
            self.cache.remember(fuel, key, since, proof.clone());
            proof
        });
        proof.map(|reasons| self.symbolic_proofs.insert(entry.clone(), reasons)).is_some()
    }

    /// The calls that lead from the entry to the recursion that stands in its way.
    pub fn path_to(&self, entry: &EntryPoint, site: Site) -> Vec<Site> {
        let Some(graph) = &self.graph else { return Vec::new() };
        graph.path(entry, site, |node| {
            let attempt = self.attempts[graph.nodes[node].group];
            attempt.is_some_and(|it| it.obstacle == Some(Obstacle::Recursion(site)))
        })
    }

    /// Runs the entry, and then searches its branches.
    pub fn explore(
        &mut self,
        entry: &EntryPoint,
        effort: EffortLevel,
    ) -> Option<TerminationFinding> {
        let (logic, fuel, since) = (self.logic, self.fuel, self.fuel.used());
        let key = hash((logic.procedures[entry.procedure].fingerprint, &entry.given, effort));
        if self.is_spent() {
            return None;
        } else if let Some(known) = self.cache.recall(fuel, key) {
            return known.map(|_| TerminationFinding::Exhausted);
        }

        let share = if entry.given.contains(&Given::Input) { 8 } else { 1 };
        let finding = match fuel
            .within(effort.steps() / share, || infinite::run(logic, fuel, entry))
        {
            Some(RunEnding::Finite) => Some(TerminationFinding::Exhausted),
            Some(RunEnding::Loop(witness)) => return Some(TerminationFinding::Infinite(witness)),
            _ if !entry.is_known() => None,
            _ => match infinite::search(logic, fuel, entry, effort.steps()) {
                Ok(Some(witness)) => return Some(TerminationFinding::Infinite(Box::new(witness))),
                _ => None,
            },
        };
        self.cache.remember(fuel, key, since, finding.as_ref().map(|_| Vec::new().into()));
        finding
    }

    /// None if the entry is shown finite.
    pub fn obstacle(&mut self, entry: &EntryPoint, effort: EffortLevel) -> Option<Obstacle> {
        let Some((graph, root)) =
            self.graph.as_ref().and_then(|graph| Some((graph, graph.group_of(entry)?)))
        else {
            return Some(Obstacle::TooLarge);
        };
        let is_due = |group: usize| {
            self.attempts[group].is_none_or(|made| made.obstacle.is_some() && made.effort < effort)
        };
        let mut groups = reachable(graph, root, is_due);
        groups.sort_unstable();
        for group in groups {
            let obstacle = self.settle(group, effort);
            self.attempts[group] = Some(ProofAttempt { effort, obstacle });
        }
        self.attempts[root].and_then(|attempt| attempt.obstacle)
    }

    /// The groups below this one are settled.
    fn settle(&mut self, group: usize, effort: EffortLevel) -> Option<Obstacle> {
        let (logic, fuel, is_spent) = (self.logic, self.fuel, self.is_spent());
        let graph = self.graph.as_ref()?;
        let below = graph
            .edges(group)
            .map(|(_, edge)| graph.nodes[edge.to].group)
            .filter(|&other| other != group);
        let inside = graph.groups[group].iter().filter_map(|&node| graph.nodes[node].obstacle);
        if let Some(obstacle) =
            inside.chain(below.filter_map(|other| self.attempts[other]?.obstacle)).next()
        {
            return Some(obstacle);
        }
        let is_named = |node: usize| logic.procedures[graph.nodes[node].procedure].is_named();
        let (_, call) = graph.inner_edges(group).find(|(_, edge)| is_named(edge.to))?;
        if is_spent {
            return Some(Obstacle::TooLarge);
        }
        let (key, since) = (hash((graph.fingerprint(logic, group), effort)), fuel.used());
        let proof = self.cache.recall(fuel, key).unwrap_or_else(|| {
            let size = graph.inner_edges(group).count() as u64;
            let facts = logic.component(graph.nodes[call.to].procedure).largest_table as u64;
            let (steps, for_a_relation) = match effort {
                EffortLevel::Quick => (effort.steps() + 500 * size, None),
                _ => (effort.steps() + 500 * size + 16 * facts, Some(effort.steps() / 4)),
            };
            let proof: Proof = fuel
                .within(steps, || finite::prove(logic, fuel, graph, group, for_a_relation))
                .map(Into::into);
            self.cache.remember(fuel, key, since, proof.clone());
            proof
        });
        let obstacle = proof.is_none().then_some(Obstacle::Recursion(call.site));
        self.proofs.insert(group, proof);
        obstacle
    }

    /// Why each recursion that a finite entry reaches comes to an end, the nearest first.
    pub fn reasons(&self, entry: &EntryPoint) -> Vec<&str> {
        if let Some(reasons) = self.symbolic_proofs.get(entry) {
            return reasons.iter().map(String::as_str).collect();
        }
        let groups = self
            .graph
            .iter()
            .flat_map(|graph| graph.group_of(entry).map(|root| reachable(graph, root, |_| true)));
        let proofs = groups.flatten().filter_map(|group| self.proofs.get(&group)?.as_ref());
        let mut seen = FxHashSet::default();
        proofs
            .flat_map(|proof| proof.iter().map(String::as_str))
            .filter(|&reason| seen.insert(reason))
            .collect()
    }
}

fn prove_without_cuts(
    logic: &Logic,
    fuel: &Fuel,
    entry: &EntryPoint,
    precision: Precision,
    effort: EffortLevel,
) -> Proof {
    let graph =
        fuel.within(effort.steps(), || EvaluationGraph::new(logic, fuel, entry, precision))?;
    let entry = EntryPoint { procedure: 0, ..entry.clone() };
    let prove = |invariants| {
        let (logic, mut cache) = (symbolic::without_cuts(&graph, invariants)?, Cache::default());
        let mut decider = Decider::new(&logic, fuel, &mut cache, &[&entry]);
        if [EffortLevel::Quick, effort].iter().all(|&it| decider.obstacle(&entry, it).is_some()) {
            return Err(GaveUp);
        }
        let mut reasons: Vec<_> = decider.reasons(&entry).into_iter().map(String::from).collect();
        if reasons.is_empty() {
            reasons.push("no run that heeds the cuts and tests stays in a recursion".into());
        }
        Ok(reasons.into())
    };
    let attempts = if logic.has_arithmetic { &[false, true][..] } else { &[false] };
    attempts.iter().find_map(|&invariants| fuel.within(2 * effort.steps(), || prove(invariants)))
}

/// The groups that pass the test and can be reached through such groups, breadth first.
fn reachable(graph: &CallGraph, root: usize, passes: impl Fn(usize) -> bool) -> Vec<usize> {
    let mut found = if passes(root) { vec![root] } else { Vec::new() };
    let (mut seen, mut next) = (FxHashSet::from_iter([root]), 0);
    while let Some(&group) = found.get(next) {
        let below = graph.edges(group).map(|(_, edge)| graph.nodes[edge.to].group);
        found.extend(below.filter(|&other| passes(other) && seen.insert(other)));
        next += 1;
    }
    found
}
