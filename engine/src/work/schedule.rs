//! The one way in which methods take turns.
//!
//! In each round a method gets its share of a slice of work. Nothing here depends on a clock, so a
//! run on one thread repeats.

use std::borrow::Cow;
use std::fmt::Display;
use std::sync::mpsc;

use super::effort::Effort;
use super::phase::Phase;
use super::thread::spawn;
use crate::budget::{Budget, Halt, Stop};

const LARGEST_SLICE: u64 = 1 << 40;

/// The work that one share is worth in each round.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slices {
    pub first: u64,
    /// A round's slice is larger than the last by that divided by this. With 1, slices double.
    pub growth_divisor: u64,
}

impl Slices {
    pub const fn equal(work: u64) -> Self {
        Self { first: work, growth_divisor: u64::MAX }
    }
}

/// How a method's turn ended, or that of a whole schedule.
#[derive(Debug)]
pub(crate) enum Turn<T> {
    /// Its work is used up, and it can go on.
    Paused,
    /// A result, and words for the log, such as "found a model". It may be run again for another.
    Found(T, &'static str),
    /// It leaves its time and memory to the others.
    GaveUp(Halt),
}

impl<T> Turn<T> {
    pub fn try_map<U, E>(self, convert: impl FnOnce(T) -> Result<U, E>) -> Result<Turn<U>, E> {
        Ok(match self {
            Turn::Paused => Turn::Paused,
            Turn::Found(result, reason) => Turn::Found(convert(result)?, reason),
            Turn::GaveUp(halt) => Turn::GaveUp(halt),
        })
    }

    /// Runs a method that has the thread to itself, until it finds a result.
    pub fn finish<E: From<Halt>>(
        budget: &Budget,
        mut run: impl FnMut(&mut Effort) -> Result<Self, E>,
    ) -> Result<T, E> {
        loop {
            match run(&mut Effort::unlimited(budget))? {
                Turn::Paused => {}
                Turn::Found(result, _) => return Ok(result),
                Turn::GaveUp(halt) => return Err(halt.into()),
            }
        }
    }

    /// A method that cannot tell, or is out of memory, gives up. Any other halt ends them all.
    pub fn after(halt: Halt) -> Result<Self, Halt> {
        match halt {
            Halt::Undecided(_) | Halt::Stopped(Stop::Memory) => Ok(Turn::GaveUp(halt)),
            _ => Err(halt),
        }
    }
}

struct Entry<M> {
    // The method is dropped first, so the log ends its inner phases before it.
    method: M,
    phase: Phase,
    share: u64,
    effort: Effort,
}

/// `M` is a method with its state, or only a name for one whose state the caller keeps.
pub(crate) struct Schedule<M> {
    budget: Budget,
    entries: Vec<Entry<M>>,
    slice: u64,
    growth_divisor: u64,
    /// The entry whose turn it is, and the work that the turn has left. None if it has not begun.
    current: usize,
    owed: Option<u64>,
    /// What to say once every method has given up.
    last_halt: Halt,
}

impl<M> Schedule<M> {
    pub fn new(budget: &Budget, slices: Slices) -> Self {
        Self {
            budget: budget.clone(),
            entries: Vec::new(),
            slice: slices.first,
            growth_divisor: slices.growth_divisor,
            current: 0,
            owed: None,
            last_halt: Halt::Undecided("no method applies".into()),
        }
    }

    /// Adds a method at the end of the round. Work that is granted to the result is a head start.
    pub fn add(
        &mut self,
        name: impl Into<Cow<'static, str>>,
        method: M,
        share: u64,
    ) -> &mut Effort {
        let (phase, effort) = (Phase::new(name), Effort::new(&self.budget, 0));
        self.entries.push(Entry { method, phase, share, effort });
        let last = self.entries.len() - 1;
        &mut self.entries[last].effort
    }

    pub fn methods(&self) -> impl ExactSizeIterator<Item = &M> {
        self.entries.iter().map(|entry| &entry.method)
    }

    /// Drops all methods but the one that has just found a result.
    pub fn keep_current(&mut self) -> &mut M {
        self.entries.truncate(self.current + 1);
        self.entries.drain(..self.current);
        self.current = 0;
        &mut self.entries[0].method
    }

    /// Gives out turns until a method finds a result, all have given up, or `total` is used up.
    /// The next call goes on in the same turn, so a schedule can be a method of another.
    pub fn run<T, E: Display + From<Stop>>(
        &mut self,
        total: &mut Effort,
        mut take_turn: impl FnMut(&mut M, &mut Effort) -> Result<Turn<T>, E>,
    ) -> Result<Turn<T>, E> {
        while !self.entries.is_empty() {
            if total.left() == 0 {
                return Ok(Turn::Paused);
            }
            let mut owed = match self.owed {
                Some(owed) => owed,
                None => self.begin_turn(total)?,
            };
            let Entry { method, phase, effort, .. } = &mut self.entries[self.current];
            let (portion, spent) = (owed.min(total.left()), effort.spent());
            owed -= portion;
            effort.grant(portion);
            let turn = if effort.left() == 0 {
                Ok(Turn::Paused)
            } else {
                phase.reason = None;
                phase.time(|| take_turn(method, effort))
            };
            total.spend((effort.spent() - spent) as usize);
            match turn.inspect_err(|error| phase.reason = Some(error.to_string().into()))? {
                Turn::Paused => {
                    self.owed = Some(owed).filter(|&owed| owed > 0);
                    self.current += usize::from(owed == 0);
                }
                Turn::Found(result, reason) => {
                    phase.reason = Some(reason.into());
                    self.owed = Some(owed.saturating_add(effort.waive()));
                    return Ok(Turn::Found(result, reason));
                }
                Turn::GaveUp(halt) => {
                    phase.reason = Some(format!("gave up: {halt}").into());
                    self.entries.remove(self.current);
                    self.owed = None;
                    // A limit that the user can raise is the more useful reason.
                    if self.last_halt != Stop::Memory.into() {
                        self.last_halt = halt;
                    }
                }
            }
            total.bytes = self.bytes();
        }
        Ok(Turn::GaveUp(self.last_halt.clone()))
    }

