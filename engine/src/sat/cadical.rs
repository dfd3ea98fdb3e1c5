//! CaDiCaL, with our limits and cancellation inside it.

use super::{Backend, Lit};
use crate::budget::{Budget, Stop};
use crate::work::{Effort, Pause};

/// Assuming anything stops CaDiCaL from trying fixed patterns, such as all true, before it searches.
const ALWAYS_ASSUMED: i32 = 1;
const FIRST_VARIABLE: i32 = 2;

/// CaDiCaL polls after about ten decisions.
const STEPS_PER_POLL: usize = 150;

pub(crate) struct Cadical {
    inner: cadical::Solver<Meter>,
    variables: usize,
    clauses: usize,
    literals: usize,
    /// Its learned clauses cannot be measured from outside, so they are estimated from this.
    conflicts: usize,
}

/// CaDiCaL tries "true" first and we want small models, so it sees every sign reversed.
fn external(lit: Lit) -> i32 {
    let number = lit.variable() as i32 + FIRST_VARIABLE;
    if lit.is_positive() { -number } else { number }
}

impl Default for Cadical {
    fn default() -> Self {
        Self { inner: cadical::Solver::new(), variables: 0, clauses: 0, literals: 0, conflicts: 0 }
    }
}

impl Cadical {
    /// About how many steps it takes to add this much.
    pub fn steps_to_add(clauses: usize, literals: usize) -> usize {
        clauses.saturating_mul(20).saturating_add(literals.saturating_mul(6))
    }

    /// With room for the copies that CaDiCaL makes as it collects garbage and simplifies.
    pub fn bytes_for(variables: usize, clauses: usize, literals: usize) -> usize {
        let parts = [(variables, 300), (clauses, 130), (literals, 16)];
        parts.iter().fold(0, |sum, (count, each)| count.saturating_mul(*each).saturating_add(sum))
    }
}

impl Backend for Cadical {
    fn variables(&mut self, count: usize) -> Lit {
        self.variables += count;
        Lit::of(self.variables - count)
    }

    fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.clauses += 1;
        self.inner.add_clause(clause.into_iter().inspect(|_| self.literals += 1).map(external));
    }

    fn solve_slice(&mut self, assumptions: &[Lit], effort: &mut Effort) -> Result<bool, Pause> {
        effort.check(|| self.bytes())?;
        self.inner.set_callbacks(Some(Meter {
            budget: effort.budget().clone(),
            steps_per_conflict: 200 + 8 * self.variables.isqrt() + self.literals.isqrt(),
            allowed: effort.left(),
            ..Meter::default()
        }));
        let assumed = assumptions.iter().copied().map(external);
        let answer = self.inner.solve_with(std::iter::once(ALWAYS_ASSUMED).chain(assumed));
        let Meter { steps, conflicts, stop, .. } =
            self.inner.get_callbacks().map(std::mem::take).unwrap_or_default();
        self.conflicts += conflicts;
        effort.counts.conflicts += conflicts as u64;
        effort.spend(300 + 5 * self.variables + steps);
        answer.ok_or(stop.map_or(Pause::Slice, Pause::Stopped))
    }

    #[inline]
    fn is_true(&self, lit: Lit) -> bool {
        let is_false = self.inner.value(external(lit).abs()) != Some(false);
        is_false != lit.is_positive()
    }

    fn was_needed(&self, assumption: Lit) -> bool {
        self.inner.failed(external(assumption))
    }

    fn bytes(&self) -> usize {
        let learned = 15_000 * self.conflicts.isqrt();
        Self::bytes_for(self.variables, self.clauses, self.literals) + learned
    }
}

/// CaDiCaL calls back at fixed points of its search, so counting the calls repeats from run to run.
#[derive(Default)]
struct Meter {
    budget: Budget,
    steps_per_conflict: usize,
    allowed: u64,
    steps: usize,
    conflicts: usize,
    stop: Option<Stop>,
}

impl cadical::Callbacks for Meter {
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
