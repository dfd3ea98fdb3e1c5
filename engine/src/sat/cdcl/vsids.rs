//! Variable activity: each conflict counts for more than the one before, and the highest is decided.

use crate::sat::{Lit, Trail};

const ABSENT: u32 = u32::MAX;
const LARGEST: f32 = 1e30;

#[derive(Clone)]
pub(super) struct Vsids {
    activity: Vec<f32>,
    /// A binary heap with every free variable, and perhaps others.
    heap: Vec<u32>,
    /// By variable, its place in the heap.
    places: Vec<u32>,
    increment: f32,
}

impl Default for Vsids {
    fn default() -> Self {
        Self { activity: Vec::new(), heap: Vec::new(), places: Vec::new(), increment: 1.0 }
    }
}

impl Vsids {
    pub fn reserve(&mut self, variables: usize) {
        for variable in self.activity.len()..variables {
            self.activity.push(0.0);
            self.places.push(ABSENT);
            self.free(variable);
        }
    }

    pub fn activity(&self, variable: usize) -> f32 {
        self.activity[variable]
    }

    /// Some variable must be free.
    pub fn next(&mut self, trail: &Trail) -> usize {
        loop {
            let top = self.heap[0] as usize;
            if trail.is_free(Lit::of(top)) {
                return top;
            }
            self.heap.swap_remove(0);
            self.places[top] = ABSENT;
            if !self.heap.is_empty() {
                self.sink(0);
            }
        }
    }

    #[inline]
    pub fn free(&mut self, variable: usize) {
        if self.places[variable] == ABSENT {
            self.heap.push(variable as u32);
            self.raise(self.heap.len() - 1);
        }
    }

    /// By this share of what the next conflict will count for.
    #[inline]
    pub fn bump(&mut self, variable: usize, share: f32) {
        self.activity[variable] += share * self.increment;
        if self.places[variable] != ABSENT {
            self.raise(self.places[variable] as usize);
        }
    }

    pub fn decay(&mut self, factor: f32) {
        self.increment /= factor;
        if self.increment > LARGEST {
            // Tiny numbers are slow to compute with, so they become 0. That keeps the heap in order.
            let scaled = |activity: f32| if activity < 1.0 { 0.0 } else { activity / LARGEST };
            self.activity.iter_mut().for_each(|activity| *activity = scaled(*activity));
            self.increment /= LARGEST;
        }
    }

    fn raise(&mut self, mut place: usize) {
        let variable = self.heap[place];
        let activity = self.activity[variable as usize];
        while place > 0 && self.activity[self.heap[(place - 1) / 2] as usize] < activity {
            self.put(self.heap[(place - 1) / 2], place);
            place = (place - 1) / 2;
        }
        self.put(variable, place);
    }

    fn sink(&mut self, mut place: usize) {
        let variable = self.heap[place];
        let activity = self.activity[variable as usize];
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let (mut child, mut highest) = (2 * place + 1, self.activity[left as usize]);
            if let Some(&right) = self.heap.get(child + 1)
                && self.activity[right as usize] > highest
            {
                (child, highest) = (child + 1, self.activity[right as usize]);
            }
            if highest <= activity {
                break;
            }
            self.put(self.heap[child], place);
            place = child;
        }
        self.put(variable, place);
    }

    #[inline]
    fn put(&mut self, variable: u32, place: usize) {
        self.heap[place] = variable;
        self.places[variable as usize] = place as u32;
    }
}
