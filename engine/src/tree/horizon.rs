//! Fairness, for programs whose branches may not end: iterative deepening.
//!
//! Growing instances fire smallest first, and give way to a split once they have had their share.
//! A branch that passes the horizon is cut, so that it cannot hide a finite model beside it. If the
//! outcome rests on a cut, the search starts another round.
//!
//! A *deep* round has a far horizon, and gives up after a few cuts. It can miss a small model when
//! endless branches fork. So *shallow* rounds between them visit every branch within a near horizon.

use super::branch::Branch;
use super::candidate::Cause;
use super::ending::Flow;
use super::ids::TrailIndex;
use super::model::Model;
use super::repeats::SeenModels;
use super::split::Split;

const FIRST_REACH: usize = 2048;
/// The horizon of a deep round is so many times as wide as that of the one before.
const WIDENING: usize = 8;
/// A branch may grow by the reach divided by this before its next split.
const SHARES: usize = 32;
const FIRST_CUTS: usize = 16;
/// Every so many cuts, the search gives up a whole subtree.
const LEAP: usize = 4;
/// Every so many growing instances, the oldest fires rather than the smallest.
const FAIR_TURN: usize = 5;
const FIRST_SHALLOW_REACH: usize = 8;
/// Shallow rounds may take one step of every so many.
const SHALLOW_SHARE: u64 = 3;
/// After this many models and no cut, the program is taken to be finite and nothing is cut.
const MOST_REMEMBERED: usize = 1 << 16;

/// What a saturated branch should do next.
pub(super) enum Move {
    Grow,
    Split,
    /// End, as if this event had been a conflict. Without one, no split is jumped over.
    Cut(Option<TrailIndex>),
    /// Give up this round.
    Restart,
}

#[derive(Debug)]
struct Shallow {
    reach: usize,
    /// What the reach gains after a round. It doubles unless the number of cuts does.
    increment: usize,
    last_cuts: usize,
    /// The steps of the rounds that have ended.
    steps: u64,
    /// The count of steps at which the present round began, if it is a shallow one.
    began_at: Option<u64>,
}

impl Shallow {
    fn is_over_share(&self, now: u64) -> bool {
        let steps = self.steps + self.began_at.map_or(0, |start| now - start);
        steps > now / SHALLOW_SHARE
    }
}

#[derive(Debug)]
pub(super) struct Horizon {
    /// How far a branch of a deep round may grow past the first split.
    reach: usize,
    shallow: Option<Shallow>,
    /// The size at which growth gives way.
    share_end: usize,
    /// Of this round.
    cuts: usize,
    most_cuts: usize,
    grown: usize,
    /// Whether growth was waiting at the first split.
    split_early: bool,
    models: SeenModels,
    /// Whether a model of an earlier round may still come again.
    may_repeat: bool,
    is_lifted: bool,
}

impl Horizon {
    pub fn new(has_shallow_rounds: bool) -> Self {
        let reach = FIRST_SHALLOW_REACH;
        let shallow = Shallow { reach, increment: reach, last_cuts: 0, steps: 0, began_at: None };
        Self {
            reach: FIRST_REACH,
            shallow: has_shallow_rounds.then_some(shallow),
            share_end: FIRST_REACH,
            cuts: 0,
            most_cuts: FIRST_CUTS,
            grown: 0,
            split_early: false,
            models: SeenModels::default(),
            may_repeat: false,
            is_lifted: false,
        }
    }

    pub fn drop_shallow_rounds(&mut self) {
        self.shallow = None;
    }

    pub fn enter_branch(&mut self, branch: &Branch) {
        self.share_end = branch.size().saturating_add(self.reach / SHARES);
        self.models.keep_events(branch.model.candidate.trail.len());
    }

    /// Call it at the root. `was_complete` says that the last round was not given up.
    pub fn start_round(&mut self, branch: &Branch, was_complete: bool) {
        let (now, cuts) = (branch.join.steps, std::mem::take(&mut self.cuts));
        self.may_repeat = !self.models.is_empty();
        self.models.keep_events(branch.model.candidate.trail.len());
        if let Some(shallow) = &mut self.shallow {
            if let Some(start) = shallow.began_at.take() {
                shallow.steps += now - start;
                if was_complete {
                    shallow.increment *= if cuts < 2 * shallow.last_cuts { 2 } else { 1 };
                    (shallow.reach, shallow.last_cuts) = (shallow.reach + shallow.increment, cuts);
                }
            }
            if cuts > 0 && shallow.reach < self.reach && !shallow.is_over_share(now) {
                (shallow.began_at, self.share_end) = (Some(now), 0);
                return;
            }
        }
        self.reach = self.reach.saturating_mul(WIDENING);
        self.share_end = branch.size().saturating_add(self.reach);
        self.most_cuts = self.most_cuts.saturating_mul(2);
    }

    pub fn next_move(&mut self, branch: &Branch, splits: &[Split]) -> Move {
        let (size, is_growing) = (branch.size(), !branch.waiting.growth.is_empty());
        let grown = splits.first().map(|first| size - first.checkpoint.size);
        match (grown, self.shallow.as_ref().filter(|shallow| shallow.began_at.is_some())) {
            (None, _) => self.split_early = is_growing,
            _ if self.is_lifted => {}
            (_, Some(shallow)) if shallow.is_over_share(branch.join.steps) => return Move::Restart,
            (Some(grown), Some(shallow)) => {
                if grown > shallow.reach {
                    self.cuts += 1;
                    return Move::Cut(None);
                }
            }
            (Some(grown), None) => {
                self.cuts += usize::from(grown > self.reach);
                // Growth that ends is better done once, before the first split.
                if self.cuts > self.most_cuts || (self.split_early && !is_growing) {
                    return Move::Restart;
                }
                if grown > self.reach {
                    return Move::Cut(Some(self.cause_of_cut(branch, splits)));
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

    pub fn bytes(&self) -> usize {
        self.models.bytes()
    }

    /// Whether the model was given in an earlier round.
    pub fn repeats(&mut self, model: &Model) -> bool {
        if self.is_lifted {
            return false;
        }
        let is_repeat = !self.models.insert(model);
        if self.models.len() > MOST_REMEMBERED && self.cuts == 0 && !self.may_repeat {
            (self.is_lifted, self.models) = (true, SeenModels::default());
        }
        is_repeat
    }
}
