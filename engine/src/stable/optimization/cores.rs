//! Core-guided search (OLL: Andres, Kaufmann, Matheis and Schaub).
//!
//! It assumes that no cost is paid. Each set of costs that cannot all be spared, a *core*, raises the
//! lower bound by its least weight, and is replaced by the costs "two of them are paid", "three", and so
//! on. So the objective is always at least the bound, plus the weights of the *soft* literals that hold.

use rustc_hash::FxHashMap;

use super::optimizer::Objective;
use crate::budget::Stop;
use crate::sat::{Backend, Lit};
use crate::stable::counters::CounterId;
use crate::stable::ladders::Ladders;
use crate::stable::solver::Solver;
use crate::work::{Effort, Pause};

/// For seeing whether a core can do without one member, and without any.
const TRIAL_WORK: u64 = 20_000;
const SHRINKING_WORK: u64 = 400_000;

/// A core this small is used as propagation finds it. A pass for such cores gets this much work at least.
const SMALL_CORE: usize = 4;
const PASS_WORK: u64 = 200_000;

#[derive(Clone, Copy)]
struct Soft {
    paid: Lit,
    weight: i64,
    /// Until it has been in a core: the cost of paying one more of the core that it counts.
    successor: Option<Count>,
}

/// "At least `count` literals of a core are paid" costs `weight`.
#[derive(Clone, Copy)]
struct Count {
    counter: CounterId,
    count: i64,
    weight: i64,
}

pub(super) struct CoreGuided {
    softs: Vec<Soft>,
    bound: i64,
    /// Lighter softs are not assumed yet (stratification).
    threshold: i64,
    /// New softs wait for the next model, so that the cores before it are disjoint.
    waiting: Vec<Count>,
    /// The limit on the softs, with the bound and the objective's limit that it was made for.
    restated: Option<(CounterId, i64, i64)>,
    has_cores: bool,
    has_met_model: bool,
}

impl CoreGuided {
    pub fn new(objective: &Ladders) -> Self {
        let soft = |(weight, paid): (i64, Lit)| Soft {
            paid,
            weight: weight * objective.unit,
            successor: None,
        };
        let softs = objective.terms().map(soft).collect();
        let (bound, threshold) = (objective.least, i64::MAX);
        let mut cores = Self {
            softs,
            bound,
            threshold,
            waiting: Vec::new(),
            restated: None,
            has_cores: false,
            has_met_model: false,
        };
        cores.lower_threshold();
        cores
    }

    /// Says whether the solver stands on a model.
    pub fn step(
        &mut self,
        solver: &mut Solver,
        objective: &mut Objective,
        effort: &mut Effort,
    ) -> Result<bool, Pause> {
        if std::mem::take(&mut self.has_met_model) {
            self.add_waiting(solver)?;
        }
        self.harden(solver, objective);
        effort.spend(4 * self.softs.len());
        let active = self.softs.iter().filter(|soft| soft.weight >= self.threshold);
        let assumptions = Vec::from_iter(active.map(|soft| !soft.paid));
        if !solver.solve(&assumptions, effort)? {
            let mut cores = vec![shrink(solver, effort)?];
            // Where there is one small core there are often thousands, too many for a search each.
            if cores[0].len() <= SMALL_CORE {
                let mut pass =
                    Effort::new(effort.budget(), PASS_WORK + 200 * assumptions.len() as u64);
                let easy = solver.circuit.solver.easy_cores(
                    &assumptions,
                    &mut solver.propagators,
                    &mut pass,
                )?;
                effort.spend(pass.spent() as usize);
                cores.extend(easy.into_iter().filter(|core| core.len() <= SMALL_CORE));
            }
            self.relax(solver, &cores)?;
            objective.lower = objective.lower.max(self.bound);
            return Ok(false);
        }
        if self.waiting.is_empty() {
            self.lower_threshold();
        }
        // The new softs are made in the next step, since their clauses would take the model away.
        self.has_met_model = true;
        Ok(true)
    }

    /// Spares for good each soft that would take the cost past the limit.
    fn harden(&mut self, solver: &mut Solver, objective: &Objective) {
        let slack = objective.limit - self.bound;
        for soft in self.softs.extract_if(.., |soft| soft.weight > slack) {
            solver.circuit.add([!soft.paid]);
        }
    }

