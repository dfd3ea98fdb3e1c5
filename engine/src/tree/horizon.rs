//! Fairness, for programs whose branches may not end.
//!
//! Growing instances fire smallest first, and give way to a split once they have had their share.
//! A branch that passes the horizon is cut, so that it cannot hide a finite model beside it. If the
//! outcome rests on a cut, the search starts again with a wider horizon.

use rustc_hash::FxHashSet;

use super::branch::Branch;
use super::candidate::Cause;
use super::ending::Flow;
use super::ids::TrailIndex;
use super::model::Model;
use super::split::Split;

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

/// What a saturated branch should do next.
pub(super) enum Move {
    Grow,
    Split,
    /// End, as if this event had been a conflict.
    Cut(TrailIndex),
    /// Start again from the root, with a wider horizon.
    Restart,
}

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

    pub fn next_move(&mut self, branch: &Branch, splits: &[Split]) -> Move {
        let (size, is_growing) = (branch.size(), !branch.waiting.growth.is_empty());
        match splits.first() {
            None => self.split_early = is_growing,
            Some(_) if self.is_lifted => {}
            Some(first) => {
                let is_beyond = size - first.checkpoint.size > self.reach;
                self.cuts += usize::from(is_beyond);
                // Growth that ends is better done once, before the first split.
                if self.cuts > self.most_cuts || (self.split_early && !is_growing) {
                    return Move::Restart;
                }
                if is_beyond {
                    return Move::Cut(self.cause_of_cut(branch, splits));
                }
            }
        }
        if size < self.share_end { Move::Grow } else { Move::Split }
    }

    /// The newest event is most likely part of whatever does not end. But jumping back from there
    /// only reaches splits near the horizon, so now and then a split near the root is left instead.
    fn cause_of_cut(&self, branch: &Branch, splits: &[Split]) -> TrailIndex {
        match splits.get((self.cuts / LEAP).saturating_sub(1)) {
            Some(high) if self.cuts.is_multiple_of(LEAP) => high.checkpoint.trail as TrailIndex,
            _ => branch.model.candidate.end() - 1,
        }
    }

    /// Fires one growing instance, and says whether there was one.
    pub fn grow(&mut self, branch: &mut Branch) -> Flow<bool> {
        self.grown += 1;
        let growth = &mut branch.waiting.growth;
        let instance =
            if self.grown.is_multiple_of(FAIR_TURN) { growth.oldest() } else { growth.best() };
        let Some(instance) = instance else { return Ok(false) };
        branch.waiting.finish(instance);
        let last = branch.waiting.live(instance).next().unwrap_or_default();
        branch.apply(last, Cause::Waiting(instance)).map(|()| true)
    }

    /// Whether the model was given before the search started again.
    pub fn repeats(&mut self, model: &Model) -> bool {
        if self.is_lifted {
            return false;
        }
        let is_repeat = !self.models.insert(model.fingerprint(model.graph()));
        if self.models.len() > MOST_REMEMBERED && self.cuts == 0 && !self.may_repeat {
            (self.is_lifted, self.models) = (true, FxHashSet::default());
        }
        is_repeat
    }
}
