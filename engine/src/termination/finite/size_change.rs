//! The size-change principle of Lee, Jones and Ben-Amram: no chain of calls is infinite if every
//! idempotent size-change graph from a node to itself has a strict arc from some argument to
//! itself.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::ranking::SizeChange;
use crate::termination::fuel::{Fuel, OrGaveUp};

/// For each argument before, a bit for each argument after that is no larger, and each that is smaller.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct SizeChangeGraph {
    from: usize,
    to: usize,
    rows: SmallVec<[(u64, u64); 4]>,
}

impl SizeChangeGraph {
    fn of(change: &SizeChange) -> Self {
        let row = |before: usize| {
            (0..change.after.min(64)).fold((0, 0), |(weak, strict), after| {
                let drop = |point: &Vec<i64>| point[1 + before] - point[1 + change.before + after];
                let holds = change.points.iter().all(|point| drop(point) >= 0);
                let is_strict =
                    holds && change.points.iter().all(|point| point[0] == 0 || drop(point) > 0);
                (weak | u64::from(holds) << after, strict | u64::from(is_strict) << after)
            })
        };
        Self {
            from: change.from,
            to: change.to,
            rows: (0..change.before.min(64)).map(row).collect(),
        }
    }

    fn then(&self, next: &SizeChangeGraph) -> SizeChangeGraph {
        let row = |&(weak, strict): &(u64, u64)| {
            let onwards = next.rows.iter().enumerate().filter(|(at, _)| weak >> at & 1 == 1);
            onwards.fold((0, 0), |(all_weak, all_strict), (at, &(next_weak, next_strict))| {
                let shrunk = if strict >> at & 1 == 1 { next_weak } else { next_strict };
                (all_weak | next_weak, all_strict | shrunk)
            })
        };
        SizeChangeGraph { from: self.from, to: next.to, rows: self.rows.iter().map(row).collect() }
    }
}

/// If no chain is infinite: nodes, each with one of its measured arguments that shrinks.
pub fn shrinking(fuel: &Fuel, changes: &[SizeChange]) -> OrGaveUp<Option<Vec<(usize, usize)>>> {
    let mut leaving = FxHashMap::<usize, Vec<SizeChangeGraph>>::default();
    let (mut seen, mut open, mut found) = (FxHashSet::default(), Vec::new(), Vec::new());
    for arcs in changes.iter().map(SizeChangeGraph::of).filter(|arcs| seen.insert(arcs.clone())) {
        leaving.entry(arcs.from).or_default().push(arcs.clone());
        open.push(arcs);
    }
    while let Some(arcs) = open.pop() {
        if arcs.from == arcs.to && arcs.then(&arcs) == arcs {
            let mut rows = arcs.rows.iter().enumerate();
            let Some(at) = rows.position(|(at, (_, strict))| strict >> at & 1 == 1) else {
                return Ok(None);
            };
            found.push((arcs.from, at));
        }
        // Cycles are composed from their least node only. An infinite chain has a least node that
        // it visits infinitely often.
        for next in
            leaving.get(&arcs.to).into_iter().flatten().filter(|next| next.from >= arcs.from)
        {
            fuel.spend(4 + arcs.rows.len())?;
            let longer = arcs.then(next);
            if seen.insert(longer.clone()) {
                open.push(longer);
            }
        }
    }
    Ok(Some(found))
}
