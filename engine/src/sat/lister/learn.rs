//! From a conflict to a clause with one literal of the last level.

use super::clauses::Clauses;
use super::queue::Queue;
use super::trail::{Reason, Trail};
use crate::sat::Lit;

/// How far back reasons are followed to show that a literal is spare.
const MOST_DEPTH: usize = 32;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    Unseen,
    /// It is in the clause, or follows from those that are.
    Covered,
    Needed,
}

#[derive(Default)]
pub(super) struct Learner {
    pub conflict: Vec<Lit>,
    /// The literal that it asserts, then one of the highest level among the rest.
    pub clause: Vec<Lit>,
    marks: Vec<Mark>,
    marked: Vec<usize>,
}

impl Learner {
    /// The conflict must have a literal of the trail's last level. Gives the clause's glue.
    pub fn learn(&mut self, trail: &Trail, clauses: &Clauses, queue: &mut Queue) -> u32 {
        self.marks.resize(trail.variables(), Mark::Unseen);
        let (mut clause, conflict) = (std::mem::take(&mut self.clause), self.conflict.clone());
        clause.clear();
        let mut open = self.meet(&conflict, trail, &mut clause);
        let mut earlier = trail.literals.iter().rev();
        let asserted = loop {
            let is_open = |lit: &&Lit| {
                self.marks[lit.variable()] == Mark::Covered && trail.level(**lit) == trail.depth()
            };
            let &lit = earlier.find(is_open).expect("an open literal is on the trail");
            if open == 1 {
                break !lit;
            }
            open += self.meet(clauses.premises(&trail.reason(lit)), trail, &mut clause);
            open -= 1;
        };
        let mut involved = self.marked.clone();
        queue.promote(&mut involved);
        clause.retain(|&lit| !self.follows(lit, 0, trail, clauses));
        self.marked.drain(..).for_each(|variable| self.marks[variable] = Mark::Unseen);
        clause.push(asserted);
        clause.sort_unstable_by_key(|&lit| std::cmp::Reverse(trail.level(lit)));
        self.clause = clause;
        self.clause.chunk_by(|&one, &other| trail.level(one) == trail.level(other)).count() as u32
    }

    /// Puts new literals of earlier levels in the clause, and counts those of the last.
    fn meet(&mut self, literals: &[Lit], trail: &Trail, clause: &mut Vec<Lit>) -> usize {
        let mut open = 0;
        for &lit in literals {
            if trail.level(lit) > 0 && self.marks[lit.variable()] == Mark::Unseen {
                self.mark(lit, Mark::Covered);
                if trail.level(lit) == trail.depth() { open += 1 } else { clause.push(lit) }
            }
        }
        open
    }

    fn mark(&mut self, lit: Lit, mark: Mark) {
        self.marks[lit.variable()] = mark;
        self.marked.push(lit.variable());
    }

    /// Whether the literal is false because others of the clause are.
    fn follows(&mut self, lit: Lit, depth: usize, trail: &Trail, clauses: &Clauses) -> bool {
        let reason = trail.reason(lit);
        reason != Reason::None
            && depth < MOST_DEPTH
            && clauses.premises(&reason).iter().all(|&premise| {
                if trail.level(premise) > 0 && self.marks[premise.variable()] == Mark::Unseen {
                    let follows = self.follows(premise, depth + 1, trail, clauses);
                    self.mark(premise, if follows { Mark::Covered } else { Mark::Needed });
                }
                self.marks[premise.variable()] != Mark::Needed
            })
    }
}
