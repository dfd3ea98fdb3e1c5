//! Many short lists in one allocation, and the strongly connected components of the graph they make.
//!
//! A ground program's graphs have millions of edges, so each takes four bytes here.

use crate::budget::{Budget, Stop};

#[derive(Clone, Debug)]
pub(super) struct Adjacency<T> {
    /// Where each list starts, and then where the last ends.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Adjacency<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Copy> Adjacency<T> {
    /// Each pair is the number of a list, and an item of it. The items keep their order.
    pub fn of(lists: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0u32; lists + 2];
        pairs.clone().for_each(|(list, _)| starts[list + 2] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let count = starts[lists + 1] as usize;
        let mut items = pairs.clone().next().map_or(Vec::new(), |(_, any)| vec![any; count]);
        pairs.for_each(|(list, item)| {
            items[starts[list + 1] as usize] = item;
            starts[list + 1] += 1;
        });
        starts.pop();
        Self { starts, items }
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// A list past the last is empty.
    #[inline]
    pub fn get(&self, list: usize) -> &[T] {
        match self.starts.get(list..list + 2) {
            Some(&[start, end]) => &self.items[start as usize..end as usize],
            _ => &[],
        }
    }

    pub fn pairs(&self) -> impl Iterator<Item = (usize, T)> + Clone {
        (0..self.len()).flat_map(|list| self.get(list).iter().map(move |&item| (list, item)))
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.starts[..]) + size_of_val(&self.items[..])
    }
}

impl Adjacency<u32> {
    /// The components that have a cycle, by Tarjan's algorithm.
    pub fn cyclic_components(&self, budget: &Budget) -> Result<Adjacency<u32>, Stop> {
        const FINISHED: u32 = u32::MAX;
        // By vertex, the lowest place on the stack that it is known to reach, from 1.
        let mut lowest = vec![0u32; self.len()];
        let (mut components, mut stack, mut path) = (Adjacency::default(), Vec::new(), Vec::new());
        for root in (0..self.len()).filter(|&root| !self.get(root).is_empty()) {
            let mut entered = (lowest[root] == 0).then_some(root);
            loop {
                budget.tick()?;
                if let Some(vertex) = entered.take() {
                    stack.push(vertex as u32);
                    lowest[vertex] = stack.len() as u32;
                    path.push((vertex, stack.len(), self.get(vertex)));
                }
                let Some((vertex, place, successors)) = path.last_mut() else { break };
                match successors.first().map(|&next| next as usize) {
                    Some(next) if lowest[next] == 0 => entered = Some(next),
                    Some(next) => {
                        lowest[*vertex] = lowest[*vertex].min(lowest[next]);
                        *successors = &successors[1..];
                    }
                    None => {
                        if lowest[*vertex] as usize == *place {
                            let members = &stack[*place - 1..];
                            members.iter().for_each(|&member| lowest[member as usize] = FINISHED);
                            if members.len() > 1 || self.get(*vertex).contains(&members[0]) {
                                components.push(members.iter().copied());
                            }
                            stack.truncate(*place - 1);
                        }
                        path.pop();
                    }
                }
            }
        }
        Ok(components)
    }

    /// For each vertex, whether it is one of the roots or can be reached from one.
    pub fn reached_from(&self, mut pending: Vec<u32>) -> Vec<bool> {
        let mut is_reached = vec![false; self.len()];
        while let Some(vertex) = pending.pop() {
            if !std::mem::replace(&mut is_reached[vertex as usize], true) {
                pending.extend(self.get(vertex as usize));
            }
        }
        is_reached
    }
}
