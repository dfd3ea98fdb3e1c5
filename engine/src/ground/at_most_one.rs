//! Pairs that exclude each other. A large set in which all pairs do takes linear room.

use petgraph::unionfind::UnionFind;

use crate::sat::{Lit, Solver};

/// Up to this size, the pairs themselves are better than helper variables.
const LARGEST_PAIRWISE: usize = 24;

/// Each pair is in order. A `guard` that is true lifts them all.
pub(super) fn add_exclusions(solver: &mut Solver, mut pairs: Vec<(Lit, Lit)>, guard: Option<Lit>) {
    pairs.sort_unstable();
    pairs.dedup();
    let literals = members(&pairs);
    let number = |literal| literals.partition_point(|&own| own < literal);
    let mut sets = UnionFind::new(literals.len());
    pairs.iter().for_each(|&(one, other)| _ = sets.union(number(one), number(other)));
    let set_of = sets.into_labeling();
    pairs.sort_by_cached_key(|pair| set_of[number(pair.0)]);
    for connected in pairs.chunk_by(|one, other| set_of[number(one.0)] == set_of[number(other.0)]) {
        let members = members(connected);
        if members.len() <= LARGEST_PAIRWISE
            || 2 * connected.len() < members.len() * (members.len() - 1)
        {
            connected
                .iter()
                .for_each(|&(one, other)| solver.add([!one, !other].into_iter().chain(guard)));
            continue;
        }
        add_at_most_one(solver, &members, guard);
    }
}

/// A `guard` that is true lifts it.
pub(super) fn add_at_most_one(solver: &mut Solver, members: &[Lit], guard: Option<Lit>) {
    if members.len() <= LARGEST_PAIRWISE {
        for (at, &one) in members.iter().enumerate() {
            members[..at].iter().for_each(|&it| solver.add([!it, !one].into_iter().chain(guard)));
        }
        return;
    }
    let mut any_earlier = members[0];
    for &member in &members[1..] {
        let any = solver.variable();
        solver.add([!any_earlier, !member].into_iter().chain(guard));
        solver.add([!any_earlier, any]);
        solver.add([!member, any]);
        any_earlier = any;
    }
}

fn members(pairs: &[(Lit, Lit)]) -> Vec<Lit> {
    let mut members = Vec::from_iter(pairs.iter().flat_map(|&(one, other)| [one, other]));
    members.sort_unstable();
    members.dedup();
    members
}
