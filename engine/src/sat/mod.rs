//! CaDiCaL, with our limits and cancellation inside it.

mod copy;
mod lister;
mod listing;
mod log;
mod splitting;

use std::ops::Not;

use copy::ClauseCopy;
use lister::Lister;
use splitting::Splitting;

pub(crate) use log::Log;

use crate::budget::{Budget, Stop};
use crate::work::{Effort, Pause};

/// Twice a propositional variable's number, plus one if it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Lit(u32);

impl Lit {
    fn of(variable: usize) -> Lit {
        Lit(2 * variable as u32)
    }

    /// The variable this many after this one.
    pub fn offset(self, by: usize) -> Lit {
        Lit(self.0 + 2 * by as u32)
    }

    pub fn variable(self) -> usize {
        self.0 as usize >> 1
    }

    /// Dense, and different for the two signs.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub fn signed(self, is_positive: bool) -> Lit {
        if is_positive { self } else { !self }
    }

    /// CaDiCaL tries "true" first and we want small models, so it sees every sign reversed.
    fn external(self) -> i32 {
        let number = self.variable() as i32 + FIRST_VARIABLE;
        if self.is_positive() { -number } else { number }
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// Assuming anything stops CaDiCaL from trying fixed patterns, such as all true, before it searches.
const ALWAYS_ASSUMED: i32 = 1;
const FIRST_VARIABLE: i32 = 2;

/// What works beside CaDiCaL, or in its place.
enum Partner {
    None,
    /// For [`listing`]: how many models CaDiCaL has found, and then what takes over.
    Blocking(ClauseCopy, usize),
    Backtracking(Box<Lister>),
    /// For [`splitting`]: the steps that CaDiCaL has had alone, and then what joins it.
    Waiting(ClauseCopy, u64),
    Splitting(Box<Splitting>),
}

pub(crate) struct Solver {
    inner: cadical::Solver<Watch>,
    partner: Partner,
    variables: usize,
    clauses: usize,
    literals: usize,
    /// Its learned clauses cannot be measured from outside, so they are estimated from this.
    conflicts: usize,
}

impl Default for Solver {
    fn default() -> Self {
        Self {
            inner: cadical::Solver::new(),
            partner: Partner::None,
            variables: 0,
            clauses: 0,
            literals: 0,
            conflicts: 0,
        }
    }
}

impl Solver {
    pub fn variable(&mut self) -> Lit {
        self.variables(1)
    }

    /// The first of `count` new variables in a row.
    pub fn variables(&mut self, count: usize) -> Lit {
        self.variables += count;
        match &mut self.partner {
            Partner::Backtracking(lister) => lister.reserve(self.variables),
            Partner::Splitting(own) => own.lister.reserve(self.variables),
            _ => {}
        }
        Lit::of(self.variables - count)
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.clauses += 1;
        let clause = clause.into_iter().inspect(|_| self.literals += 1);
        match &mut self.partner {
            Partner::None => self.inner.add_clause(clause.map(Lit::external)),
            Partner::Blocking(copy, _) | Partner::Waiting(copy, _) => {
                self.inner.add_clause(copy.add(clause).iter().map(|lit| lit.external()));
            }
            Partner::Splitting(own) => {
                let clause = Vec::from_iter(clause);
                self.inner.add_clause(clause.iter().map(|lit| lit.external()));
                own.lister.add(clause);
            }
            Partner::Backtracking(lister) => lister.add(clause.collect()),
        }
    }

    /// About how many steps it takes to add this much.
    pub fn steps_to_add(clauses: usize, literals: usize) -> usize {
        clauses.saturating_mul(20).saturating_add(literals.saturating_mul(6))
    }

    /// Whether the clauses and the assumptions have a model.
    pub fn solve(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<bool, Stop> {
        // Slices only so that memory is looked at now and then.
        let mut effort = Effort::new(budget, 0);
        loop {
            effort.grant(STEPS_PER_MEMORY_CHECK + effort.spent() / 2);
            match self.solve_slice(assumptions, &mut effort) {
                Ok(answer) => return Ok(answer),
                Err(Pause::Stopped(stop)) => return Err(stop),
                Err(Pause::Slice) => {}
            }
        }
    }

    /// As [`solve`](Self::solve), but it may pause. What it has learned stays.
    pub fn solve_slice(&mut self, assumptions: &[Lit], effort: &mut Effort) -> Result<bool, Pause> {
        match &mut self.partner {
            Partner::Backtracking(lister) => {
                debug_assert!(assumptions.is_empty());
                lister.solve(effort)
            }
            Partner::Waiting(..) | Partner::Splitting(_) => self.take_turns(assumptions, effort),
            Partner::None | Partner::Blocking(..) => self.run_cadical(assumptions, effort),
        }
    }

    fn run_cadical(&mut self, assumptions: &[Lit], effort: &mut Effort) -> Result<bool, Pause> {
        effort.check(|| self.bytes())?;
        self.inner.set_callbacks(Some(Watch {
            budget: effort.budget().clone(),
            steps_per_conflict: 200 + 8 * self.variables.isqrt() + self.literals.isqrt(),
            allowed: effort.left(),
            ..Watch::default()
        }));
        let assumed = assumptions.iter().map(|lit| lit.external());
        let answer = self.inner.solve_with(std::iter::once(ALWAYS_ASSUMED).chain(assumed));
        let Watch { steps, conflicts, stop, .. } =
            self.inner.get_callbacks().map(std::mem::take).unwrap_or_default();
        self.conflicts += conflicts;
        effort.spend(300 + 5 * self.variables + steps);
        answer.ok_or(stop.map_or(Pause::Slice, Pause::Stopped))
    }

    /// After a model was found, and before any clause is added.
    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        if let Some(lister) = self.answerer() {
            return lister.is_true(lit);
        }
        let is_false = self.inner.value(lit.external().abs()) != Some(false);
        is_false != lit.is_positive()
    }

    /// After a refutation: whether it needed this assumption.
    pub fn was_needed(&self, assumption: Lit) -> bool {
        match self.answerer() {
            Some(lister) => lister.sources.used.contains(&assumption),
            None => self.inner.failed(assumption.external()),
        }
    }

    /// Who gave the last answer, unless CaDiCaL did.
    #[inline]
    fn answerer(&self) -> Option<&Lister> {
        match &self.partner {
            Partner::Backtracking(lister) => Some(lister),
            Partner::Splitting(own) if own.has_answered => Some(&own.lister),
            _ => None,
        }
    }

    pub fn bytes(&self) -> usize {
        let learned = 15_000 * self.conflicts.isqrt();
        let second =
            if let Partner::Splitting(own) = &self.partner { own.lister.bytes() } else { 0 };
        Self::bytes_for(self.variables, self.clauses, self.literals) + learned + second
    }

    /// With room for the copies that CaDiCaL makes as it collects garbage and simplifies.
    pub fn bytes_for(variables: usize, clauses: usize, literals: usize) -> usize {
        let parts = [(variables, 300), (clauses, 130), (literals, 16)];
        parts.iter().fold(0, |sum, (count, each)| count.saturating_mul(*each).saturating_add(sum))
    }
}

/// CaDiCaL polls after about ten decisions.
const STEPS_PER_POLL: usize = 150;
const STEPS_PER_MEMORY_CHECK: u64 = 100_000_000;

/// CaDiCaL calls back at fixed points of its search, so counting the calls repeats from run to run.
#[derive(Default)]
struct Watch {
    budget: Budget,
    steps_per_conflict: usize,
    allowed: u64,
    steps: usize,
    conflicts: usize,
    stop: Option<Stop>,
}

impl cadical::Callbacks for Watch {
    fn terminate(&mut self) -> bool {
        self.steps += STEPS_PER_POLL;
        self.stop = self.budget.tick().and_then(|()| self.budget.check()).err();
        self.stop.is_some() || self.steps as u64 > self.allowed
    }

    fn max_length(&self) -> i32 {
        i32::MAX
    }

    fn learn(&mut self, clause: &[i32]) {
        self.conflicts += 1;
        self.steps += self.steps_per_conflict + 16 * clause.len();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pigeons(holes: usize) -> Solver {
        let mut solver = Solver::default();
        let rows: Vec<_> = (0..=holes).map(|_| solver.variables(holes)).collect();
        for (at, row) in rows.iter().enumerate() {
            solver.add((0..holes).map(|hole| row.offset(hole)));
            for (other, hole) in rows[..at].iter().flat_map(|it| (0..holes).map(move |h| (it, h))) {
                solver.add([!row.offset(hole), !other.offset(hole)]);
            }
        }
        solver
    }

    #[test]
    fn a_search_pauses_and_goes_on() {
        let (mut solver, mut effort) = (pigeons(6), Effort::new(&Budget::unlimited(), 10_000));
        assert_eq!(solver.solve_slice(&[], &mut effort), Err(Pause::Slice));
        effort.grant(u64::MAX);
        assert_eq!(solver.solve_slice(&[], &mut effort), Ok(false));
    }

    #[test]
    fn the_time_limit_reaches_inside() {
        let budget = Budget::unlimited().with_time(std::time::Duration::from_millis(20));
        assert_eq!(pigeons(20).solve(&[], &budget), Err(Stop::Time));
    }

    #[test]
    fn free_variables_are_false_and_needed_assumptions_are_told() {
        let (mut solver, mut effort) =
            (Solver::default(), Effort::new(&Budget::unlimited(), 1 << 30));
        let [cause, effect, other] = [(); 3].map(|()| solver.variable());
        solver.add([!cause, effect]);
        solver.add([!other, effect]);
        assert_eq!(solver.solve_slice(&[cause], &mut effort), Ok(true));
        assert!(solver.is_true(effect) && solver.is_true(!other));
        assert_eq!(solver.solve_slice(&[cause, !other, !effect], &mut effort), Ok(false));
        assert!(solver.was_needed(cause) && !solver.was_needed(!other));
    }
}
