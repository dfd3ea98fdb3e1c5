//! Vivification: shortens a good learned clause by making its literals false one after another.

use std::cmp::Reverse;

use super::Cdcl;
use super::clauses::{ClauseId, Header};
use super::learn::{GOOD_GLUE, Reasons};
use crate::budget::Stop;
use crate::sat::{Lit, Value};
use crate::work::Effort;

/// The steps of search between two rounds. A round gets a tenth as many.
const INTERVAL: u64 = 5_000_000;

impl Cdcl {
    pub(super) fn vivify_if_due(&mut self, effort: &mut Effort) -> Result<(), Stop> {
        let searched = self.counts.steps - self.housekeeping.last_vivification;
        if searched < INTERVAL + 20 * self.trail.variables() as u64 {
            return Ok(());
        }
        self.housekeeping.last_vivification = self.counts.steps;
        self.undo_to(0);
        let end = effort.spent() + searched / 10;
        let mut shortened = Vec::new();
        self.is_unsatisfiable |= self.clauses.propagate(&mut self.trail, effort).is_some();
        for (literals, clause) in self.vivification_schedule() {
            if effort.spent() >= end || self.is_unsatisfiable {
                break;
            }
            effort.poll(|| 0)?;
            self.clauses.update(clause, |header| header.is_vivified = true);
            let needed = self.needed_literals(&literals, effort);
            if needed.len() < literals.len() {
                shortened.push((clause, needed));
            }
        }
        // The heuristic saw none of these decisions, and its saved values stay as they were.
        self.trail.undo_to(0, drop);
        let first = shortened.iter().map(|&(clause, _)| clause).min();
        for (clause, literals) in shortened {
            self.replace(clause, literals);
        }
        if let Some(first) = first {
            self.clauses.collect_garbage(first, &mut self.trail);
        }
        Ok(())
    }

    /// Common literals come first in each clause, so that neighbours share their first decisions.
    fn vivification_schedule(&self) -> Vec<(Vec<Lit>, ClauseId)> {
        let is_due = |&&clause: &&ClauseId| {
            let header = self.clauses.header(clause);
            let is_true = self.clauses.literals(clause).iter().any(|&lit| self.trail.is_true(lit));
            header.glue <= GOOD_GLUE && !header.is_vivified && !is_true
        };
        let due = self.clauses.learned.iter().filter(is_due);
        let mut schedule =
            Vec::from_iter(due.map(|&clause| (self.clauses.literals(clause).to_vec(), clause)));
        let mut counts = vec![0u32; 2 * self.trail.variables()];
        schedule.iter().flat_map(|(literals, _)| literals).for_each(|lit| counts[lit.index()] += 1);
        let rank = |lit: &Lit| (Reverse(counts[lit.index()]), *lit);
        schedule.iter_mut().for_each(|(literals, _)| literals.sort_unstable_by_key(rank));
        schedule
            .sort_unstable_by(|one, other| one.0.iter().map(rank).cmp(other.0.iter().map(rank)));
        schedule
    }

    /// Some of the clause's literals that already make a clause which follows from the others.
    fn needed_literals(&mut self, literals: &[Lit], effort: &mut Effort) -> Vec<Lit> {
        let decision = |level: usize| self.trail.literals()[self.trail.start(level + 1)];
        let shared =
            (0..self.trail.depth()).take_while(|&level| literals.contains(&!decision(level)));
        let shared = shared.count();
        self.trail.undo_to(shared, drop);
        let mut implied = None;
        for &lit in literals {
            match self.trail.value(lit) {
                Value::False => continue,
                Value::True => {
                    implied = Some(lit);
                    break;
                }
                Value::Free => self.trail.decide(!lit),
            }
            if let Some(falsified) = self.clauses.propagate(&mut self.trail, effort) {
                self.take_conflict(falsified);
                let needed = self.negated_decisions(&self.scratch.clone());
                self.trail.undo_to(self.trail.depth() - 1, drop);
                return needed;
            }
        }
        let Some(lit) = implied else { return self.negated_decisions(literals) };
        let mut needed = self.negated_decisions(&[lit]);
        needed.push(lit);
        needed
    }

    fn negated_decisions(&mut self, literals: &[Lit]) -> Vec<Lit> {
        let reasons =
            &mut Reasons { trail: &self.trail, clauses: &mut self.clauses, propagator: &mut () };
        self.learner.decisions_behind(literals, reasons).into_iter().map(|lit| !lit).collect()
    }

    fn replace(&mut self, clause: ClauseId, mut literals: Vec<Lit>) {
        let header = self.clauses.header(clause);
        self.clauses.update(clause, |header| header.is_garbage = true);
        if let Some(lemmas) = &mut self.lemmas {
            lemmas.push(literals.clone());
        }
        literals.retain(|&lit| !self.trail.is_false(lit));
        match literals[..] {
            _ if literals.iter().any(|&lit| self.trail.is_true(lit)) => {}
            [] => self.is_unsatisfiable = true,
            [unit] => self.fix(unit),
            _ => {
                let glue = usize::from(header.glue).min(literals.len() - 1) as u8;
                self.clauses
                    .add(&literals, Header { glue, is_vivified: true, ..Header::learned(1) });
            }
        }
    }
}
