//! Shows that no chain of calls stays in one group for ever.
//!
//! Transitions that can happen only finitely often are taken away, one norm at a time, until no
//! cycle is left. Where no norm helps, the transitions are refined.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::CallGraph;
use super::norm::{ColumnPairs, Norm, Weights};
use super::ranking::{self, SizeChange};
use super::system::{LinearSystem, SizeRelations};
use super::transition::{self, Transition};
use super::{relations, size_change};
use crate::termination::fuel::{Fuel, GaveUp, OrGaveUp};
use crate::termination::logic::row::{self, RowToken};
use crate::termination::logic::{GoalKind, Logic, ProcedureId};

#[derive(Clone, Copy)]
enum Refinement {
    UnfoldGuards,
    PairUp,
}

const REFINEMENTS: [Refinement; 5] = {
    use Refinement::{PairUp, UnfoldGuards};
    [UnfoldGuards, UnfoldGuards, PairUp, UnfoldGuards, PairUp]
};

/// A norm that is made when it is first needed.
#[derive(Clone, PartialEq)]
enum NormKind {
    Linear(Weights),
    Value,
    Height(ColumnPairs),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Decrease {
    Shrinks,
    Counts,
    Walks,
    Tabled,
}

struct Prover<'a> {
    logic: &'a Logic,
    fuel: &'a Fuel<'a>,
    graph: &'a CallGraph,
    /// What one norm may spend on the relations of one component. None in a quick proof, which uses no relations.
    steps_for_a_relation: Option<u64>,
    nearby: Vec<ProcedureId>,
    norms: Vec<(NormKind, Norm<'a>, SizeRelations)>,
    /// The arguments that make progress.
    progress: BTreeMap<(ProcedureId, Decrease), BTreeSet<usize>>,
}

/// If the group's recursion ends, gives the reasons in words.
pub fn prove(
    logic: &Logic,
    fuel: &Fuel,
    graph: &CallGraph,
    group: usize,
    steps_for_a_relation: Option<u64>,
) -> OrGaveUp<Vec<String>> {
    let (nearby, norms, progress) = (Vec::new(), Vec::new(), BTreeMap::new());
    let mut prover = Prover { logic, fuel, graph, steps_for_a_relation, nearby, norms, progress };
    let mut transitions = Vec::new();
    for (from, edge) in graph.inner_edges(group) {
        let procedure = graph.nodes[from].procedure;
        // With no new terms there are finitely many calls, and a table runs each of them once.
        if logic.procedures[procedure].is_tabled && logic.component(procedure).is_flat {
            prover.progress.entry((procedure, Decrease::Tabled)).or_default();
        } else {
            transitions.extend(Transition::new(logic, fuel, from, edge)?);
        }
    }
    if steps_for_a_relation.is_some() {
        prover.nearby = relations::nearby(logic, &transitions);
    }
    let mut open =
        vec![(transitions, if steps_for_a_relation.is_some() { &REFINEMENTS[..] } else { &[] })];
    while let Some((transitions, refinements)) = open.pop() {
        for part in transition::cycles(fuel, transitions)? {
            open.push(match prover.reduce(&part)? {
                Some(rest) => (rest, refinements),
                None => prover.refine(&part, refinements)?,
            });
        }
    }
    Ok(prover.reasons(group))
}

impl Prover<'_> {
    fn refine<'r>(
        &self,
        part: &[Transition],
        refinements: &'r [Refinement],
    ) -> OrGaveUp<(Vec<Transition>, &'r [Refinement])> {
        for (at, refinement) in refinements.iter().enumerate() {
            let refined = match refinement {
                Refinement::UnfoldGuards => transition::unfold_guards(self.logic, self.fuel, part)?,
                Refinement::PairUp => transition::pair_up(self.fuel, part)?,
            };
            if let Some(refined) = refined {
                return Ok((refined, &refinements[at + 1..]));
            }
        }
        Err(GaveUp)
    }

    fn recipes(&self, part: &[Transition]) -> Vec<NormKind> {
        let basic = Weights::BASIC.map(NormKind::Linear);
        if self.steps_for_a_relation.is_none() {
            return basic.to_vec();
        }
        let logic = self.logic;
        let computes = |kind| {
            matches!(
                kind,
                GoalKind::Evaluate | GoalKind::Compare(_) | GoalKind::Successor | GoalKind::Between
            )
        };
        let rules = self
            .nearby
            .iter()
            .filter(|&&at| !logic.procedures[at].is_table)
            .flat_map(|&at| logic.rules_of(at).take(64));
        let mut kinds = rules
            .flat_map(|rule| &rule.body)
            .map(|goal| goal.kind)
            .chain(part.iter().flat_map(|it| &it.guards).map(|guard| guard.kind));
        let has_integers = part
            .iter()
            .flat_map(|it| &it.head)
            .any(|token| matches!(token, RowToken::Integer(1..)));
        let steps_count = !logic.has_infinity && !logic.has_floats;
        let value =
            ((has_integers || kinds.any(computes)) && steps_count).then_some(NormKind::Value);
        let heights = Norm::graphs(logic, &self.nearby).into_iter().map(NormKind::Height);
        let tailored = Weights::tailored(part).into_iter().map(NormKind::Linear);
        heights.chain(basic).chain(value).chain(tailored).collect()
    }

    /// What is left of the part once some norm has taken transitions away.
    fn reduce(&mut self, part: &[Transition]) -> OrGaveUp<Option<Vec<Transition>>> {
        for recipe in self.recipes(part) {
            let norm = self.norm(recipe)?;
            let steps = self.steps_for_a_relation.unwrap_or(u32::MAX.into());
            if let Some(Some(kept)) = self.fuel.within(steps, || self.reduce_by(part, norm)) {
                return Ok(Some(kept.into_iter().map(|at| part[at].clone()).collect()));
            }
            self.fuel.spend(1)?;
        }
        Ok(None)
    }

    fn norm(&mut self, recipe: NormKind) -> OrGaveUp<usize> {
        if let Some(known) = self.norms.iter().position(|(known, ..)| *known == recipe) {
            return Ok(known);
        }
        let norm = match &recipe {
            NormKind::Linear(weights) => Norm::Linear(*weights),
            NormKind::Value => Norm::Value,
            NormKind::Height(columns) => Norm::height(self.logic, self.fuel, columns)?,
        };
        let relations = relations::infer(
            self.logic,
            self.fuel,
            &norm,
            &self.nearby,
            self.steps_for_a_relation.unwrap_or(0),
        );
        self.norms.push((recipe, norm, relations));
        Ok(self.norms.len() - 1)
    }

    fn reduce_by(&mut self, part: &[Transition], norm: usize) -> OrGaveUp<Option<Vec<usize>>> {
        let (_, norm, relations) = &self.norms[norm];
        let measured = |node: usize| {
            let mode = self.graph.nodes[node].mode.iter().enumerate();
            mode.filter(|(_, rigid)| **rigid & norm.needs() != 0)
                .map(|(at, _)| at)
                .collect::<Vec<_>>()
        };
        let mut changes = Vec::new();
        for Transition { from, to, head, call, guards, .. } in part {
            let (before, after) = (measured(*from), measured(*to));
            let pick = |row, wanted: &[usize]| {
                let terms = row::terms(row).enumerate();
                terms
                    .filter(|(at, _)| wanted.binary_search(at).is_ok())
                    .map(|(_, term)| term)
                    .collect::<Vec<_>>()
            };
            let terms = pick(head, &before).into_iter().chain(pick(call, &after));
            let guards: Vec<_> =
                guards.iter().map(|guard| (guard.kind, &guard.arguments[..])).collect();
            let points = LinearSystem::new(self.logic, self.fuel, norm)
                .project(terms, &guards, relations)?;
            changes.push(SizeChange {
                from: *from,
                to: *to,
                before: before.len(),
                after: after.len(),
                points,
            });
        }
        if changes.iter().any(|change| change.points.is_empty()) {
            return Ok(Some(
                (0..part.len()).filter(|&at| !changes[at].points.is_empty()).collect(),
            ));
        }
        let progress = match norm {
            Norm::Linear(_) => Decrease::Shrinks,
            Norm::Value => Decrease::Counts,
            Norm::Height(_) => Decrease::Walks,
        };
        let by_size_change = if progress == Decrease::Counts {
            None
        } else {
            size_change::shrinking(self.fuel, &changes)?
        };
        let (used, kept) = match by_size_change {
            Some(used) => (used, Vec::new()),
            None if self.steps_for_a_relation.is_none() => return Ok(None),
            None => match ranking::find(self.fuel, &changes)? {
                Some(found) => {
                    (found.used, (0..part.len()).filter(|&at| !found.lowered[at]).collect())
                }
                None => return Ok(None),
            },
        };
        for (node, at) in used {
            self.progress
                .entry((self.graph.nodes[node].procedure, progress))
                .or_default()
                .insert(measured(node)[at]);
        }
        Ok(Some(kept))
    }

    fn reasons(&self, group: usize) -> Vec<String> {
        let procedure = |id: ProcedureId| &self.logic.procedures[id];
        let mut reasons = Vec::new();
        for (&(id, progress), arguments) in
            self.progress.iter().filter(|((id, _), _)| procedure(*id).is_named())
        {
            let numbers: Vec<_> = arguments.iter().map(|at| (at + 1).to_string()).collect();
            let predicate = &procedure(id).predicate;
            let (subject, ending) = match &numbers[..] {
                [others @ .., last] if !others.is_empty() => {
                    (format!("arguments {} and {last}", others.join(", ")), "")
                }
                _ => (format!("argument {}", numbers.concat()), "s"),
            };
            reasons.push(match progress {
                Decrease::Shrinks => format!("{subject} of `{predicate}` shrink{ending}"),
                Decrease::Counts => {
                    format!("{subject} of `{predicate}` count{ending} towards a bound")
                }
                Decrease::Walks => {
                    format!("{subject} of `{predicate}` follow{ending} facts that have no cycle")
                }
                Decrease::Tabled => format!("`{predicate}` is tabled and builds no new terms"),
            });
        }
        if reasons.is_empty() {
            let predicate =
                &procedure(self.graph.nodes[self.graph.groups[group][0]].procedure).predicate;
            reasons.push(format!(
                "the recursive calls of `{predicate}` cannot follow each other for ever"
            ));
        }
        reasons
    }
}
