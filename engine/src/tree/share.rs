//! Lets several searches of one program divide its tree.
//!
//! A shared search makes each choice from the branch alone, never from what it has met elsewhere.
//! So all have the same tree, and a part of it is named by the way down to it.

use super::search::Search;
use super::split::Choice;

/// For each split from the root, which child to take. Of the last, also all that come after it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Route(pub(super) Vec<usize>);

impl Search<'_> {
    /// Makes a shared search, new or exhausted, go through this part of the tree.
    pub fn follow(&mut self, route: Route) {
        self.route = route;
        self.reopen();
    }

    /// Gives away the children that it has not reached of its highest split that has any.
    pub fn donate(&mut self) -> Option<Route> {
        let is_divisible = |at: &usize| self.next_child(&self.frames[*at]).is_some();
        // A search that is still on its way down has not reached the part that it may divide.
        let depth =
            (0..self.frames.len()).find(is_divisible).filter(|_| self.route.0.is_empty())?;
        let mut route =
            Vec::from_iter(self.frames[..=depth].iter().map(|frame| match frame.choice {
                Choice::Disjunction(instance) => {
                    self.waiting.live(instance).take_while(|&at| at < frame.child).count()
                }
                Choice::Assume(_) | Choice::Label { .. } => frame.child,
            }));
        route[depth] += 1;
        self.frames[depth].give_up_siblings();
        Some(Route(route))
    }

    /// The child that a new split starts with, and whether the later ones belong to others.
    pub(super) fn routed_child(&mut self) -> (usize, bool) {
        let depth = self.frames.len();
        let child = self.route.0.get(depth).copied().unwrap_or(0);
        if depth + 1 >= self.route.0.len() {
            self.route.0.clear();
        }
        (child, !self.route.0.is_empty())
    }
}
