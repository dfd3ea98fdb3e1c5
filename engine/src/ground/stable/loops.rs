//! A quick proof that a model of the completion is stable.
//!
//! Completion is exact for an atom on no positive loop. So only the others need a derivation.

use petgraph::graph::{DiGraph, NodeIndex};

use super::encoding::Encoding;
use crate::sat::{Lit, Solver};
use crate::tree::Part;

/// A way to derive one atom, with the literals that must be true for it.
struct Derivation {
    head: u32,
    conditions: Box<[Lit]>,
    /// How many atoms of its body need a derivation themselves.
    premises: u32,
}

/// Atoms go by their places in `atoms`.
#[derive(Default)]
pub(super) struct Loops {
    atoms: Vec<Lit>,
    derivations: Vec<Derivation>,
    /// For each atom, the derivations that need it. The last entry has those that need none.
    users: Vec<Vec<u32>>,
    missing: Vec<u32>,
    is_pending: Vec<bool>,
    derived: Vec<u32>,
}

/// A longer disjunction is left to the full check, since this one would take quadratic room.
const MOST_DISJUNCTS: usize = 16;

fn atoms(parts: &[Part]) -> impl Iterator<Item = u32> {
    parts.iter().filter_map(|part| part.atom())
}

/// Those on a positive loop, and those that stand twice in a consequent.
fn doubtful_atoms(encoding: &Encoding) -> Vec<u32> {
    let (program, mut doubtful) = (&encoding.program, Vec::new());
    let (mut graph, count) = (DiGraph::<(), ()>::new(), program.atoms.len());
    (0..count).for_each(|_| _ = graph.add_node(()));
    for rule in program.rules.iter().filter(|rule| program.disjuncts(rule).len() > 0) {
        let mut heads = Vec::from_iter(program.disjuncts(rule).flat_map(atoms));
        heads.sort_unstable();
        doubtful.extend(heads.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]));
        let own = graph.add_node(());
        heads.into_iter().for_each(|head| _ = graph.add_edge(head.into(), own, ()));
        atoms(program.body(rule)).for_each(|atom| _ = graph.add_edge(own, atom.into(), ()));
    }
    let looping = petgraph::algo::kosaraju_scc(&graph).into_iter().filter(|own| own.len() > 1);
    doubtful.extend(
        looping.flatten().map(NodeIndex::index).filter(|&at| at < count).map(|at| at as u32),
    );
    doubtful.sort_unstable();
    doubtful.dedup();
    doubtful
}

impl Loops {
    pub fn new(encoding: &mut Encoding) -> Self {
        let doubtful = doubtful_atoms(encoding);
        let place = |atom: u32| doubtful.binary_search(&atom).ok();
        let mut loops = Self {
            atoms: doubtful.iter().map(|&atom| encoding.atom(atom)).collect(),
            users: vec![Vec::new(); doubtful.len() + 1],
            ..Self::default()
        };
        for number in 0..encoding.program.rules.len() {
            let rule = encoding.program.rules[number].clone();
            let places = encoding.program.disjuncts(&rule).enumerate().flat_map(|(at, parts)| {
                atoms(parts).filter_map(place).map(move |head| (at, head as u32))
            });
            let heads = Vec::from_iter(places);
            if heads.is_empty() || encoding.program.disjuncts(&rule).len() > MOST_DISJUNCTS {
                continue;
            }
            let premises = Vec::from_iter(atoms(encoding.program.body(&rule)).filter_map(place));
            let (body, disjuncts) = (encoding.body(&rule), encoding.disjuncts(&rule));
            for (own, head) in heads {
                let others = disjuncts.iter().enumerate().filter(|&(at, _)| at != own);
                let conditions = body.iter().copied().chain(others.map(|(_, &other)| !other));
                let needed = if premises.is_empty() { &[doubtful.len()][..] } else { &premises };
                needed.iter().for_each(|&at| loops.users[at].push(loops.derivations.len() as u32));
                let (conditions, premises) = (conditions.collect(), needed.len() as u32);
                loops.derivations.push(Derivation { head, conditions, premises });
            }
        }
        loops
    }

    pub fn size(&self) -> usize {
        self.atoms.len() + self.derivations.len()
    }

    /// If not, the model may be stable all the same.
    pub fn are_founded(&mut self, solver: &Solver) -> bool {
        self.is_pending.clear();
        self.is_pending.extend(self.atoms.iter().map(|&atom| solver.is_true(atom)));
        let mut pending = self.is_pending.iter().filter(|&&own| own).count();
        self.missing.clear();
        self.missing.extend(self.derivations.iter().map(|own| own.premises));
        self.derived.clear();
        self.derived.push(self.atoms.len() as u32);
        while pending > 0
            && let Some(atom) = self.derived.pop()
        {
            for &user in &self.users[atom as usize] {
                let Derivation { head, conditions, .. } = &self.derivations[user as usize];
                self.missing[user as usize] -= 1;
                if self.is_pending[*head as usize]
                    && self.missing[user as usize] == 0
                    && conditions.iter().all(|&condition| solver.is_true(condition))
                {
                    self.is_pending[*head as usize] = false;
                    self.derived.push(*head);
                    pending -= 1;
                }
            }
        }
        pending == 0
    }
}
