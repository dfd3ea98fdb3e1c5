//! Fairness, for programs whose branches may not end.
//!
//! Growing instances fire smallest first, and give way to a split once they have had their share.
//! A branch that passes the horizon is cut, so that it cannot hide a finite model beside it. If the
//! outcome rests on a cut, the search starts again with a wider horizon.

use rustc_hash::FxHashSet;

use super::candidate::Cause;
use super::search::{Break, Ending, Flow, Search};

const FIRST_REACH: usize = 2048;
const WIDENING: usize = 8;
/// A branch may grow by the reach divided by this before its next split.
const SHARES: usize = 32;
const FIRST_CUTS: usize = 16;
/// Every so many cuts, the search gives up a whole subtree.
const LEAP: usize = 4;
/// Every so many growing instances, the oldest fires rather than the smallest.
const FAIR_TURN: usize = 5;
/// After this many models and no cut, the program is taken to be finite and nothing is cut.
const MOST_REMEMBERED: usize = 1 << 16;

#[derive(Debug)]
pub(super) struct Horizon {
    /// How far a branch may grow past the first split.
    reach: usize,
    /// The size at which growth gives way.
    share_end: usize,
    cuts: usize,
    most_cuts: usize,
    grown: usize,
    /// Whether growth was waiting at the first split.
    split_early: bool,
    /// The models given so far, so that a new start repeats none.
    models: FxHashSet<u128>,
    /// Whether some of those models may still come again.
    may_repeat: bool,
    is_lifted: bool,
}

impl Default for Horizon {
    fn default() -> Self {
        Self {
            reach: FIRST_REACH,
            share_end: FIRST_REACH,
            cuts: 0,
            most_cuts: FIRST_CUTS,
            grown: 0,
            split_early: false,
            models: FxHashSet::default(),
            may_repeat: false,
            is_lifted: false,
        }
    }
}

impl Horizon {
    pub fn enter_branch(&mut self, size: usize) {
        self.share_end = size.saturating_add(self.reach / SHARES);
    }

    pub fn widen(&mut self, size: usize) {
        self.reach = self.reach.saturating_mul(WIDENING);
        self.share_end = size.saturating_add(self.reach);
        self.may_repeat = !self.models.is_empty();
        (self.cuts, self.most_cuts) = (0, self.most_cuts.saturating_mul(2));
    }
}

impl Search<'_> {
    /// Says whether it has made a move of its own, in place of a split.
    pub(super) fn watch_horizon(&mut self) -> Flow<bool> {
        let (size, is_growing) = (self.size(), !self.waiting.growth.is_empty());
        let Some(horizon) = &mut self.horizon else { return Ok(false) };
        match self.frames.first() {
            None => horizon.split_early = is_growing,
            Some(_) if horizon.is_lifted => {}
            Some(first) => {
                let is_beyond = size - first.mark.size > horizon.reach;
                horizon.cuts += usize::from(is_beyond);
                // Growth that ends is better done once, before the first split.
                if horizon.cuts > horizon.most_cuts || (horizon.split_early && !is_growing) {
                    self.restart();
                    return Ok(true);
                }
                if is_beyond {
                    // The newest event is most likely part of whatever does not end. But an endless
                    // tree has endless blame, so now and then the search leaves a high split instead.
                    let high = self.frames.get((horizon.cuts / LEAP).saturating_sub(1));
                    let leap = high.filter(|_| horizon.cuts.is_multiple_of(LEAP));
                    let blamed =
                        leap.map_or(self.candidate.end() - 1, |high| high.mark.trail as u32);
                    return Err(Break::Ended(Ending::Cut(blamed)));
                }
            }
        }
        Ok(size < horizon.share_end && self.grow()?)
    }

    /// Fires one growing instance, if there is one.
    pub(super) fn grow(&mut self) -> Flow<bool> {
        let Some(horizon) = &mut self.horizon else { return Ok(false) };
        horizon.grown += 1;
        let growth = &mut self.waiting.growth;
        let instance =
            if horizon.grown.is_multiple_of(FAIR_TURN) { growth.oldest() } else { growth.best() };
        let Some(instance) = instance else { return Ok(false) };
        self.waiting.finish(instance);
        let last = self.waiting.live(instance).next().unwrap_or_default();
        self.apply(last, Cause::Waiting(instance)).map(|()| true)
    }

    /// Whether the model was given before the search started again.
    pub(super) fn repeats_model(&mut self) -> bool {
        let is_watched = self.horizon.as_ref().is_some_and(|horizon| !horizon.is_lifted);
        let fingerprint = is_watched.then(|| self.fingerprint(self.graph()));
        let Some((horizon, fingerprint)) = self.horizon.as_mut().zip(fingerprint) else {
            return false;
        };
        let is_repeat = !horizon.models.insert(fingerprint);
        if horizon.models.len() > MOST_REMEMBERED && horizon.cuts == 0 && !horizon.may_repeat {
            (horizon.is_lifted, horizon.models) = (true, FxHashSet::default());
        }
        is_repeat
    }
}
