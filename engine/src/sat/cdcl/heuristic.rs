//! What to decide next, and when to restart.
//!
//! No one heuristic suits all problems, so the [`Mode`]s take turns that grow.

use super::disjunctions::Disjunctions;
use super::vmtf::Vmtf;
use super::vsids::Vsids;
use crate::sat::{Lit, Trail, Value};
use crate::work::Effort;

/// In steps. Turns grow with the square of their number.
const FIRST_TURN: u64 = 1_000_000;
/// In conflicts, for the focused mode and the stable one.
const LEAST_RESTART_INTERVAL: u64 = 5;
const LUBY_UNIT: u64 = 512;
const ACTIVITY_DECAY: f32 = 0.95;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Mode {
    /// Restarts as soon as the learned clauses get worse. Good at refuting.
    #[default]
    Focused,
    /// Seldom restarts, and returns to the largest assignment so far. Good at finding a model.
    Stable,
    /// Splits on the shortest disjunction, and never restarts.
    Splitting,
}

/// An exponential moving average that starts as a plain one.
#[derive(Clone, Copy, Default)]
struct Average {
    value: f64,
    count: f64,
}

impl Average {
    fn update(&mut self, value: f64, window: f64) {
        self.count = window.min(self.count + 1.0);
        self.value += (value - self.value) / self.count;
    }
}

#[derive(Clone, Default)]
pub(super) struct Heuristic {
    mode: Mode,
    pub disjunctions: Disjunctions,
    queue: Vmtf,
    activities: Vsids,
    /// By variable, the value that it had last.
    saved: Vec<bool>,
    /// By variable, its value in the largest assignment without a conflict.
    target: Vec<Value>,
    target_size: usize,
    /// By variable, the value that the caller wants tried first.
    preferred: Vec<Value>,
    recent_glue: Average,
    usual_glue: Average,
    since_restart: u64,
    stable_restarts: u64,
    /// By mode, the glue of its latest conflicts.
    turn_glue: [Average; 3],
    /// The steps at which this mode's turn ends.
    turn_end: u64,
    rounds: u64,
}

fn value_of(lit: Lit) -> Value {
    if lit.is_positive() { Value::True } else { Value::False }
}

/// 1, 1, 2, 1, 1, 2, 4, 1, and so on, from `index` 1.
fn luby(index: u64) -> u64 {
    let whole = (index + 1).next_power_of_two();
    if index + 1 == whole { whole / 2 } else { luby(index + 1 - whole / 2) }
}

impl Heuristic {
    pub fn reserve(&mut self, variables: usize) {
        self.queue.reserve(variables);
        self.activities.reserve(variables);
        self.saved.resize(variables, false);
        self.target.resize(variables, Value::Free);
        self.preferred.resize(variables, Value::Free);
    }

    fn uses_queue(&self) -> bool {
        self.mode != Mode::Stable
    }

    /// Some variable must be free.
    pub fn decide(&mut self, trail: &Trail, effort: &mut Effort) -> Lit {
        effort.spend(8);
        if self.mode == Mode::Splitting
            && let Some(disjunct) = self.disjunctions.choose(trail, &self.queue, effort)
        {
            return disjunct;
        }
        let variable =
            if self.uses_queue() { self.queue.next(trail) } else { self.activities.next(trail) };
        let wanted = match self.preferred[variable] {
            Value::Free if self.mode == Mode::Stable => self.target[variable],
            preferred => preferred,
        };
        let is_true =
            if wanted == Value::Free { self.saved[variable] } else { wanted == Value::True };
        Lit::of(variable).signed(is_true)
    }

    pub fn undo(&mut self, trail: &mut Trail, level: usize) {
        if self.uses_queue() {
            trail.undo_to(level, |lit| {
                self.saved[lit.variable()] = lit.is_positive();
                self.queue.free(lit.variable());
            });
        } else {
            trail.undo_to(level, |lit| {
                self.saved[lit.variable()] = lit.is_positive();
                self.activities.free(lit.variable());
            });
        }
    }

    /// Before the backjump.
    pub fn note_conflict(&mut self, variables: &mut [usize], glue: usize, trail: &Trail) {
        if self.uses_queue() {
            self.queue.promote(variables);
        } else {
            variables.iter().for_each(|&variable| self.activities.bump(variable, 1.0));
            self.activities.decay(ACTIVITY_DECAY);
        }
        self.since_restart += 1;
        self.turn_glue[self.mode as usize].update(glue as f64, 1e3);
        if self.mode == Mode::Focused {
            self.recent_glue.update(glue as f64, 33.0);
            self.usual_glue.update(glue as f64, 1e4);
        }
        let sound = &trail.literals()[..trail.start(trail.depth())];
        if self.mode == Mode::Stable && sound.len() > self.target_size {
            self.target_size = sound.len();
            sound.iter().for_each(|&lit| self.target[lit.variable()] = value_of(lit));
        }
    }

