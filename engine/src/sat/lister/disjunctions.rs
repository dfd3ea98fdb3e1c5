//! Chooses decisions as the tree search chooses splits.

use super::trail::Trail;
use crate::effort::Effort;
use crate::sat::Lit;

/// The clauses with several positive literals. The negative ones, its antecedent, come first in each.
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

    /// The first live disjunct of the violated clause that has the fewest.
    pub fn choose(&self, trail: &Trail, effort: &mut Effort) -> Option<Lit> {
        let (mut fewest, mut chosen, mut visited) = (usize::MAX, None, 0);
        'clauses: for clause in &self.0 {
            let (mut live, mut first) = (0, None);
            for &lit in clause {
                visited += 1;
                if !trail.is_true(!lit) {
                    live += 1;
                    if trail.is_true(lit) || !lit.is_positive() || live == fewest {
                        continue 'clauses;
                    }
                    first = first.or(Some(lit));
                }
            }
            (fewest, chosen) = (live, first);
            if fewest == 2 {
                break;
            }
        }
        effort.spend(visited / 2);
        chosen
    }
}
