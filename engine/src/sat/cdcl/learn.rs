//! Conflict analysis: from a false clause to one with a single literal of the last level (first UIP).

use super::clauses::{ClauseId, Clauses};
use crate::sat::trail::Reason;
use crate::sat::{Lit, Propagator, Trail};

/// How far back reasons are followed to show that a literal is redundant.
const MOST_DEPTH: usize = 100;
/// A learned clause with at most this glue survives two reductions for each use.
pub(super) const GOOD_GLUE: u8 = 6;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    Unseen,
    /// It is in the clause, or follows from those that are.
    Covered,
    Needed,
}

/// The implication graph.
pub(super) struct Reasons<'a, P> {
    pub trail: &'a Trail,
    pub clauses: &'a mut Clauses,
    pub propagator: &'a mut P,
}

impl<P: Propagator> Reasons<'_, P> {
    /// Adds the false literals that forced the variable of this one.
    #[inline]
    pub fn premises(&mut self, lit: Lit, out: &mut Vec<Lit>) {
        let lit = lit.signed(self.trail.is_true(lit));
        match self.trail.reason(lit) {
            Reason::None => {}
            Reason::Binary(other) => out.push(other),
            Reason::Clause(clause) => {
                let literals = self.clauses.literals(clause);
                out.push(literals[usize::from(literals[0] == lit)]);
                out.extend_from_slice(&literals[2..]);
            }
            Reason::Propagator(token) => {
                let (start, end) = (out.len(), self.trail.position(lit));
                self.propagator.explain(lit, token, self.trail, end, out);
                let is_earlier =
                    |&it: &Lit| self.trail.is_false(it) && self.trail.position(it) < end;
                debug_assert!(out[start..].iter().all(is_earlier));
            }
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Learner {
    /// The literal that it asserts, then one of the highest level among the rest.
    pub clause: Vec<Lit>,
    /// The variables that were resolved on, or that were in the clause before it was shortened.
    pub resolved: Vec<usize>,
    /// By variable, whether any analysis has met it.
    pub was_met: Vec<bool>,
    /// The literals that it has read since this was last taken.
    pub steps: usize,
    marks: Vec<Mark>,
    marked: Vec<usize>,
    /// By level, the last count of levels that met it.
    level_stamps: Vec<u64>,
    stamp: u64,
    premises: Vec<Lit>,
}

impl Learner {
    pub fn reserve(&mut self, variables: usize) {
        self.marks.resize(variables, Mark::Unseen);
        self.was_met.resize(variables, false);
    }

    /// The conflict must have a literal of the trail's last level. Gives the clause's glue.
    pub fn learn(&mut self, conflict: &[Lit], reasons: &mut Reasons<impl Propagator>) -> usize {
        let (trail, mut clause) = (reasons.trail, std::mem::take(&mut self.clause));
        clause.clear();
        clause.push(Lit::FALSE);
        self.premises.clear();
        self.premises.extend_from_slice(conflict);
        let (mut open, mut earlier) = (0, trail.literals().iter().rev());
        clause[0] = loop {
            self.steps += self.premises.len();
            for lit in self.premises.drain(..) {
                let level = trail.level(lit);
                if level > 0 && self.marks[lit.variable()] == Mark::Unseen {
                    self.marks[lit.variable()] = Mark::Covered;
                    self.marked.push(lit.variable());
                    if level == trail.depth() { open += 1 } else { clause.push(lit) }
                }
            }
            let is_open = |lit: &&Lit| self.marks[lit.variable()] == Mark::Covered;
            let &lit = earlier.find(is_open).expect("an open literal is on the trail");
            open -= 1;
            if open == 0 {
                break !lit;
            }
            if let Reason::Clause(used) = trail.reason(lit) {
                self.reward(used, reasons);
            }
            reasons.premises(lit, &mut self.premises);
        };
        self.resolved.clone_from(&self.marked);
        let glue = self.count_levels(&clause, trail);
        let asserted = clause[0];
        clause.retain(|&lit| lit == asserted || !self.is_redundant(lit, 0, reasons));
        self.unmark();
        if let Some(highest) = (1..clause.len()).max_by_key(|&at| trail.level(clause[at])) {
            clause.swap(1, highest);
        }
        self.clause = clause;
        glue - 1
    }

    /// Notes that a clause was of use, and lowers its glue if it has fewer levels now.
    pub fn reward<P>(&mut self, clause: ClauseId, reasons: &mut Reasons<P>) {
        let mut glue = reasons.clauses.header(clause).glue;
        if glue > 2 {
            let levels = self.count_levels(reasons.clauses.literals(clause), reasons.trail);
            glue = levels.clamp(1, glue.into()) as u8;
        }
        if glue > 0 {
            let credit = if glue <= GOOD_GLUE { 2 } else { 1 };
            reasons.clauses.update(clause, |header| (header.glue, header.credit) = (glue, credit));
        }
    }

    /// Leaves those levels stamped.
    pub fn count_levels(&mut self, literals: &[Lit], trail: &Trail) -> usize {
        if self.level_stamps.len() <= trail.depth() {
            self.level_stamps.resize(2 * trail.depth() + 1, 0);
        }
        self.stamp += 1;
        let restamp = |lit: &&Lit| {
            std::mem::replace(&mut self.level_stamps[trail.level(**lit)], self.stamp) != self.stamp
        };
        literals.iter().filter(restamp).count()
    }

    /// Whether the literal is false because others of the clause are.
    fn is_redundant(
        &mut self,
        lit: Lit,
        depth: usize,
        reasons: &mut Reasons<impl Propagator>,
    ) -> bool {
        let trail = reasons.trail;
        let is_in_reach = depth < MOST_DEPTH && self.level_stamps[trail.level(lit)] == self.stamp;
        if !is_in_reach || trail.reason(lit) == Reason::None {
            return false;
        }
        let start = self.premises.len();
        reasons.premises(lit, &mut self.premises);
        self.steps += self.premises.len() - start;
        let is_redundant = (start..self.premises.len()).all(|at| {
            let premise = self.premises[at];
            if trail.level(premise) > 0 && self.marks[premise.variable()] == Mark::Unseen {
                let follows = self.is_redundant(premise, depth + 1, reasons);
                self.marks[premise.variable()] = if follows { Mark::Covered } else { Mark::Needed };
                self.marked.push(premise.variable());
            }
            self.marks[premise.variable()] != Mark::Needed
        });
        self.premises.truncate(start);
        is_redundant
    }

    /// The decisions from which the values of these literals follow.
    pub fn decisions_behind(
        &mut self,
        literals: &[Lit],
        reasons: &mut Reasons<impl Propagator>,
    ) -> Vec<Lit> {
        let (trail, mut decisions) = (reasons.trail, Vec::new());
        self.premises.clear();
        self.premises.extend_from_slice(literals);
        while let Some(lit) = self.premises.pop() {
            self.steps += 1;
            if trail.level(lit) > 0 && self.marks[lit.variable()] == Mark::Unseen {
                self.marks[lit.variable()] = Mark::Covered;
                self.marked.push(lit.variable());
                if trail.reason(lit) == Reason::None {
                    decisions.push(lit.signed(trail.is_true(lit)));
                }
                reasons.premises(lit, &mut self.premises);
            }
        }
        self.unmark();
        decisions
    }

    fn unmark(&mut self) {
        for variable in self.marked.drain(..) {
            self.marks[variable] = Mark::Unseen;
            self.was_met[variable] = true;
        }
    }
}
