//! Forgets learned clauses, and drops what the fixed literals have made useless.

use super::Cdcl;
use crate::work::Effort;

/// The conflicts between two reductions, times the root of their number.
const INTERVAL: u64 = 300;
/// Where models outnumber conflicts, watching a learned clause costs more than it saves.
const CONFLICTS_WHILE_EASY: u64 = 200;
/// The interval stops growing here, so that a long listing takes no more memory than a short one.
const MOST_REDUCTIONS: u64 = 400;

impl Cdcl {
    pub(super) fn reduce_if_due(&mut self, effort: &mut Effort) {
        let is_easy = self.counts.models > self.counts.conflicts;
        let housekeeping = &mut self.housekeeping;
        let interval = match is_easy {
            true => CONFLICTS_WHILE_EASY,
            false => INTERVAL * (housekeeping.reductions.min(MOST_REDUCTIONS) + 4).isqrt(),
        };
        if self.counts.conflicts < housekeeping.last_reduction + interval {
            return;
        }
        housekeeping.last_reduction = self.counts.conflicts;
        housekeeping.reductions += u64::from(!is_easy);
        let keeps_best = self.counts.models == 0;
        let mut unused = Vec::new();
        for clause in self.clauses.learned.clone() {
            let header = self.clauses.header(clause);
            self.clauses.update(clause, |header| header.credit = header.credit.saturating_sub(1));
            let is_kept = header.credit > 0 && !is_easy || header.glue <= 2 && keeps_best;
            if !is_kept && self.clauses.implied_by(clause, &self.trail).is_none() {
                unused.push((header.glue, self.clauses.literals(clause).len(), !clause));
            }
        }
        unused.sort_unstable();
        for &(_, _, clause) in &unused[unused.len() / 4..] {
            self.clauses.update(!clause, |header| header.is_garbage = true);
        }
        effort.spend(30 * self.clauses.learned.len());
        if let Some(&first) = self.clauses.learned.first() {
            self.clauses.collect_garbage(first, &mut self.trail);
        }
    }

    pub(super) fn simplify_if_due(&mut self, effort: &mut Effort) {
        let (fixed, steps) = (self.trail.fixed().len(), self.counts.steps);
        let (fixed_then, steps_then) = self.housekeeping.simplified;
        if fixed == fixed_then || steps < steps_then + 50 * self.clauses.size() as u64 {
            return;
        }
        self.undo_to(0);
        self.is_unsatisfiable |= self.clauses.propagate(&mut self.trail, effort).is_some();
        if !self.is_unsatisfiable {
            effort.spend(2 * self.clauses.size());
            self.clauses.simplify(&self.trail);
            self.housekeeping.simplified = (self.trail.fixed().len(), steps);
        }
    }
}
