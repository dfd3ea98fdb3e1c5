//! One solver's share of the optimisation.
//!
//! Clauses rule out every model that is worse than the best at the present priority, and at the last
//! priority every model that is no better. So once the clauses have no model, the best is optimal.

use std::sync::{Arc, Mutex, PoisonError};

use super::Event;
use super::cores::CoreGuided;
use super::descent::Descent;
use super::neighbourhoods::Neighbourhoods;
use crate::budget::Stop;
use crate::ground::{Cost, GroundProgram};
use crate::sat::{Lit, Value};
use crate::stable::counters::CounterId;
use crate::stable::solver::Solver;
use crate::work::{Effort, Pause, Schedule, Slices, Turn};

const SLICES: Slices = Slices { first: 200_000, growth_divisor: 4 };

#[derive(Clone)]
pub(super) struct Incumbent {
    pub cost: Vec<i64>,
    /// By the index of a literal, for the variables that all solvers have.
    pub values: Arc<[Value]>,
}

impl Incumbent {
    pub fn holds(&self, lit: Lit) -> bool {
        self.values[lit.index()] == Value::True
    }

    fn literals(&self) -> impl Iterator<Item = Lit> {
        (0..self.values.len() / 2).map(Lit::of).map(|lit| lit.signed(self.holds(lit)))
    }
}

/// What all threads know of the optimum.
#[derive(Default)]
pub(super) struct Bounds {
    pub best: Option<Incumbent>,
    /// No model costs less, compared from the highest priority.
    lower: Vec<i64>,
}

/// The cost at one priority, and what is known of its optimum.
pub(super) struct Objective {
    counter: CounterId,
    /// No model costs less. Every cost differs from it by a multiple of `unit`.
    pub lower: i64,
    pub unit: i64,
    pub best: i64,
    /// The clauses allow no higher cost.
    pub limit: i64,
}

impl Objective {
    fn raise_lower(&mut self, bound: i64) {
        if bound > self.lower {
            self.lower += (bound - self.lower + self.unit - 1) / self.unit * self.unit;
        }
    }

    pub fn at_most(&self, solver: &mut Solver, cost: i64) -> Result<Lit, Stop> {
        Ok(!solver.propagators.counters.at_least(&mut solver.circuit, self.counter, cost + 1)?)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Descent,
    Cores,
    Neighbourhoods,
}

struct State {
    solver: Solver,
    /// The weighted literals of each priority, the highest first.
    levels: Vec<Vec<(i64, Lit)>>,
    /// Those before this one are at their optimum.
    level: usize,
    best: Incumbent,
    objective: Objective,
    descent: Descent,
    cores: CoreGuided,
    neighbourhoods: Neighbourhoods,
    /// The method that the solver's preferred values were set for.
    steered_for: Option<Method>,
    /// The least cost of each priority by the signs of its weights alone.
    least: Vec<i64>,
    /// The last lower bound that was reported.
    announced: Vec<i64>,
}

pub(super) struct Optimizer {
    state: State,
    schedule: Schedule<Method>,
}

fn cost(levels: &[Vec<(i64, Lit)>], values: &[Value]) -> Vec<i64> {
    let is_paid = |term: &&(i64, Lit)| values[term.1.index()] == Value::True;
    levels.iter().map(|terms| terms.iter().filter(is_paid).map(|term| term.0).sum()).collect()
}

fn objective(
    solver: &mut Solver,
    terms: &[(i64, Lit)],
    best: i64,
) -> Result<(Objective, CoreGuided), Stop> {
    let counter = solver.propagators.counters.add(&mut solver.circuit, terms.to_vec())?;
    let ladders = solver.propagators.counters.ladders(counter);
    let objective =
        Objective { counter, lower: ladders.least, unit: ladders.unit, best, limit: i64::MAX };
    Ok((objective, CoreGuided::new(ladders)))
}

impl Optimizer {
    /// Member 0 is alone. Of the others, the odd ones lean to the upper bound and the even to the lower.
    pub fn new(
        ground: &GroundProgram,
        mut solver: Solver,
        member: usize,
        effort: &mut Effort,
    ) -> Result<Self, Stop> {
        let has_model = solver.solve(&[], effort).map_err(Pause::into_stop)?;
        debug_assert!(has_model);
        let terms = |costs: &Vec<Cost>| {
            costs.iter().map(|cost| (cost.weight, solver.literals.of(cost.condition))).collect()
        };
        let levels = Vec::<Vec<_>>::from_iter(ground.costs.iter().map(terms));
        let values = &solver.model().values[..2 * solver.literals.variables];
        let best = Incumbent { cost: cost(&levels, values), values: values.into() };
        let (objective, cores) = objective(&mut solver, &levels[0], best.cost[0])?;
        let neighbourhoods = Neighbourhoods::new(ground, &solver, member as u64);
        let mut schedule = Schedule::new(effort.budget(), SLICES);
        let [core_share, descent_share, local_share] = match member {
            0 => solver.circuit.tuning.shares,
            _ if member % 2 == 1 => [1, 7, 2],
            _ => [8, 1, 1],
        };
        schedule.add("cores", Method::Cores, core_share);
        schedule.add("branch and bound", Method::Descent, descent_share);
        schedule.add("local improvement", Method::Neighbourhoods, local_share);
        let descent = Descent::default();
        let is_certain =
            |&&(weight, lit): &&(i64, Lit)| lit == Lit::TRUE || weight < 0 && lit != Lit::FALSE;
        let least = levels
            .iter()
            .map(|terms| terms.iter().filter(is_certain).map(|term| term.0).sum())
            .collect();
        let state = State {
            solver,
            levels,
            level: 0,
            best,
            objective,
            descent,
            cores,
            neighbourhoods,
            steered_for: None,
            least,
            announced: Vec::new(),
        };
        Ok(Self { state, schedule })
    }

