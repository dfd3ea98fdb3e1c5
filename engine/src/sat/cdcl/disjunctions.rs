//! Chooses decisions as the tree search chooses splits.
//!
//! Where many disjunctions overlap, as in a Latin square, that meets far fewer conflicts than
//! deciding on the most active variable.

use super::vmtf::Vmtf;
use crate::sat::{Lit, Trail};
use crate::work::Effort;

#[derive(Clone)]
struct Disjunction {
    /// It applies only while this is true.
    condition: Lit,
    start: u32,
    end: u32,
}

#[derive(Clone, Default)]
pub(super) struct Disjunctions {
    list: Vec<Disjunction>,
    disjuncts: Vec<Lit>,
}

impl Disjunctions {
    pub fn add(&mut self, condition: Lit, disjuncts: &[Lit]) {
        let start = self.disjuncts.len() as u32;
        self.disjuncts.extend_from_slice(disjuncts);
        self.list.push(Disjunction { condition, start, end: self.disjuncts.len() as u32 });
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// A live disjunct of a violated disjunction that has the fewest. Of those it takes the one from
    /// the latest conflict, so that the order of the clauses matters little.
    pub fn choose(&mut self, trail: &Trail, queue: &Vmtf, effort: &mut Effort) -> Option<Lit> {
        let (mut fewest, mut chosen, mut visited) = (usize::MAX, None, self.list.len());
        'list: for disjunction in self.list.iter().filter(|it| trail.is_true(it.condition)) {
            let disjuncts =
                &mut self.disjuncts[disjunction.start as usize..disjunction.end as usize];
            let (mut live, mut latest) = (0, None);
            for at in 0..disjuncts.len() {
                let lit = disjuncts[at];
                visited += 1;
                if trail.is_true(lit) {
                    // It will most likely be true next time too.
                    disjuncts.swap(0, at);
                    continue 'list;
                }
                if trail.is_free(lit) {
                    live += 1;
                    if live > fewest {
                        continue 'list;
                    }
                    latest = latest.max(Some((queue.stamp(lit.variable()), lit)));
                }
            }
            if live < fewest || latest > chosen {
                (fewest, chosen) = (live, latest);
            }
        }
        effort.spend(visited);
        chosen.map(|(_, lit)| lit)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.list[..]) + size_of_val(&self.disjuncts[..])
    }
}
