//! Our own conflict-driven clause-learning solver.
//!
//! It lists models by backtracking, with no clause to block each. The decisions that lead to finished
//! parts of the space stay on the trail, below a *floor* that no backjump or restart passes (Gebser,
//! Kaufmann, Neumann and Schaub, *Conflict-Driven Answer Set Enumeration*).

mod clauses;
mod disjunctions;
mod heuristic;
mod learn;
mod reduce;
mod search;
mod vivify;
mod vmtf;
mod vsids;

use clauses::{Clauses, Header};
use heuristic::Heuristic;
use learn::Learner;

use super::trail::Reason;
use super::{Backend, Lit, Trail};
use crate::work::{Effort, Pause};

#[derive(Clone, Copy, Debug, Default)]
struct Counts {
    conflicts: u64,
    models: u64,
    /// The work of searching, without that of simplifying.
    steps: u64,
}

/// When each kind of housekeeping is next due.
#[derive(Clone, Default)]
struct Housekeeping {
    reductions: u64,
    /// In conflicts.
    last_reduction: u64,
    /// The number of fixed literals, and the steps, at the last simplification.
    simplified: (usize, u64),
    /// In steps.
    last_vivification: u64,
}

#[derive(Clone)]
pub(crate) struct Cdcl {
    trail: Trail,
    clauses: Clauses,
    learner: Learner,
    heuristic: Heuristic,
    housekeeping: Housekeeping,
    counts: Counts,
    /// Each has a level of its own, from level 1.
    assumptions: Vec<Lit>,
    /// The assumptions that the last refutation needed, in order.
    failed: Vec<Lit>,
    floor: usize,
    /// Learned while the floor was above 0, so that they must be asserted again when it falls.
    units: Vec<Lit>,
    /// The length that the trail has not been below since the propagator last ran.
    intact: usize,
    is_unsatisfiable: bool,
    /// Whether the assumptions have no model that has not been passed.
    is_exhausted: bool,
    scratch: Vec<Lit>,
    /// All that it has learned, if a proof is wanted.
    lemmas: Option<Vec<Vec<Lit>>>,
}

impl Default for Cdcl {
    fn default() -> Self {
        let mut solver = Self {
            trail: Trail::default(),
            clauses: Clauses::default(),
            learner: Learner::default(),
            heuristic: Heuristic::default(),
            housekeeping: Housekeeping::default(),
            counts: Counts::default(),
            assumptions: Vec::new(),
            failed: Vec::new(),
            floor: 0,
            units: Vec::new(),
            intact: 0,
            is_unsatisfiable: false,
            is_exhausted: false,
            scratch: Vec::new(),
            lemmas: None,
        };
        let truth = solver.variable();
        solver.trail.assign(truth, Reason::None);
        solver.heuristic.rotate(0);
        solver
    }
}

impl Cdcl {
    /// A new solver that has this one's memory, for a caller who builds many.
    pub fn recycled(self) -> Self {
        let mut solver = Self { clauses: self.clauses, ..Self::default() };
        solver.clauses.clear();
        solver
    }

    /// One that keeps a copy of each clause that it learns.
    pub fn listing_lemmas() -> Self {
        Self { lemmas: Some(Vec::new()), ..Self::default() }
    }

    /// With no propagator, each follows from the clauses and the earlier ones by unit propagation.
    pub fn take_lemmas(&mut self) -> Vec<Vec<Lit>> {
        self.lemmas.take().unwrap_or_default()
    }

    pub fn trail(&self) -> &Trail {
        &self.trail
    }

    /// After a refutation: the assumptions that it needed.
    pub fn failed(&self) -> &[Lit] {
        &self.failed
    }

    /// Whether the variable may have had a part in a conflict. A refutation needs no clause that has
    /// any other variable.
    pub fn was_involved(&self, lit: Lit) -> bool {
        self.learner.was_met[lit.variable()]
            || !self.trail.is_free(lit) && self.trail.level(lit) == 0
    }

