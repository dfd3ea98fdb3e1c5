//! Weight constraints, propagated without clauses.
//!
//! A sum has positive weights and any number of *bounds*: literals that are true exactly when it is at
//! least some value. Clauses make each bound imply the next lower one, so only the nearest matter here.

use crate::sat::{Context, Interruption, Lit, Propagator, Trail};

pub(super) type SumId = u32;

/// A sum is looked at from two sides: by the weight of its true terms, and by that of its false ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    True,
    False,
}

const SIDES: [Side; 2] = [Side::True, Side::False];

#[derive(Clone)]
struct Sum {
    /// The heaviest first.
    terms: Box<[(i64, Lit)]>,
    total: i64,
    /// The lowest first.
    bounds: Vec<(i64, Lit)>,
    /// For each side that is watched, the weight on it so far.
    weights: [i64; 2],
    is_watched: [bool; 2],
    is_queued: bool,
    explanations: u64,
    /// With so many explanations it is *hot*.
    patience: u64,
}

/// A literal that adds weight to a side of a sum. For a bound, the weight is 0.
#[derive(Clone, Copy)]
struct Watch {
    sum: SumId,
    side: Side,
    weight: i64,
}

/// "If this side weighs at least `weight`, the conclusion holds", as used at this position.
#[derive(Clone, Copy)]
struct Inference {
    sum: SumId,
    side: Side,
    weight: i64,
    conclusion: Lit,
    position: u32,
}

#[derive(Clone, Default)]
pub(super) struct Sums {
    sums: Vec<Sum>,
    /// By literal, the number of its list of watches, from 1.
    list_of: Vec<u32>,
    lists: Vec<Vec<Watch>>,
    /// The watched literals that have been counted, each as its position and its list.
    counted: Vec<(u32, u32)>,
    cursor: usize,
    queue: Vec<SumId>,
    /// Those with a new bound, whose watches must be looked at again.
    changed: Vec<SumId>,
    inferences: Vec<Inference>,
    /// Those that have taken part in many conflicts.
    pub hot: Vec<SumId>,
    terms: usize,
}

impl Sums {
    pub fn add(&mut self, mut terms: Vec<(i64, Lit)>, patience: u64) -> SumId {
        terms.sort_by_key(|&(weight, _)| std::cmp::Reverse(weight));
        self.terms += terms.len();
        self.sums.push(Sum {
            total: terms.iter().map(|&(weight, _)| weight).sum(),
            terms: terms.into(),
            bounds: Vec::new(),
            weights: [0; 2],
            is_watched: [false; 2],
            is_queued: false,
            explanations: 0,
            patience,
        });
        self.sums.len() as SumId - 1
    }

    pub fn bounds(&self, sum: SumId) -> &[(i64, Lit)] {
        &self.sums[sum as usize].bounds
    }

    /// No decision may stand from now until the next propagation.
    pub fn add_bound(&mut self, sum: SumId, value: i64, bound: Lit) {
        let bounds = &mut self.sums[sum as usize].bounds;
        bounds.insert(bounds.partition_point(|&(other, _)| other < value), (value, bound));
        self.watch(bound, Watch { sum, side: Side::False, weight: 0 });
        self.watch(!bound, Watch { sum, side: Side::True, weight: 0 });
        self.changed.push(sum);
    }

    /// Stops propagating it until it gets a new bound. No decision may stand.
    pub fn detach(&mut self, number: SumId) {
        let sum = &mut self.sums[number as usize];
        sum.is_watched = [false; 2];
        self.changed.retain(|&other| other != number);
        for lit in sum.terms.iter().flat_map(|&(_, lit)| [lit, !lit]) {
            if let Some(&list @ 1..) = self.list_of.get(lit.index()) {
                self.lists[list as usize - 1].retain(|watch| watch.sum != number);
            }
        }
    }

    /// Its explanations so far. It is hot again once they are four times as many.
    pub fn cool(&mut self, sum: SumId) -> u64 {
        let sum = &mut self.sums[sum as usize];
        sum.patience = 4 * sum.explanations;
        sum.explanations
    }

    fn watch(&mut self, lit: Lit, watch: Watch) {
        if self.list_of.len() <= lit.index() {
            self.list_of.resize(lit.index() + 1, 0);
        }
        if self.list_of[lit.index()] == 0 {
            self.lists.push(Vec::with_capacity(1));
            self.list_of[lit.index()] = self.lists.len() as u32;
        }
        self.lists[self.list_of[lit.index()] as usize - 1].push(watch);
    }

    /// A side needs no watches if all that it could imply is fixed already.
    fn attach(&mut self, number: SumId, trail: &Trail) {
        debug_assert_eq!(trail.depth(), 0);
        for side in SIDES {
            let sum = &mut self.sums[number as usize];
            let signed = |lit: Lit| lit.signed(side == Side::True);
            let is_idle = sum.bounds.iter().all(|&(_, bound)| trail.is_true(signed(bound)));
            if is_idle || std::mem::replace(&mut sum.is_watched[side as usize], true) {
                continue;
            }
            let on_side = sum.terms.iter().filter(|&&(_, lit)| trail.is_true(signed(lit)));
            sum.weights[side as usize] = on_side.map(|&(weight, _)| weight).sum();
            for (weight, lit) in sum.terms.clone().into_iter().filter(|term| trail.is_free(term.1))
            {
                self.watch(signed(lit), Watch { sum: number, side, weight });
            }
        }
        if !std::mem::replace(&mut self.sums[number as usize].is_queued, true) {
            self.queue.push(number);
        }
    }

