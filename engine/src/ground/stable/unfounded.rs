//! Finds the atoms of a classical model that a model of its reduct can do without.

use petgraph::graph::{DiGraph, NodeIndex};

use super::encoding::Encoding;
use crate::budget::{Budget, Stop};
use crate::submodel::Submodels;
use crate::tree::{GroundClause, Part};

/// The solver's model, as far as it is about the program.
#[derive(Clone, Debug, Default)]
pub(super) struct Assignment {
    pub atoms: Vec<bool>,
    /// One member for each ladder.
    pub values: Vec<u32>,
}

pub(super) struct Reduct<'a> {
    encoding: &'a Encoding,
    model: &'a Assignment,
    /// The rules with a consequent whose bodies hold.
    active: Vec<&'a GroundClause>,
    /// The true atoms that do not follow by rules with one true disjunct.
    doubted: Vec<bool>,
}

fn atoms(parts: &[Part]) -> impl Iterator<Item = u32> {
    parts.iter().filter_map(|part| part.atom())
}

impl Encoding {
    pub fn read_model(&self, model: &mut Assignment) {
        let atoms =
            (0..self.program.atoms.len() as u32).map(|atom| self.solver.is_true(self.atom(atom)));
        let values = self.ladders.iter().map(|&ladder| {
            (1..ladder.size)
                .take_while(|&member| self.solver.is_true(self.at_least(ladder, member)))
                .count() as u32
        });
        model.atoms.clear();
        model.atoms.extend(atoms);
        model.values.clear();
        model.values.extend(values);
    }
}

impl<'a> Reduct<'a> {
    pub fn new(encoding: &'a Encoding, model: &'a Assignment) -> Self {
        let mut reduct = Self { encoding, model, active: Vec::new(), doubted: model.atoms.clone() };
        let program = &encoding.program;
        let is_active = |rule: &&GroundClause| {
            program.disjuncts(rule).len() > 0 && reduct.holds(program.body(rule))
        };
        reduct.active = program.rules.iter().filter(is_active).collect();
        reduct.found();
        reduct
    }

    fn holds(&self, parts: &[Part]) -> bool {
        parts.iter().all(|&part| match part {
            Part::Atom(atom) => self.model.atoms[atom as usize],
            Part::Not(atom) => !self.model.atoms[atom as usize],
            Part::Passes(atom, test) => {
                let value = self.model.values[self.encoding.ladder_of(atom, test)];
                self.encoding.program.tests[test as usize]
                    .1
                    .iter()
                    .any(|run| (run.0..run.1).contains(&value))
            }
        })
    }

    fn true_disjuncts(&self, rule: &'a GroundClause) -> impl Iterator<Item = &'a [Part]> {
        self.encoding.program.disjuncts(rule).filter(|parts| self.holds(parts))
    }

    fn found(&mut self) {
        let program = &self.encoding.program;
        let (mut users, mut missing, mut heads) = (Vec::new(), Vec::new(), Vec::new());
        for &rule in &self.active {
            let mut disjuncts = self.true_disjuncts(rule);
            if let (Some(head), None) = (disjuncts.next(), disjuncts.next()) {
                users.extend(atoms(program.body(rule)).map(|atom| (atom, heads.len())));
                missing.push(atoms(program.body(rule)).count());
                heads.push(head);
            }
        }
        users.sort_unstable();
        let mut ready = Vec::from_iter((0..heads.len()).filter(|&rule| missing[rule] == 0));
        while let Some(rule) = ready.pop() {
            for atom in
                atoms(heads[rule]).filter(|&atom| std::mem::take(&mut self.doubted[atom as usize]))
            {
                let own = &users[users.partition_point(|user| user.0 < atom)..];
                for &(_, user) in own.iter().take_while(|user| user.0 == atom) {
                    missing[user] -= 1;
                    ready.extend((missing[user] == 0).then_some(user));
                }
            }
        }
    }

    fn doubted_atoms(&self) -> Vec<u32> {
        (0..)
            .zip(&self.doubted)
            .filter(|(_, is_doubted)| **is_doubted)
            .map(|(atom, _)| atom)
            .collect()
    }

    /// With `all`, so many that the rest is minimal.
    pub fn spare(&self, all: bool, budget: &Budget) -> Result<Vec<u32>, Stop> {
        let doubted = self.doubted_atoms();
        let is_founded = |parts: &[Part]| atoms(parts).all(|atom| !self.doubted[atom as usize]);
        let needs_doubted = |&rule: &&'a GroundClause| {
            is_founded(self.encoding.program.body(rule))
                && !self.true_disjuncts(rule).any(is_founded)
        };
        if doubted.is_empty() || !self.active.iter().any(needs_doubted) {
            return Ok(doubted);
        }
        let mut submodels = Submodels::new(doubted);
        for &rule in &self.active {
            budget.tick_holding(|| submodels.bytes())?;
            submodels
                .add(atoms(self.encoding.program.body(rule)), self.true_disjuncts(rule).map(atoms));
        }
        submodels.spare(all, budget)
    }

    /// The loops among spare atoms that need no others. A formula for each rules out far more than one for the whole.
    pub fn loops(&self, spare: &[u32]) -> Vec<Vec<u32>> {
        let node = |atom: u32| spare.binary_search(&atom).ok().map(NodeIndex::new);
        let mut graph = DiGraph::<u32, ()>::new();
        spare.iter().for_each(|&atom| _ = graph.add_node(atom));
        for &rule in &self.active {
            for head in self.true_disjuncts(rule).flat_map(atoms).filter_map(node) {
                let needs = atoms(self.encoding.program.body(rule)).filter_map(node);
                needs.for_each(|needed| _ = graph.add_edge(head, needed, ()));
            }
        }
        let mut loops = petgraph::algo::kosaraju_scc(&graph);
        loops.iter_mut().for_each(|members| members.sort_unstable());
        loops.retain(|members| {
            members
                .iter()
                .flat_map(|&own| graph.neighbors(own))
                .all(|needed| members.binary_search(&needed).is_ok())
        });
        loops.iter().map(|members| members.iter().map(|&own| graph[own]).collect()).collect()
    }
}
