//! Weighted sums that can be compared with any number of bounds.
//!
//! A small one is expanded into a decision diagram at once. Any other is propagated by [`Sums`], and
//! expanded only when it keeps causing conflicts: the nodes of a diagram then give the solver better
//! things to learn about than the terms do (Abío and Stuckey, *Conflict Directed Lazy Decomposition*).

use super::circuit::Circuit;
use super::diagram::Diagram;
use super::ladders::Ladders;
use super::sums::{SumId, Sums};
use crate::budget::Stop;
use crate::sat::{Lit, Propagator};

#[derive(Clone, Copy, Debug)]
pub(super) struct CounterId(u32);

#[derive(Clone, Default)]
struct Counter {
    ladders: Ladders,
    diagram: Option<Box<Diagram>>,
    sum: Option<SumId>,
    /// Whether the diagram has all the bounds that still matter.
    is_expanded: bool,
}

#[derive(Clone, Default)]
pub(super) struct Counters {
    list: Vec<Counter>,
    pub sums: Sums,
    /// By sum.
    owners: Vec<CounterId>,
    rungs: usize,
}

/// No diagram has more edges.
const MOST_EDGES: usize = 400_000;

impl Counter {
    /// The most edges that a diagram for this bound can have.
    fn edges(&self, bound: i64) -> usize {
        let Ladders { list, height, rungs, .. } = &self.ladders;
        let width = bound.min(height - bound + 1).min(1 << (rungs / 2).min(40));
        (rungs + list.len()).saturating_mul(width as usize)
    }

    fn expand(
        &mut self,
        circuit: &mut Circuit,
        bound: i64,
        room: usize,
    ) -> Result<Option<Lit>, Stop> {
        let diagram = self.diagram.get_or_insert_with(|| Diagram::new(&self.ladders.list).into());
        let root = diagram.at_least(circuit, &self.ladders.list, bound, room)?;
        if root.is_none() {
            self.diagram = None;
        }
        Ok(root)
    }
}

impl Counters {
    pub fn add(
        &mut self,
        circuit: &mut Circuit,
        terms: Vec<(i64, Lit)>,
    ) -> Result<CounterId, Stop> {
        let ladders = Ladders::new(circuit, terms)?;
        self.rungs += ladders.rungs;
        self.list.push(Counter { ladders, ..Counter::default() });
        Ok(CounterId(self.list.len() as u32 - 1))
    }

    pub fn ladders(&self, counter: CounterId) -> &Ladders {
        &self.list[counter.0 as usize].ladders
    }

    /// A literal that is true exactly when the sum is at least this.
    pub fn at_least(
        &mut self,
        circuit: &mut Circuit,
        id: CounterId,
        value: i64,
    ) -> Result<Lit, Stop> {
        let counter = &mut self.list[id.0 as usize];
        let Ladders { least, unit, height, ref list, .. } = counter.ladders;
        let bound = (value - least + unit - 1).div_euclid(unit);
        if bound <= 0 || bound > height {
            return Ok(Lit::TRUE.signed(bound <= 0));
        } else if bound == 1 {
            return Ok(circuit.any(list.iter().map(|ladder| ladder[0].1)));
        } else if bound == height {
            return Ok(circuit.all(list.iter().map(|ladder| ladder[ladder.len() - 1].1)));
        }
        let is_small =
            counter.sum.is_none() && counter.edges(bound) <= circuit.tuning.small_diagram;
        if (is_small || counter.is_expanded)
            && let Some(root) = counter.expand(circuit, bound, MOST_EDGES)?
        {
            return Ok(root);
        }
        counter.is_expanded = false;
        let sum = *counter.sum.get_or_insert_with(|| {
            self.owners.push(id);
            let patience = circuit.tuning.sum_patience + 2 * counter.ladders.rungs as u64;
            self.sums.add(counter.ladders.terms().collect(), patience)
        });
        Ok(self.native_bound(circuit, sum, bound))
    }

    fn native_bound(&mut self, circuit: &mut Circuit, sum: SumId, value: i64) -> Lit {
        let bounds = self.sums.bounds(sum);
        let (lower, higher) = bounds.split_at(bounds.partition_point(|bound| bound.0 < value));
        if let Some(&(_, known)) = higher.first().filter(|bound| bound.0 == value) {
            return known;
        }
        let bound = circuit.variable();
        circuit.add([!bound, lower.last().map_or(Lit::TRUE, |lower| lower.1)]);
        circuit.add([bound, higher.first().map_or(Lit::TRUE, |higher| !higher.1)]);
        self.sums.add_bound(sum, value, bound);
        bound
    }

    /// Frees a counter that will get no new bound, unless it may still be expanded.
    pub fn close(&mut self, id: CounterId) {
        let counter = &mut self.list[id.0 as usize];
        if counter.sum.is_none() {
            self.rungs -= std::mem::take(counter).ladders.rungs;
        }
    }

    /// Drops a counter whose bounds need no longer hold.
    pub fn remove(&mut self, circuit: &mut Circuit, id: CounterId) {
        circuit.solver.reset();
        if let Some(sum) = self.list[id.0 as usize].sum.take() {
            self.sums.detach(sum);
            self.sums.hot.retain(|&other| other != sum);
        }
        self.close(id);
    }

    /// Expands the sums that keep causing conflicts, where the diagram is small beside their number.
    pub fn expand_hot(&mut self, circuit: &mut Circuit) -> Result<(), Stop> {
        'hot: while let Some(sum) = self.sums.hot.pop() {
            let explanations = self.sums.cool(sum) as usize;
            let room = (explanations * circuit.tuning.diagram_room / 100).min(MOST_EDGES);
            let counter = &mut self.list[self.owners[sum as usize].0 as usize];
            let (bounds, trail) = (self.sums.bounds(sum), circuit.solver.trail());
            // Of the bounds that are fixed, the nearest on each side implies the others.
            let first = bounds.iter().rposition(|bound| trail.is_fixed(bound.1)).unwrap_or(0);
            let last = bounds.iter().position(|bound| trail.is_fixed(!bound.1));
            let open = &bounds[first..=last.unwrap_or(bounds.len() - 1).max(first)];
            for &(value, bound) in open {
                let Some(root) = counter.expand(circuit, value, room)? else { continue 'hot };
                circuit.add([!root, bound]);
                circuit.add([root, !bound]);
            }
            counter.is_expanded = true;
            self.sums.detach(sum);
        }
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.sums.bytes() + size_of_val(&self.list[..]) + 32 * self.rungs
    }
}
