//! When does a call that reaches another call of its predicate go on doing so?
//!
//! Split the variables of a [`Round`]'s first call into fixed ones and free ones, and take the set
//! of its instances that ground the fixed ones and leave the rest. If each of them reaches a call
//! that has an instance in the set, all of them loop, since by the lifting lemma a call has every
//! derivation that one of its instances has.

use rustc_hash::FxHashSet;

use crate::termination::fuel::{Fuel, OrGaveUp};
use crate::termination::heap::{AbstractCell, AbstractHeap, Holds};
use crate::termination::logic::row::{self, Row};

/// Two rows of arguments that share their variables, numbered in order of first occurrence.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pair {
    pub first: Row,
    pub second: Row,
    pub variables: usize,
}

/// Every instance of the first call reaches that instance of the second, or a more general call.
pub type Round = Pair;

/// Whether the round can be repeated for ever, starting from the first row of `start`, however the
/// variables in its second row, the inputs of the query, are grounded.
pub fn repeats(fuel: &Fuel, round: &Round, start: &Pair) -> OrGaveUp<bool> {
    let mut heap = AbstractHeap::new(fuel);
    let arity = row::terms(&round.first).count();
    let [this, next, entered] = [(); 3].map(|_| heap.variables(round.variables));
    let outer = heap.variables(start.variables);
    for (call, base, copy) in [(&round.second, this, next), (&start.first, outer, entered)] {
        let (call, head) = (heap.load(call, base)?, heap.load(&round.first, copy)?);
        if heap.unify(call, head, arity)? != Holds::Yes {
            return Ok(false);
        }
    }
    let mut free: Vec<usize> =
        (0..row::variables(&round.first).max().map_or(0, |last| last + 1)).collect();
    let mut fixed = Vec::new();
    loop {
        let mut taken = FxHashSet::default();
        for &variable in &fixed {
            // Its value is given: the next round may neither test it nor equate it with another.
            let (address, cell) = heap.resolve(this + variable);
            if cell != AbstractCell::Free || !taken.insert(address) {
                return Ok(false);
            }
        }
        let grounded = fixed.iter().flat_map(|variable| [next + variable, entered + variable]);
        for address in grounded.chain(row::variables(&start.second).map(|input| outer + input)) {
            heap.all(address, 1, |inner, _| {
                taken.insert(inner);
                true
            })?;
        }
        let known = fixed.len();
        fixed.extend(free.extract_if(.., |variable| {
            let copies = [next, entered].map(|base| heap.resolve(base + *variable));
            copies
                .into_iter()
                .any(|(address, cell)| cell != AbstractCell::Free || !taken.insert(address))
        }));
        if fixed.len() == known {
            return Ok(true);
        }
    }
}
