//! A decision diagram for "the sum is at least this", shared by all bounds (Abío et al.).
//!
//! A node says that the ladders from its layer on reach a bound. It stands for the whole interval
//! of bounds for which that means the same.

use std::collections::BTreeMap;

use super::circuit::Circuit;
use super::ladders::{Ladder, height};
use crate::budget::Stop;
use crate::sat::Lit;

const FALSE: usize = 0;
const TRUE: usize = 1;
const FAR: i64 = 1 << 62;

/// A node, with the least and the greatest bound that it stands for.
type Found = (usize, i64, i64);

#[derive(Clone)]
pub(super) struct Diagram {
    /// The most that the ladders from each layer on can add.
    reach: Vec<i64>,
    /// For each layer, by the least bound.
    known: Vec<BTreeMap<i64, Found>>,
    /// The literals of the nodes that have clauses.
    literals: Vec<Lit>,
    /// The other nodes, each with its layer, and its children from that for the value 0 on.
    pending: Vec<(usize, Vec<usize>)>,
    edges: usize,
}

impl Diagram {
    pub fn new(ladders: &[Ladder]) -> Self {
        let mut reach = vec![0; ladders.len() + 1];
        for (layer, ladder) in ladders.iter().enumerate().rev() {
            reach[layer] = reach[layer + 1] + height(ladder);
        }
        let known = vec![BTreeMap::new(); ladders.len()];
        Self { reach, known, literals: vec![Lit::FALSE, Lit::TRUE], pending: Vec::new(), edges: 0 }
    }

    fn find(&self, layer: usize, bound: i64) -> Option<Found> {
        if bound <= 0 {
            return Some((TRUE, -FAR, 0));
        } else if bound > self.reach[layer] {
            return Some((FALSE, self.reach[layer] + 1, FAR));
        }
        let (_, &found) = self.known[layer].range(..=bound).next_back()?;
        (bound <= found.2).then_some(found)
    }

    /// None if the diagram would have more edges than `room`. Then it is of no more use.
    pub fn at_least(
        &mut self,
        circuit: &mut Circuit,
        ladders: &[Ladder],
        bound: i64,
        room: usize,
    ) -> Result<Option<Lit>, Stop> {
        // One entry for each layer: the bound, and the children that have been found.
        let mut stack: Vec<(i64, Vec<Found>)> = Vec::new();
        let root = loop {
            circuit.tick()?;
            let layer = stack.len();
            let wanted = match stack.last() {
                None => bound,
                Some((_, children)) if children.len() > ladders[layer - 1].len() => {
                    self.edges += children.len();
                    if self.edges > room {
                        return Ok(None);
                    }
                    self.add_node(layer - 1, &ladders[layer - 1], children);
                    stack.pop();
                    continue;
                }
                Some((bound, children)) => bound - value(&ladders[layer - 1], children.len()),
            };
            match (self.find(layer, wanted), stack.last_mut()) {
                (Some(found), Some((_, children))) => children.push(found),
                (Some(found), None) => break found.0,
                (None, _) => stack.push((wanted, Vec::new())),
            }
        };
        for (layer, children) in std::mem::take(&mut self.pending) {
            circuit.tick()?;
            let children = Vec::from_iter(children.into_iter().map(|child| self.literals[child]));
            self.literals.push(encode(circuit, &ladders[layer], &children));
        }
        Ok(Some(self.literals[root]))
    }

    fn add_node(&mut self, layer: usize, ladder: &Ladder, children: &[Found]) {
        let (mut least, mut greatest) = (-FAR, FAR);
        for (at, child) in children.iter().enumerate() {
            least = least.max(child.1 + value(ladder, at));
            greatest = greatest.min(child.2 + value(ladder, at));
        }
        let mut node = children[0].0;
        if children.iter().any(|child| child.0 != node) {
            node = self.literals.len() + self.pending.len();
            self.pending.push((layer, children.iter().map(|child| child.0).collect()));
        }
        self.known[layer].insert(least, (node, least, greatest));
    }
}

fn value(ladder: &Ladder, child: usize) -> i64 {
    child.checked_sub(1).map_or(0, |rung| ladder[rung].0)
}

/// Each child implies the next.
fn encode(circuit: &mut Circuit, ladder: &Ladder, children: &[Lit]) -> Lit {
    let changes = ladder.iter().zip(children.windows(2)).filter(|(_, pair)| pair[0] != pair[1]);
    if let Some((rung, _)) = changes.clone().find(|(_, pair)| **pair == [Lit::FALSE, Lit::TRUE]) {
        return rung.1;
    }
    let node = circuit.variable();
    circuit.add([!children[0], node]);
    circuit.add([!node, children[ladder.len()]]);
    for (&(_, is_reached), pair) in changes {
        circuit.add([!is_reached, !pair[1], node]);
        circuit.add([!node, is_reached, pair[0]]);
    }
    node
}