    /// Whether it has shown that the clauses have no model, whatever is assumed.
    pub fn is_unsatisfiable(&self) -> bool {
        self.is_unsatisfiable
    }

    /// Makes it search differently from the other members of a portfolio. Member 0 stays as it is.
    pub fn diversify(&mut self, member: usize) {
        if member > 0 {
            // If it stands on a model, it finds that one again at once.
            self.start_from(self.trail.literals().to_vec());
            self.heuristic.diversify(member as u64);
        }
    }

    /// Whether models have been passed that would come again after a [reset](Self::reset).
    pub fn is_listing(&self) -> bool {
        self.floor > 0 && !self.is_exhausted
    }

    /// Takes back all decisions and assumptions.
    pub fn reset(&mut self) {
        self.undo_to(0);
        (self.floor, self.is_exhausted) = (0, false);
        while let Some(unit) = self.units.pop() {
            self.fix(unit);
        }
    }

    fn fix(&mut self, unit: Lit) {
        self.is_unsatisfiable |= self.trail.is_false(unit);
        if self.trail.is_free(unit) {
            self.trail.assign(unit, Reason::None);
        }
    }

    fn undo_to(&mut self, level: usize) {
        if level < self.trail.depth() {
            self.heuristic.undo(&mut self.trail, level);
            self.intact = self.intact.min(self.trail.literals().len());
        }
    }

    /// Tells the heuristic that the clauses make one of these true if the condition is.
    pub fn note_disjunction(&mut self, condition: Lit, disjuncts: &[Lit]) {
        self.heuristic.disjunctions.add(condition, disjuncts);
    }

    /// Makes the next search try these values first, for as long as it meets no conflict.
    pub fn start_from(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.reset();
        self.heuristic.start_from(literals);
    }

    /// Makes every decision on these variables take these values, in place of earlier preferences.
    pub fn prefer(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.heuristic.prefer(literals);
    }

    /// Has the variables of these literals decided before the others, until conflicts say otherwise.
    pub fn promote(&mut self, literals: impl IntoIterator<Item = Lit>) {
        let mut variables = Vec::from_iter(literals.into_iter().map(Lit::variable));
        variables.sort_unstable();
        variables.dedup();
        self.heuristic.promote(&mut variables);
    }
}

impl Backend for Cdcl {
    fn variables(&mut self, count: usize) -> Lit {
        let variables = self.trail.variables() + count;
        self.trail.reserve(variables);
        self.clauses.reserve(variables);
        self.learner.reserve(variables);
        self.heuristic.reserve(variables);
        Lit::of(variables - count)
    }

    /// Not while it [is listing](Self::is_listing).
    fn add(&mut self, literals: impl IntoIterator<Item = Lit>) {
        debug_assert!(!self.is_listing());
        self.reset();
        let clause = &mut self.scratch;
        clause.clear();
        for lit in literals {
            if self.trail.is_true(lit) {
                return;
            } else if self.trail.is_free(lit) {
                clause.push(lit);
            }
        }
        clause.sort_unstable();
        clause.dedup();
        match clause[..] {
            [] => self.is_unsatisfiable = true,
            [unit] => self.fix(unit),
            _ if clause.windows(2).any(|pair| pair[0] == !pair[1]) => {}
            _ => _ = self.clauses.add(clause, Header::default()),
        }
    }

    fn solve_slice(&mut self, assumptions: &[Lit], effort: &mut Effort) -> Result<bool, Pause> {
        self.search(assumptions, &mut (), effort)
    }

    #[inline]
    fn is_true(&self, lit: Lit) -> bool {
        self.trail.is_true(lit)
    }

    fn was_needed(&self, assumption: Lit) -> bool {
        self.failed.binary_search(&assumption).is_ok()
    }

    fn bytes(&self) -> usize {
        let listed = self.lemmas.as_ref().map_or(0, |lemmas| 150 * lemmas.len());
        self.clauses.bytes() + self.heuristic.bytes() + 28 * self.trail.variables() + listed
    }
}