    pub fn wants_restart(&self, steps: u64) -> bool {
        self.since_restart > 0 && steps >= self.turn_end
            || match self.mode {
                Mode::Focused => {
                    self.since_restart >= LEAST_RESTART_INTERVAL
                        && self.recent_glue.value > 1.1 * self.usual_glue.value
                }
                Mode::Stable => self.since_restart >= LUBY_UNIT * luby(self.stable_restarts + 1),
                Mode::Splitting => false,
            }
    }

    /// Restarts from no lower than `floor`, keeping the decisions that would be made again.
    pub fn restart_level(&mut self, trail: &Trail, floor: usize, steps: u64) -> usize {
        self.since_restart = 0;
        self.stable_restarts += u64::from(self.mode == Mode::Stable);
        if steps >= self.turn_end || trail.is_total() {
            return floor;
        }
        let decided = |level: usize| trail.literals()[trail.start(level + 1)].variable();
        let mut levels = floor..trail.depth();
        let first_worse = if self.uses_queue() {
            let next = self.queue.next(trail);
            levels.find(|&level| self.queue.stamp(decided(level)) < self.queue.stamp(next))
        } else {
            let next = self.activities.next(trail);
            levels.find(|&level| {
                self.activities.activity(decided(level)) < self.activities.activity(next)
            })
        };
        first_worse.unwrap_or(trail.depth())
    }

    /// After a restart: goes on to the next mode if this one's turn is over.
    pub fn rotate(&mut self, steps: u64) {
        if steps < self.turn_end {
            return;
        }
        let mode = match self.mode {
            Mode::Focused if self.rounds > 0 => Mode::Stable,
            Mode::Stable if !self.disjunctions.is_empty() => Mode::Splitting,
            _ => Mode::Focused,
        };
        self.rounds += u64::from(mode == Mode::Focused);
        let turn = (FIRST_TURN * self.rounds.pow(2)) as f64 * self.share(mode);
        self.turn_end = steps + turn as u64;
        self.enter(mode);
    }

    /// A mode that learns clauses of lower glue than the focused one gets more time, and otherwise less.
    fn share(&self, mode: Mode) -> f64 {
        let [focused, glue] = [Mode::Focused, mode].map(|mode| self.turn_glue[mode as usize].value);
        let merit = if focused > 0.0 && glue > 0.0 { (focused / glue).powi(4) } else { 1.0 };
        match mode {
            Mode::Focused => 1.0,
            Mode::Stable => merit.clamp(0.5, 2.0),
            Mode::Splitting => merit.clamp(0.05, 4.0),
        }
    }

    fn enter(&mut self, mode: Mode) {
        (self.mode, self.target_size, self.stable_restarts) = (mode, 0, 0);
        self.queue.rewind();
        if mode == Mode::Stable {
            (0..self.saved.len()).for_each(|variable| self.activities.free(variable));
        }
    }

    /// Makes the next search try these values first, for as long as it meets no conflict.
    pub fn start_from(&mut self, literals: impl IntoIterator<Item = Lit>) {
        for lit in literals {
            self.saved[lit.variable()] = lit.is_positive();
            self.target[lit.variable()] = value_of(lit);
        }
        self.target_size = 0;
    }

    /// Makes every decision on these variables take these values, in place of earlier preferences.
    pub fn prefer(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.preferred.fill(Value::Free);
        literals.into_iter().for_each(|lit| self.preferred[lit.variable()] = value_of(lit));
    }

    /// Has these decided before the others, as if they had just been in a conflict.
    pub fn promote(&mut self, variables: &mut [usize]) {
        self.queue.promote(variables);
        variables.iter().for_each(|&variable| self.activities.bump(variable, 32.0));
    }

    pub fn diversify(&mut self, member: u64) {
        let mut random = fastrand::Rng::with_seed(member);
        (0..self.saved.len()).for_each(|variable| self.activities.bump(variable, random.f32()));
        self.enter(if self.mode == Mode::Stable { Mode::Focused } else { Mode::Stable });
    }

    pub fn bytes(&self) -> usize {
        36 * self.saved.len() + self.disjunctions.bytes()
    }
}
