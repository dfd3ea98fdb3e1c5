//! Sets of atoms that only hold each other up, so that a model of the reduct can do without them.

use std::collections::VecDeque;

use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{StableModel, StableModels};
use crate::budget::{Budget, Stop};
use crate::sat::Solver;

impl StableModels {
    /// For each atom of the model, a rule that derives it, with no circle among those rules.
    pub fn reasons(&self, model: &StableModel) -> Vec<Option<usize>> {
        self.derive(model, true)
    }

    /// Fires the rules of the reduct, breadth first. One with several true heads derives them all
    /// if `is_generous`, and otherwise none.
    fn derive(&self, model: &StableModel, is_generous: bool) -> Vec<Option<usize>> {
        let mut reasons = vec![None; model.holds.len()];
        let mut missing: Vec<usize> = self.rules.iter().map(|rule| rule.positive.len()).collect();
        let mut ready: VecDeque<usize> =
            (0..missing.len()).filter(|&it| missing[it] == 0).collect();
        while let Some(rule) = ready.pop_front() {
            if !model.fires[rule] || !is_generous && self.true_heads(rule, model).count() > 1 {
                continue;
            }
            for head in self.true_heads(rule, model) {
                if reasons[head].is_none() {
                    reasons[head] = Some(rule);
                    for &user in &self.users[head] {
                        missing[user] -= 1;
                        ready.extend((missing[user] == 0).then_some(user));
                    }
                }
            }
        }
        reasons
    }

    fn true_heads(&self, rule: usize, model: &StableModel) -> impl Iterator<Item = usize> {
        self.rules[rule].heads.iter().copied().filter(|&head| model.holds[head])
    }

    /// Empty just when the model is stable.
    pub(super) fn unfounded(
        &self,
        model: &StableModel,
        budget: &Budget,
    ) -> Result<Vec<usize>, Stop> {
        let reasons = self.derive(model, false);
        let is_doubtful = |atom: usize| model.holds[atom] && reasons[atom].is_none();
        let doubtful: Vec<usize> = (0..reasons.len()).filter(|&atom| is_doubtful(atom)).collect();
        let mut rules: Vec<usize> =
            doubtful.iter().flat_map(|&it| &self.definers[it]).copied().collect();
        rules.sort_unstable();
        rules.dedup();
        rules.retain(|&rule| model.fires[rule] && self.true_heads(rule, model).all(is_doubtful));
        if rules.iter().all(|&rule| self.rules[rule].positive.iter().any(|&it| is_doubtful(it))) {
            return Ok(doubtful);
        }
        // A cycle through the heads of a disjunction: which atoms can go is itself a search.
        let mut solver = Solver::default();
        let goes: FxHashMap<_, _> =
            doubtful.iter().map(|&atom| (atom, solver.variable())).collect();
        solver.add(doubtful.iter().map(|atom| goes[atom]));
        for rule in rules {
            let loses_premise =
                self.rules[rule].positive.iter().filter_map(|it| goes.get(it).copied());
            solver.add(loses_premise.chain(self.true_heads(rule, model).map(|head| !goes[&head])));
        }
        let has_smaller = solver.solve(&[], budget)?;
        Ok(doubtful.into_iter().filter(|atom| has_smaller && solver.is_true(goes[atom])).collect())
    }

    /// One formula for each loop in the set that nothing outside it supports. Small loops prune most.
    pub(super) fn add_loop_formulas(&mut self, model: &StableModel, unfounded: &[usize]) {
        let mut graph = DiGraph::<usize, ()>::new();
        let nodes: FxHashMap<_, _> =
            unfounded.iter().map(|&atom| (atom, graph.add_node(atom))).collect();
        for atom in unfounded {
            let rules = self.definers[*atom].iter().filter(|&&rule| model.fires[rule]);
            for needed in
                rules.flat_map(|&rule| &self.rules[rule].positive).filter_map(|it| nodes.get(it))
            {
                graph.add_edge(nodes[atom], *needed, ());
            }
        }
        for members in petgraph::algo::kosaraju_scc(&graph) {
            let atoms: Vec<usize> = members.into_iter().map(|node| graph[node]).collect();
            self.add_loop_formula(model, &atoms);
        }
    }

    /// If an atom of the set holds, a rule that needs none of them fires, and has no other true head.
    fn add_loop_formula(&mut self, model: &StableModel, atoms: &[usize]) {
        let inside: FxHashSet<usize> = atoms.iter().copied().collect();
        let mut external: Vec<usize> =
            atoms.iter().flat_map(|&it| &self.definers[it]).copied().collect();
        external.sort_unstable();
        external.dedup();
        external
            .retain(|&rule| !self.rules[rule].positive.iter().any(|atom| inside.contains(atom)));
        let supports = |&rule: &usize| {
            model.fires[rule] && self.true_heads(rule, model).all(|head| inside.contains(&head))
        };
        if external.iter().any(supports) {
            return;
        }
        let is_entered = self.solver.variable();
        let mut formula = vec![!is_entered];
        for rule in external {
            let others = self.rules[rule].heads.iter().filter(|head| !inside.contains(head));
            let others: Vec<_> = others.map(|&head| !self.literal(head)).collect();
            formula.push(match others.is_empty() {
                true => self.bodies[rule],
                false => self.implying(others.into_iter().chain([self.bodies[rule]])),
            });
        }
        self.solver.add(formula);
        atoms.iter().for_each(|&atom| self.solver.add([!self.literal(atom), is_entered]));
    }
}
