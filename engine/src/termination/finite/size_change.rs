//! The size-change principle of Lee, Jones and Ben-Amram: no chain is infinite if every way round
//! that is unchanged by repeating it makes some argument smaller than it was.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::ranking::Change;
use crate::termination::fuel::{Fuel, Work};

/// For each argument before, a bit for each argument after that is no larger, and each that is smaller.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Arcs {
    from: usize,
    to: usize,
    rows: SmallVec<[(u64, u64); 4]>,
}

impl Arcs {
    fn of(change: &Change) -> Self {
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

    fn then(&self, next: &Arcs) -> Arcs {
        let row = |&(weak, strict): &(u64, u64)| {
            let onwards = next.rows.iter().enumerate().filter(|(at, _)| weak >> at & 1 == 1);
            onwards.fold((0, 0), |all, (at, more)| {
                (all.0 | more.0, all.1 | if strict >> at & 1 == 1 { more.0 } else { more.1 })
            })
        };
        Arcs { from: self.from, to: next.to, rows: self.rows.iter().map(row).collect() }
    }
}

/// If no chain is infinite: nodes, each with one of its measured arguments that shrinks.
pub fn shrinking(fuel: &Fuel, changes: &[Change]) -> Work<Option<Vec<(usize, usize)>>> {
    let mut leaving = FxHashMap::<usize, Vec<Arcs>>::default();
    let (mut seen, mut open, mut found) = (FxHashSet::default(), Vec::new(), Vec::new());
    for arcs in changes.iter().map(Arcs::of).filter(|arcs| seen.insert(arcs.clone())) {
        leaving.entry(arcs.from).or_default().push(arcs.clone());
        open.push(arcs);
    }
    while let Some(arcs) = open.pop() {
        if arcs.from == arcs.to && arcs.then(&arcs) == arcs {
            let Some(at) = (0..arcs.rows.len()).find(|&at| arcs.rows[at].1 >> at & 1 == 1) else {
                return Ok(None);
            };
            found.push((arcs.from, at));
        }
        // A way round is looked at from its least node only: an infinite chain visits one again and again.
        for next in
            leaving.get(&arcs.to).into_iter().flatten().filter(|next| next.from >= arcs.from)
        {
            fuel.spend(4 + arcs.rows.len())?;
            open.extend(Some(arcs.then(next)).filter(|longer| seen.insert(longer.clone())));
        }
    }
    Ok(Some(found))
}
