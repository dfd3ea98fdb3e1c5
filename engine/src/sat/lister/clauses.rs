//! The clauses, and unit propagation by two watched literals.

use super::trail::{Reason, Trail};
use crate::sat::Lit;
use crate::work::Effort;

/// Half of the learned clauses go when there are this many, and a little more each time.
const FIRST_LIMIT: usize = 2000;
const LIMIT_STEP: usize = 300;
const LAST_LIMIT: usize = 20_000;
/// Where models outnumber conflicts, watching a learned clause costs more than it saves.
const EASY_LIMIT: usize = 200;

#[derive(Default)]
struct Clause {
    /// The first two are watched. Empty once it is forgotten.
    literals: Box<[Lit]>,
    /// If it was learned: how many levels its literals had. Those with few are the most useful.
    glue: Option<u32>,
}

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    /// While this is true, the clause need not be read.
    blocker: Lit,
}

#[derive(Default)]
pub(super) struct Clauses {
    /// For each literal, those that follow from it by clauses of two.
    implied: Vec<Vec<Lit>>,
    /// For each literal, the longer clauses to visit when it becomes true.
    watches: Vec<Vec<Watch>>,
    long: Vec<Clause>,
    vacant: Vec<u32>,
    /// Oldest first.
    learned: Vec<u32>,
    rounds: usize,
    /// How many learned clauses the last round left.
    kept: usize,
    literals: usize,
}

impl Clauses {
    pub fn reserve(&mut self, variables: usize) {
        self.implied.resize_with(2 * variables, Vec::new);
        self.watches.resize_with(2 * variables, Vec::new);
    }

    /// Gives the reason for the first literal, were the others false.
    pub fn add(&mut self, literals: &[Lit], glue: Option<u32>) -> Reason {
        self.literals += literals.len();
        let &[first, second, ..] = literals else { return Reason::None };
        if literals.len() == 2 {
            self.implied[(!first).index()].push(second);
            self.implied[(!second).index()].push(first);
            return Reason::Pair(second);
        }
        let clause = self.vacant.pop().unwrap_or_else(|| {
            self.long.push(Clause::default());
            self.long.len() as u32 - 1
        });
        self.long[clause as usize] = Clause { literals: literals.into(), glue };
        self.learned.extend(glue.map(|_| clause));
        self.watches[(!first).index()].push(Watch { clause, blocker: second });
        self.watches[(!second).index()].push(Watch { clause, blocker: first });
        Reason::Clause(clause)
    }

    /// The false literals that forced another.
    pub fn premises<'a>(&'a self, reason: &'a Reason) -> &'a [Lit] {
        match reason {
            Reason::None => &[],
            Reason::Pair(other) => std::slice::from_ref(other),
            Reason::Clause(clause) => &self.long[*clause as usize].literals[1..],
        }
    }

    /// Says whether a clause has become false, and leaves it in `conflict`.
    pub fn propagate(
        &mut self,
        trail: &mut Trail,
        effort: &mut Effort,
        conflict: &mut Vec<Lit>,
    ) -> bool {
        conflict.clear();
        let level = trail.depth();
        while let Some(&lit) = trail.literals.get(trail.propagated) {
            trail.propagated += 1;
            let (implied, watches) = (&self.implied[lit.index()], self.watches[lit.index()].len());
            effort.spend(4 + implied.len() / 2 + watches);
            for &other in implied {
                if trail.is_true(!other) {
                    conflict.extend([!lit, other]);
                    return true;
                } else if !trail.is_true(other) {
                    trail.assign(other, level, Reason::Pair(!lit));
                }
            }
            if watches > 0 && self.visit(lit, trail, conflict) {
                return true;
            }
        }
        false
    }

    #[inline]
    fn visit(&mut self, lit: Lit, trail: &mut Trail, conflict: &mut Vec<Lit>) -> bool {
        let (mut watches, mut at) = (std::mem::take(&mut self.watches[lit.index()]), 0);
        while let Some(watch) = watches.get_mut(at) {
            at += 1;
            if trail.is_true(watch.blocker) {
                continue;
            }
            let literals = &mut self.long[watch.clause as usize].literals;
            if literals[0] == !lit {
                literals.swap(0, 1);
            }
            watch.blocker = literals[0];
            if trail.is_true(literals[0]) {
                continue;
            }
            if let Some(open) = literals[2..].iter().position(|&own| !trail.is_true(!own)) {
                literals.swap(1, 2 + open);
                at -= 1;
                self.watches[(!literals[1]).index()].push(watches.swap_remove(at));
            } else if trail.is_true(!literals[0]) {
                conflict.extend_from_slice(literals);
                break;
            } else {
                trail.assign(literals[0], trail.depth(), Reason::Clause(watch.clause));
            }
        }
        self.watches[lit.index()] = watches;
        !conflict.is_empty()
    }

    /// If there are too many learned clauses, drops the less useful half.
    pub fn forget_some(&mut self, trail: &Trail, is_easy: bool) {
        let limit = if is_easy {
            EASY_LIMIT
        } else {
            LAST_LIMIT.min(FIRST_LIMIT + LIMIT_STEP * self.rounds)
        };
        // A round visits every watch, so a large problem has fewer rounds.
        if self.learned.len()
            < limit.max(self.kept + self.watches.len().max(self.long.len()) / 64 + 1)
        {
            return;
        }
        self.rounds += usize::from(!is_easy);
        self.learned.reverse();
        self.learned.sort_by_key(|&clause| self.long[clause as usize].glue);
        let worse = self.learned.split_off(self.learned.len() / 2);
        for clause in worse {
            let first = self.long[clause as usize].literals[0];
            if trail.is_true(first) && trail.reason(first) == Reason::Clause(clause) {
                self.learned.push(clause);
            } else {
                self.literals -= std::mem::take(&mut self.long[clause as usize]).literals.len();
                self.vacant.push(clause);
            }
        }
        self.learned.reverse();
        self.kept = self.learned.len();
        for watches in &mut self.watches {
            watches.retain(|watch| !self.long[watch.clause as usize].literals.is_empty());
        }
    }

    pub fn bytes(&self) -> usize {
        64 * self.long.len() + 8 * self.literals
    }
}
