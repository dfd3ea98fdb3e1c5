//! Linear ranking functions: one for each node, which no transition raises and some lower.
//!
//! Each generator of a transition is a linear condition on the coefficients, so the functions that
//! never rise form a cone, and its generators are the candidates.

use rustc_hash::FxHashMap;

use super::cone::{Cone, Vector, dot, narrow};
use crate::termination::fuel::{Fuel, GaveUp, OrGaveUp};

const MOST_COEFFICIENTS: usize = 64;

/// What a transition does to the measured arguments.
pub struct SizeChange {
    pub from: usize,
    pub to: usize,
    /// How many arguments are measured at each of the two nodes.
    pub before: usize,
    pub after: usize,
    /// Generators, over the measures before and then those after.
    pub points: Vec<Vector>,
}

pub struct Ranking {
    /// For each change, whether it can happen only finitely often.
    pub lowered: Vec<bool>,
    /// Nodes, each with one of its measured arguments that the function uses.
    pub used: Vec<(usize, usize)>,
}

/// For each generator of one change: whether it is a point, the rank before, and the rank's drop.
type Conditions = Vec<(bool, Vector, Vector)>;

pub fn find(fuel: &Fuel, changes: &[SizeChange]) -> OrGaveUp<Option<Ranking>> {
    let (mut starts, mut dimension) = (FxHashMap::default(), 0);
    for (node, count) in changes.iter().flat_map(|it| [(it.from, it.before), (it.to, it.after)]) {
        starts.entry(node).or_insert_with(|| {
            dimension += 1 + count;
            dimension - 1 - count
        });
    }
    if dimension > MOST_COEFFICIENTS {
        return Err(GaveUp);
    }
    let conditions = changes
        .iter()
        .map(|change| conditions(change, starts[&change.from], starts[&change.to], dimension));
    let conditions: Vec<_> = conditions.collect();
    let mut never_rising = Cone::whole(dimension);
    conditions.iter().flatten().try_for_each(|(_, _, drop)| never_rising.restrict(fuel, drop))?;
    let unbounded = sum(&never_rising.clone().generators(), dimension)?;
    for candidate in conditions.iter().filter(|candidate| drops(candidate, &unbounded)) {
        let mut bounded = never_rising.clone();
        candidate.iter().try_for_each(|(_, rank, _)| bounded.restrict(fuel, rank))?;
        let mut candidates = bounded.generators();
        candidates.sort_by_key(|function| {
            function.iter().filter(|&&coefficient| coefficient != 0).count()
        });
        candidates.push(sum(&candidates, dimension)?);
        let Some(function) = candidates.into_iter().find(|function| drops(candidate, function))
        else {
            continue;
        };
        let is_lowered = |other: &Conditions| {
            drops(other, &function) && other.iter().all(|(_, rank, _)| dot(rank, &function) >= 0)
        };
        let measured =
            changes.iter().flat_map(|change| (0..change.before).map(|at| (change.from, at)));
        let used = measured.filter(|(node, at)| function[starts[node] + 1 + at] != 0).collect();
        return Ok(Some(Ranking { lowered: conditions.iter().map(is_lowered).collect(), used }));
    }
    Ok(None)
}

fn conditions(change: &SizeChange, from: usize, to: usize, dimension: usize) -> Conditions {
    let condition = |point: &Vector| {
        let (before, after) = point.split_at(1 + change.before);
        let mut rank = vec![0; dimension];
        rank[from..][..before.len()].copy_from_slice(before);
        let mut drop = rank.clone();
        drop[to..]
            .iter_mut()
            .zip(point[..1].iter().chain(after))
            .for_each(|(sum, value)| *sum -= value);
        (point[0] > 0, rank, drop)
    };
    change.points.iter().map(condition).collect()
}

/// Whether the function strictly decreases at every vertex of the transition's polyhedron. As it
/// never increases and the vertices are finitely many, each decrease is then at least a fixed
/// amount.
fn drops(conditions: &Conditions, function: &[i64]) -> bool {
    conditions.iter().all(|(is_point, _, drop)| !is_point || dot(drop, function) > 0)
}

fn sum(vectors: &[Vector], dimension: usize) -> OrGaveUp<Vector> {
    (0..dimension)
        .map(|at| narrow(vectors.iter().map(|vector| i128::from(vector[at])).sum()))
        .collect()
}