    /// Gives out turns until a method finds a result.
    pub fn finish<T, E: Display + From<Stop> + From<Halt>>(
        &mut self,
        mut take_turn: impl FnMut(&mut M, &mut Effort) -> Result<Turn<T>, E>,
    ) -> Result<T, E> {
        Turn::finish(&self.budget.clone(), |effort| self.run(effort, &mut take_turn))
    }

    /// Says how much work the turn is worth.
    fn begin_turn(&mut self, total: &Effort) -> Result<u64, Stop> {
        self.budget.check()?;
        if self.current == self.entries.len() {
            self.current = 0;
            self.slice = LARGEST_SLICE.min(self.slice + self.slice / self.growth_divisor);
        }
        let bytes = total.bytes_elsewhere + self.bytes();
        let entry = &mut self.entries[self.current];
        entry.effort.bytes_elsewhere = bytes - entry.effort.bytes;
        Ok(self.slice.saturating_mul(entry.share))
    }

    fn bytes(&self) -> usize {
        self.entries.iter().map(|entry| entry.effort.bytes).sum()
    }

    /// Gives each method a thread and an equal part of the memory, in place of turns. The first
    /// result cancels the others. None if there is none.
    pub fn race<T: Send>(mut self, run: impl Fn(&M, &Budget) -> Turn<T> + Sync) -> Option<T>
    where
        M: Send,
    {
        let (budget, ending) = self.budget.share(self.entries.len()).with_own_ending();
        let (sender, results) = mpsc::channel();
        std::thread::scope(|scope| {
            for Entry { method, mut phase, .. } in self.entries.drain(..) {
                let (budget, sender, run) = (budget.clone(), sender.clone(), &run);
                let work = move || match phase.time(|| run(&method, &budget)) {
                    Turn::Paused => {}
                    Turn::GaveUp(halt) => phase.reason = Some(halt.to_string().into()),
                    Turn::Found(result, reason) => {
                        phase.reason = Some(reason.into());
                        _ = sender.send(result);
                    }
                };
                // A thread that cannot be started only leaves the race smaller.
                _ = spawn(scope, work);
            }
            drop(sender);
            results.recv().ok().inspect(|_| ending.cancel())
        })
    }
}

impl<M> Drop for Schedule<M> {
    /// A limit that was reached in one method's turn has stopped the others too.
    fn drop(&mut self) {
        if let Err(stop) = self.budget.check() {
            for entry in &mut self.entries {
                entry.phase.reason.get_or_insert_with(|| stop.to_string().into());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each method spends all that it gets. The result is each turn's method and work.
    fn turns(schedule: &mut Schedule<char>, total: u64) -> Vec<(char, u64)> {
        let mut turns = Vec::new();
        let spend_all = |method: &mut char, effort: &mut Effort| {
            turns.push((*method, effort.left()));
            effort.spend(effort.left() as usize);
            Ok::<Turn<()>, Halt>(Turn::Paused)
        };
        schedule.run(&mut Effort::new(&Budget::unlimited(), total), spend_all).unwrap();
        turns
    }

    #[test]
    fn a_paused_schedule_goes_on_in_the_same_turn() {
        let slices = Slices { first: 10, growth_divisor: 1 };
        let mut schedule = Schedule::new(&Budget::unlimited(), slices);
        schedule.add("a", 'a', 1).grant(5);
        schedule.add("b", 'b', 3);
        assert_eq!(turns(&mut schedule, 25), [('a', 15), ('b', 10)]);
        assert_eq!(turns(&mut schedule, 100), [('b', 20), ('a', 20), ('b', 60)]);
    }

    #[test]
    fn a_method_that_overdraws_sits_out() {
        let mut schedule = Schedule::new(&Budget::unlimited(), Slices::equal(10));
        schedule.add("a", 'a', 1).spend(25);
        schedule.add("b", 'b', 1);
        assert_eq!(turns(&mut schedule, 25), [('b', 10), ('b', 10), ('a', 5)]);
    }

    #[test]
    fn a_method_that_passes_the_memory_limit_leaves_its_memory_to_the_others() {
        let mut schedule = Schedule::new(&Budget::unlimited().with_memory(100), Slices::equal(10));
        schedule.add("slow", 10, 1);
        schedule.add("greedy", 45, 1);
        let grow =
            |growth: &mut usize, effort: &mut Effort| match effort.hold(effort.bytes + *growth) {
                Err(stop) => Turn::after(stop.into()),
                Ok(()) if effort.bytes == 100 => Ok(Turn::Found(*growth, "is full")),
                Ok(()) => Ok(Turn::Paused),
            };
        assert_eq!(schedule.finish(grow), Ok(10));
        assert_eq!(schedule.finish(grow), Err(Stop::Memory.into()));
    }
}