    fn lower_threshold(&mut self) {
        let lighter =
            self.softs.iter().map(|soft| soft.weight).filter(|&weight| weight < self.threshold);
        self.threshold = lighter.max().map_or(1, |heaviest| heaviest - heaviest / 2);
    }

    fn add_waiting(&mut self, solver: &mut Solver) -> Result<(), Stop> {
        for count in std::mem::take(&mut self.waiting) {
            let paid = solver.propagators.counters.at_least(
                &mut solver.circuit,
                count.counter,
                count.count,
            )?;
            if paid != Lit::FALSE {
                let successor = Some(Count { count: count.count + 1, ..count });
                self.softs.push(Soft { paid, weight: count.weight, successor });
            }
        }
        self.softs.sort_by_key(|soft| std::cmp::Reverse(soft.weight));
        Ok(())
    }

    /// The assumptions of each core cannot all hold.
    fn relax(&mut self, solver: &mut Solver, cores: &[Vec<Lit>]) -> Result<(), Stop> {
        // Several softs may have one literal. The heaviest stands for it.
        let mut soft_of = FxHashMap::<Lit, usize>::default();
        for (at, soft) in self.softs.iter().enumerate() {
            let heaviest = soft_of.entry(!soft.paid).or_insert(at);
            if soft.weight > self.softs[*heaviest].weight {
                *heaviest = at;
            }
        }
        for core in cores {
            let members = core.iter().map(|spared| soft_of[spared]);
            let weight = members.clone().map(|at| self.softs[at].weight).min().unwrap_or(0);
            // An earlier core may have used up the weight of a member.
            if weight < self.threshold {
                continue;
            }
            self.bound += weight;
            self.has_cores = true;
            for at in members {
                self.softs[at].weight -= weight;
                self.waiting.extend(self.softs[at].successor.take());
            }
            solver.circuit.add(core.iter().map(|&spared| !spared));
            if core.len() > 1 {
                let terms = core.iter().map(|&spared| (1, !spared)).collect();
                let counter = solver.propagators.counters.add(&mut solver.circuit, terms)?;
                self.waiting.push(Count { counter, count: 2, weight });
            }
        }
        self.softs.retain(|soft| soft.weight > 0);
        Ok(())
    }

    /// States the objective's limit over the softs too, where it prunes far more (core boosting).
    pub fn restate_limit(
        &mut self,
        solver: &mut Solver,
        objective: &Objective,
    ) -> Result<(), Stop> {
        let is_current = |(_, bound, limit)| (bound, limit) == (self.bound, objective.limit);
        if !self.has_cores || self.restated.is_some_and(is_current) {
            return Ok(());
        }
        let counter = match self.restated {
            Some((counter, bound, _)) if bound == self.bound => counter,
            outdated => {
                self.add_waiting(solver)?;
                let Solver { circuit, propagators, .. } = solver;
                outdated
                    .into_iter()
                    .for_each(|(counter, ..)| propagators.counters.remove(circuit, counter));
                propagators
                    .counters
                    .add(circuit, self.softs.iter().map(|it| (it.weight, it.paid)).collect())?
            }
        };
        let excess = objective.limit - self.bound + 1;
        let exceeds = solver.propagators.counters.at_least(&mut solver.circuit, counter, excess)?;
        solver.circuit.add([!exceeds]);
        self.restated = Some((counter, self.bound, objective.limit));
        Ok(())
    }
}

/// The core of the last refutation, in order, without the members that quick trials can do without.
fn shrink(solver: &mut Solver, effort: &mut Effort) -> Result<Vec<Lit>, Stop> {
    let mut untried = solver.circuit.solver.failed().to_vec();
    let mut needed = Vec::new();
    let end = effort.spent() + SHRINKING_WORK;
    while needed.len() + untried.len() > 1
        && effort.spent() < end
        && let Some(member) = untried.pop()
    {
        let mut trial = Effort::new(effort.budget(), TRIAL_WORK);
        let answer = solver.solve(&[&needed[..], &untried].concat(), &mut trial);
        effort.spend(trial.spent() as usize);
        match answer {
            Ok(false) => {
                untried.retain(|&other| solver.circuit.solver.was_needed(other));
                needed.retain(|&other| solver.circuit.solver.was_needed(other));
            }
            Ok(true) | Err(Pause::Slice) => needed.push(member),
            Err(Pause::Stopped(stop)) => return Err(stop),
        }
    }
    needed.append(&mut untried);
    needed.sort_unstable();
    needed.dedup();
    Ok(needed)
}