    fn count(&mut self, context: &mut Context) {
        let (literals, mut steps) = (context.trail().literals(), 0);
        for (position, lit) in literals.iter().enumerate().skip(self.cursor) {
            let Some(&list @ 1..) = self.list_of.get(lit.index()) else { continue };
            self.counted.push((position as u32, list - 1));
            for watch in &self.lists[list as usize - 1] {
                let sum = &mut self.sums[watch.sum as usize];
                sum.weights[watch.side as usize] += watch.weight;
                if !std::mem::replace(&mut sum.is_queued, true) {
                    self.queue.push(watch.sum);
                }
                steps += 3;
            }
        }
        self.cursor = literals.len();
        context.effort.spend(steps);
    }

    fn infer(
        &mut self,
        number: SumId,
        side: Side,
        context: &mut Context,
    ) -> Result<(), Interruption> {
        let sum = &self.sums[number as usize];
        let (bounds, weight) = (&sum.bounds[..], sum.weights[side as usize]);
        // From either side, each bound is a weight to reach and what follows from that, lowest first.
        let step = |at: usize| match side {
            Side::True => bounds[at],
            Side::False => {
                let (value, bound) = bounds[bounds.len() - 1 - at];
                (sum.total - value + 1, !bound)
            }
        };
        let mut use_step = |(weight, conclusion): (i64, Lit), trail: &Trail| {
            let position = trail.literals().len() as u32;
            self.inferences.push(Inference { sum: number, side, weight, conclusion, position });
            self.inferences.len() as u32 - 1
        };
        let reached = partition_point(bounds.len(), |at| step(at).0 <= weight);
        if let Some(last) = reached.checked_sub(1).map(step)
            && !context.trail().is_true(last.1)
        {
            let token = use_step(last, context.trail());
            return context.imply(last.1, token);
        }
        let allowed = partition_point(bounds.len(), |at| !context.trail().is_false(step(at).1));
        let Some(limit) = (allowed < bounds.len()).then(|| step(allowed)) else { return Ok(()) };
        let (mut token, mut steps) = (None, 0);
        for &(_, lit) in sum.terms.iter().take_while(|term| weight + term.0 >= limit.0) {
            steps += 1;
            if context.trail().is_free(lit) {
                let token = *token.get_or_insert_with(|| use_step(limit, context.trail()));
                context.imply(lit.signed(side == Side::False), token)?;
            }
        }
        context.effort.spend(4 + steps);
        Ok(())
    }
}

/// A number up to `count` at which the test fails, or `count`. It is the least, if the test is monotone.
#[inline]
fn partition_point(count: usize, test: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, count);
    while low < high {
        let middle = (low + high) / 2;
        if test(middle) { low = middle + 1 } else { high = middle }
    }
    low
}

impl Propagator for Sums {
    fn propagate(&mut self, context: &mut Context) -> Result<(), Interruption> {
        if self.sums.is_empty() {
            return Ok(());
        }
        self.count(context);
        while let Some(sum) = self.changed.pop() {
            self.attach(sum, context.trail());
        }
        while let Some(sum) = self.queue.pop() {
            self.sums[sum as usize].is_queued = false;
            for side in SIDES {
                if self.sums[sum as usize].is_watched[side as usize] {
                    self.infer(sum, side, context)?;
                }
            }
        }
        Ok(())
    }

    fn backtrack(&mut self, kept: usize) {
        self.cursor = self.cursor.min(kept);
        while let Some((_, list)) = self.counted.pop_if(|entry| entry.0 as usize >= kept) {
            for watch in &self.lists[list as usize] {
                self.sums[watch.sum as usize].weights[watch.side as usize] -= watch.weight;
            }
        }
        while self.inferences.pop_if(|inference| inference.position as usize >= kept).is_some() {}
    }

    fn explain(&mut self, implied: Lit, token: u32, trail: &Trail, end: usize, out: &mut Vec<Lit>) {
        let Inference { sum: number, side, mut weight, conclusion, .. } =
            self.inferences[token as usize];
        let sum = &mut self.sums[number as usize];
        sum.explanations += 1;
        if sum.explanations == sum.patience {
            self.hot.push(number);
        }
        if implied != conclusion {
            out.push(conclusion);
        }
        let start = out.len();
        let terms = sum.terms.iter().map(|&(weight, lit)| (weight, lit.signed(side == Side::True)));
        let mut weights = smallvec::SmallVec::<[i64; 32]>::new();
        for (addend, lit) in terms {
            if lit == !implied || trail.is_fixed(lit) {
                weight -= addend;
            } else if trail.is_true(lit) && trail.position(lit) < end {
                out.push(!lit);
                weights.push(addend);
            }
        }
        // The heaviest terms give the shortest reason.
        let mut needed = 0;
        while weight > 0 {
            weight -= weights[needed];
            needed += 1;
        }
        out.truncate(start + needed);
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.sums[..])
            + 4 * self.list_of.len()
            + 32 * self.lists.len()
            + 56 * self.terms
    }
}
