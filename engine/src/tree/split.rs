//! The splits on the way from the root to the branch, and the parts of a tree that threads share.
//!
//! A shared search makes each choice from the branch alone, never from what it has met elsewhere.
//! So all have the same tree, and a part of it is named by the way down to it.

use super::branch::Branch;
use super::choice::Choice;
use super::conflict::Starts;
use super::extend::Checkpoint;
use super::guide::Guide;

/// For each split from the root, which child to take. Of the last, also all that come after it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Route(Vec<usize>);

/// What keeps a subtree from being a refutation.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Gaps {
    /// It has a leaf with no conflict set, such as a model.
    pub is_open: bool,
    /// It has a branch that passed the horizon.
    pub is_cut: bool,
}

#[derive(Debug)]
pub(super) struct Split {
    pub choice: Choice,
    /// The child that the search is in.
    pub child: usize,
    pub checkpoint: Checkpoint,
    /// The finished children, if a proof is kept.
    pub nodes: Vec<usize>,
    /// Where the conflict set of its finished children starts.
    pub conflict: Starts,
    pub gaps: Gaps,
    /// Whether its later children are left to another search.
    is_donated: bool,
}

impl Split {
    pub fn next_child(&self, branch: &Branch) -> Option<usize> {
        if self.is_donated { None } else { self.choice.child_after(branch, self.child) }
    }
}

#[derive(Default)]
pub(super) struct Splits {
    pub stack: Vec<Split>,
    /// The places in the stack of the disjunctions whose other disjuncts may yet come to hold.
    pub overlapping: Vec<usize>,
    /// The way down to the part of a shared tree that is to be searched, until that is reached.
    pub route: Route,
    /// The model that every split is to lead to, if there is one.
    pub guide: Option<Guide>,
}

impl Splits {
    /// A new split, at the first child that this search is to take.
    pub fn open(
        &mut self,
        branch: &Branch,
        choice: Choice,
        checkpoint: Checkpoint,
        conflict: Starts,
    ) -> Split {
        let (skipped, is_donated) = match &self.guide {
            Some(guide) => (guide.children_to_skip(branch, choice), true),
            None => self.routed_child(),
        };
        let gaps = Gaps { is_open: is_donated || skipped > 0, is_cut: false };
        let child = choice.nth_child(branch, skipped);
        Split { choice, child, checkpoint, nodes: Vec::new(), conflict, gaps, is_donated }
    }

    /// How many children a new split skips, and whether the later ones belong to others.
    fn routed_child(&mut self) -> (usize, bool) {
        let (depth, Route(route)) = (self.stack.len(), &mut self.route);
        let skipped = route.get(depth).copied().unwrap_or(0);
        if depth + 1 >= route.len() {
            route.clear();
        }
        (skipped, !route.is_empty())
    }

    pub fn pop(&mut self) -> Option<Split> {
        let split = self.stack.pop()?;
        self.overlapping.pop_if(|at| *at == self.stack.len());
        Some(split)
    }

    /// Gives away the children that have not been reached of the highest split that has any.
    pub fn donate(&mut self, branch: &Branch) -> Option<Route> {
        // A search that is still on its way down has not reached the part that it may divide.
        if !self.route.0.is_empty() {
            return None;
        }
        let depth = self.stack.iter().position(|split| split.next_child(branch).is_some())?;
        let skipped = |split: &Split| split.choice.children_before(branch, split.child);
        let mut route = Vec::from_iter(self.stack[..=depth].iter().map(skipped));
        route[depth] += 1;
        let split = &mut self.stack[depth];
        (split.is_donated, split.gaps.is_open) = (true, true);
        Some(Route(route))
    }
}