    pub fn best(&self) -> &Incumbent {
        &self.state.best
    }

    pub fn advance(&mut self, shared: &Mutex<Bounds>, effort: &mut Effort) -> Result<Event, Stop> {
        let take_turn = |method: &mut Method, effort: &mut Effort| match self
            .state
            .run(*method, shared, effort)
        {
            Ok(event @ Event::Optimal(_)) => Ok(Turn::Found(event, "proved the optimum")),
            Ok(event) => Ok(Turn::Found(event, "narrowed the bounds")),
            Err(Pause::Slice) => Ok(Turn::Paused),
            Err(Pause::Stopped(stop)) => Err(stop),
        };
        match self.schedule.run(effort, take_turn)? {
            Turn::Found(event, _) => Ok(event),
            Turn::Paused | Turn::GaveUp(_) => Err(Stop::Time),
        }
    }
}

impl State {
    fn run(
        &mut self,
        method: Method,
        shared: &Mutex<Bounds>,
        effort: &mut Effort,
    ) -> Result<Event, Pause> {
        loop {
            self.share_bounds(shared);
            if !self.tighten()? {
                return Ok(Event::Optimal(self.best.clone()));
            }
            let bound = self.lower_bound();
            if bound > self.announced {
                self.announced.clone_from(&bound);
                return Ok(Event::LowerBound(bound));
            }
            effort.check(|| self.solver.bytes())?;
            self.steer(method, effort)?;
            let Self { solver, objective, best, .. } = self;
            let has_model = match method {
                Method::Descent => self.descent.step(solver, objective, effort)?,
                Method::Cores => self.cores.step(solver, objective, effort)?,
                Method::Neighbourhoods => {
                    self.neighbourhoods.step(solver, objective, best, effort)?
                }
            };
            if has_model {
                let values = &solver.model().values[..best.values.len()];
                effort.spend(values.len());
                let cost = cost(&self.levels, values);
                if cost < best.cost {
                    (*best, self.steered_for) = (Incumbent { cost, values: values.into() }, None);
                    self.share_bounds(shared);
                    return Ok(Event::Better(self.best.clone()));
                }
            }
        }
    }

    /// Takes the other threads' bounds where they are tighter, and gives them its own where not.
    fn share_bounds(&mut self, shared: &Mutex<Bounds>) {
        let mut shared = shared.lock().unwrap_or_else(PoisonError::into_inner);
        match &shared.best {
            Some(other) if other.cost < self.best.cost => {
                (self.best, self.steered_for) = (other.clone(), None)
            }
            Some(other) if other.cost == self.best.cost => {}
            _ => shared.best = Some(self.best.clone()),
        }
        if self.announced > shared.lower {
            shared.lower.clone_from(&self.announced);
        }
        // A bound on a later priority holds only where the earlier ones are at their optimum.
        if let Some([lower, ..]) = shared.lower.strip_prefix(&self.best.cost[..self.level]) {
            self.objective.raise_lower(*lower);
        }
    }

    /// Brings the clauses and the level up to date with the best model. Says whether a better may exist.
    fn tighten(&mut self) -> Result<bool, Stop> {
        loop {
            let (objective, is_last) = (&mut self.objective, self.level + 1 == self.levels.len());
            objective.best = self.best.cost[self.level];
            let is_settled = objective.lower >= objective.best;
            if is_settled && is_last || self.solver.circuit.solver.is_unsatisfiable() {
                return Ok(false);
            }
            let limit = objective.best - if is_last { objective.unit } else { 0 };
            if limit < objective.limit {
                let is_within = objective.at_most(&mut self.solver, limit)?;
                self.solver.circuit.add([is_within]);
                objective.limit = limit;
            }
            if !is_settled {
                return Ok(true);
            }
            self.cores.restate_limit(&mut self.solver, objective)?;
            self.level += 1;
            let (terms, best) = (&self.levels[self.level], self.best.cost[self.level]);
            (self.objective, self.cores) = self::objective(&mut self.solver, terms, best)?;
            (self.descent, self.steered_for) = (Descent::default(), None);
        }
    }

    /// The two methods that improve the best model stay near it, and use what the cores have shown.
    fn steer(&mut self, method: Method, effort: &mut Effort) -> Result<(), Stop> {
        if self.steered_for.replace(method) == Some(method) {
            return Ok(());
        }
        effort.spend(self.best.values.len());
        if method == Method::Cores {
            self.solver.circuit.solver.prefer([]);
            return Ok(());
        }
        let cheap = self.levels[self.level].iter().map(|&(weight, lit)| lit.signed(weight < 0));
        self.solver.circuit.solver.prefer(self.best.literals().chain(cheap));
        self.cores.restate_limit(&mut self.solver, &self.objective)
    }

    fn lower_bound(&self) -> Vec<i64> {
        let mut bound = self.best.cost[..self.level].to_vec();
        bound.push(self.objective.lower.min(self.objective.best));
        bound.extend(&self.least[self.level + 1..]);
        bound
    }
}
