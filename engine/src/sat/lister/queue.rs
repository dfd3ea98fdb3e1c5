//! The order of decisions: a variable that takes part in a conflict moves to the front.

use super::trail::Trail;
use crate::sat::Lit;

const END: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Link {
    ahead: u32,
    behind: u32,
    /// It rises towards the front.
    stamp: u64,
}

#[derive(Default)]
pub(super) struct Queue {
    links: Vec<Link>,
    front: u32,
    /// No variable ahead of this one is free.
    cursor: u32,
    /// The cursor's, or 0 at the end.
    stamp: u64,
}

impl Queue {
    pub fn new(variables: usize) -> Self {
        let link = |at: u32| Link {
            ahead: at.wrapping_sub(1),
            behind: if at as usize + 1 < variables { at + 1 } else { END },
            stamp: variables as u64 - u64::from(at),
        };
        Self {
            links: (0..variables as u32).map(link).collect(),
            stamp: u64::MAX,
            ..Self::default()
        }
    }

    pub fn len(&self) -> usize {
        self.links.len()
    }

    /// Higher for a variable that was in a later conflict.
    pub fn stamp(&self, variable: usize) -> u64 {
        self.links.get(variable).map_or(0, |link| link.stamp)
    }

    pub fn has(&self, variable: usize) -> bool {
        variable < self.links.len()
    }

    pub fn next(&mut self, trail: &Trail) -> Option<usize> {
        while let Some(link) = self.links.get(self.cursor as usize) {
            if trail.is_free(Lit::of(self.cursor as usize)) {
                self.stamp = link.stamp;
                return Some(self.cursor as usize);
            }
            self.cursor = link.behind;
        }
        self.stamp = 0;
        None
    }

    #[inline]
    pub fn free(&mut self, variable: usize) {
        if let Some(link) = self.links.get(variable).filter(|link| link.stamp > self.stamp) {
            (self.cursor, self.stamp) = (variable as u32, link.stamp);
        }
    }

    /// Moves these to the front, in the order that they had.
    pub fn promote(&mut self, variables: &mut Vec<usize>) {
        variables.retain(|&variable| self.has(variable));
        variables.sort_unstable_by_key(|&variable| self.links[variable].stamp);
        for &variable in variables.iter() {
            let Link { ahead, behind, .. } = self.links[variable];
            let Some(before) = self.links.get_mut(ahead as usize) else { continue };
            before.behind = behind;
            self.links.get_mut(behind as usize).into_iter().for_each(|link| link.ahead = ahead);
            let front = &mut self.links[self.front as usize];
            front.ahead = variable as u32;
            self.links[variable] = Link { ahead: END, behind: self.front, stamp: front.stamp + 1 };
            self.front = variable as u32;
        }
        (self.cursor, self.stamp) = (self.front, u64::MAX);
    }
}
