//! Finds better and better models, one priority after another, until none is better.

use super::Search;
use super::counter::Counter;
use crate::budget::Stop;

/// After this many better models in a row, each must gain twice as much as the one before.
const PATIENCE: u32 = 3;

pub(crate) struct Optimization<'g> {
    pub search: Search<'g>,
    /// Of the last model, from the highest priority. Empty before the first.
    pub cost: Vec<i64>,
    /// The levels before this one are at their optimum.
    level: usize,
    counter: Option<Counter>,
    /// No model costs less at this level.
    floor: i64,
    successes: u32,
    gain: i64,
}

impl<'g> Optimization<'g> {
    pub fn new(search: Search<'g>) -> Self {
        let (cost, floor) = (Vec::new(), i64::MIN);
        Self { search, cost, level: 0, counter: None, floor, successes: 0, gain: 1 }
    }

    /// Says whether it has found a better model. If not, the last is optimal.
    pub fn advance(&mut self) -> Result<bool, Stop> {
        let is_found = if self.cost.is_empty() { self.search.find()? } else { self.improve()? };
        if is_found {
            let total = |terms: &Vec<(i64, _)>| {
                terms.iter().filter(|term| self.search.holds(term.1)).map(|term| term.0).sum()
            };
            let cost: Vec<i64> = self.search.encoding.ground.costs.iter().map(total).collect();
            if self.successes > PATIENCE {
                self.gain = 2 * (self.cost[self.level] - cost[self.level]);
            }
            self.cost = cost;
        }
        Ok(is_found)
    }

    fn improve(&mut self) -> Result<bool, Stop> {
        let levels = &self.search.encoding.ground.costs;
        while let Some(&best) = self.cost.get(self.level) {
            let encoding = &mut self.search.encoding;
            let counter = match &mut self.counter {
                Some(counter) => counter,
                none => none.insert(encoding.counter(&levels[self.level])?),
            };
            self.floor = self.floor.max(counter.least);
            let is_last = self.level + 1 == levels.len();
            if self.floor >= best {
                if !is_last {
                    let is_worse = counter.at_least(&mut encoding.circuit, best + 1)?;
                    encoding.circuit.add([!is_worse]);
                }
                (self.level, self.counter, self.floor) = (self.level + 1, None, i64::MIN);
                (self.successes, self.gain) = (0, 1);
                continue;
            }
            let bound = best - self.gain.min((best - self.floor) / 2).max(1);
            let exceeds = counter.at_least(&mut encoding.circuit, bound + 1)?;
            if is_last && bound + 1 == best {
                encoding.circuit.add([!exceeds]);
            }
            if self.search.solve(&[!exceeds])? {
                self.successes += 1;
                return Ok(true);
            }
            self.search.encoding.circuit.add([exceeds]);
            (self.floor, self.successes, self.gain) = (bound + 1, 0, 1);
        }
        Ok(false)
    }
}
