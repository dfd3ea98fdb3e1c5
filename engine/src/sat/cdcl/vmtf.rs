//! Variable move-to-front: the variables of the latest conflict are decided first.

use crate::sat::{Lit, Trail};

const END: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Link {
    ahead: u32,
    behind: u32,
    /// It rises towards the front.
    stamp: i64,
}

#[derive(Clone)]
pub(super) struct Vmtf {
    links: Vec<Link>,
    front: u32,
    back: u32,
    /// No variable ahead of this one is free.
    cursor: u32,
    /// The cursor's stamp.
    stamp: i64,
}

impl Default for Vmtf {
    /// With the variable that is always true.
    fn default() -> Self {
        let links = vec![Link { ahead: END, behind: END, stamp: 0 }];
        Self { links, front: 0, back: 0, cursor: 0, stamp: 0 }
    }
}

impl Vmtf {
    /// New variables join at the back.
    pub fn reserve(&mut self, variables: usize) {
        for variable in self.links.len() as u32..variables as u32 {
            let last = &mut self.links[self.back as usize];
            last.behind = variable;
            let link = Link { ahead: self.back, behind: END, stamp: last.stamp - 1 };
            self.links.push(link);
            self.back = variable;
        }
    }

    /// Higher for a variable that was in a later conflict.
    pub fn stamp(&self, variable: usize) -> i64 {
        self.links[variable].stamp
    }

    /// Some variable must be free.
    pub fn next(&mut self, trail: &Trail) -> usize {
        while !trail.is_free(Lit::of(self.cursor as usize)) {
            self.cursor = self.links[self.cursor as usize].behind;
        }
        self.stamp = self.links[self.cursor as usize].stamp;
        self.cursor as usize
    }

    #[inline]
    pub fn free(&mut self, variable: usize) {
        let stamp = self.links[variable].stamp;
        if stamp > self.stamp {
            (self.cursor, self.stamp) = (variable as u32, stamp);
        }
    }

    /// For when any variable may have become free.
    pub fn rewind(&mut self) {
        (self.cursor, self.stamp) = (self.front, self.links[self.front as usize].stamp);
    }

    /// Moves these to the front, in the order that they had.
    pub fn promote(&mut self, variables: &mut [usize]) {
        variables.sort_unstable_by_key(|&variable| self.links[variable].stamp);
        for &variable in variables.iter() {
            let Link { ahead, behind, .. } = self.links[variable];
            let Some(before) = self.links.get_mut(ahead as usize) else { continue };
            before.behind = behind;
            match self.links.get_mut(behind as usize) {
                Some(after) => after.ahead = ahead,
                None => self.back = ahead,
            }
            let front = &mut self.links[self.front as usize];
            front.ahead = variable as u32;
            self.links[variable] = Link { ahead: END, behind: self.front, stamp: front.stamp + 1 };
            self.front = variable as u32;
        }
        self.rewind();
    }
}
