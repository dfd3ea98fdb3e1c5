//! Chooses decisions as the tree search chooses splits.

use super::queue::Queue;
use super::trail::Trail;
use crate::sat::Lit;
use crate::work::Effort;

/// The clauses with several positive literals. The negative ones, its antecedent, start out first.
#[derive(Default)]
pub(super) struct Disjunctions(Vec<Box<[Lit]>>);

impl Disjunctions {
    pub fn add(&mut self, clause: &[Lit]) {
        if clause.iter().filter(|lit| lit.is_positive()).count() > 1 {
            let mut clause = Box::<[Lit]>::from(clause);
            clause.sort_by_key(|lit| lit.is_positive());
            self.0.push(clause);
        }
    }

    /// A live disjunct of a violated clause that has the fewest. Of those it takes the one from the
    /// latest conflict, so that the order of the clauses matters little.
    pub fn choose(&mut self, trail: &Trail, queue: &Queue, effort: &mut Effort) -> Option<Lit> {
        let (mut fewest, mut chosen, mut visited) = (usize::MAX, None, 0);
        'clauses: for clause in &mut self.0 {
            let (mut live, mut latest) = (0, None);
            for at in 0..clause.len() {
                let lit = clause[at];
                visited += 1;
                if trail.is_true(lit) {
                    // It will most likely be true next time too.
                    clause.swap(0, at);
                    continue 'clauses;
                }
                if !trail.is_true(!lit) {
                    live += 1;
                    if !lit.is_positive() || live > fewest {
                        continue 'clauses;
                    }
                    latest = latest.max(Some((queue.stamp(lit.variable()), lit)));
                }
            }
            if live < fewest || latest > chosen {
                (fewest, chosen) = (live, latest);
            }
        }
        effort.spend(visited / 2);
        chosen.map(|(_, lit)| lit)
    }
}
