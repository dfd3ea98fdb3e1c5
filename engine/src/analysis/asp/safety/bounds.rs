//! The integer bounds that linear comparisons give their variables, as in `0 < X < Y < 4`.

use rustc_hash::FxHashMap;

use super::shape::Sum;

/// Bounds that chase each other, as in `X < Y, Y < X`, are followed for this many steps.
const MOST_STEPS: usize = 100_000;

/// The least and the greatest value.
pub(crate) type Bounds = FxHashMap<usize, [Option<i128>; 2]>;

/// Narrows `bounds` by `inequalities`, each of which says that its sum is at least 0.
pub(crate) fn narrow(inequalities: &[Sum], mut bounds: Bounds) -> Bounds {
    let merged: Vec<Sum> = inequalities.iter().map(merged).collect();
    let size: usize = merged.iter().map(|sum| 1 + sum.terms.len()).sum();
    for _ in 0..(MOST_STEPS / size.max(1)).max(2) {
        let mut has_changed = false;
        for sum in &merged {
            let Some(is_narrower) = apply(sum, &mut bounds) else {
                // They cannot all hold, so each of their variables has no value at all.
                let variables = merged.iter().flat_map(|sum| &sum.terms);
                bounds.extend(variables.map(|&(variable, _)| (variable, [Some(0), Some(-1)])));
                return bounds;
            };
            has_changed |= is_narrower;
        }
        if !has_changed {
            break;
        }
    }
    bounds
}

/// With each variable once, and none whose coefficient is 0.
fn merged(sum: &Sum) -> Sum {
    let mut terms = sum.terms.clone();
    terms.sort_unstable();
    let alike = terms.chunk_by(|(one, _), (other, _)| one == other);
    let total = |same: &[(usize, i64)]| {
        same.iter().fold(0i64, |sum, &(_, factor)| sum.saturating_add(factor))
    };
    let terms = alike.map(|same| (same[0].0, total(same))).filter(|&(_, total)| total != 0);
    Sum { terms: terms.collect(), constant: sum.constant }
}

/// Whether a bound became narrower. None if the inequality cannot hold.
fn apply(sum: &Sum, bounds: &mut Bounds) -> Option<bool> {
    let greatest = |&(variable, coefficient): &(usize, i64)| {
        Some(bounds.get(&variable)?[usize::from(coefficient > 0)]? * i128::from(coefficient))
    };
    let parts: Vec<Option<i128>> = sum.terms.iter().map(greatest).collect();
    let open = parts.iter().filter(|part| part.is_none()).count();
    let total = i128::from(sum.constant) + parts.iter().flatten().sum::<i128>();
    if open == 0 && total < 0 {
        return None;
    }
    let mut is_narrower = false;
    for (&(variable, coefficient), part) in sum.terms.iter().zip(parts) {
        if open > usize::from(part.is_none()) {
            continue;
        }
        let room = (total - part.unwrap_or(0)).div_euclid(i128::from(coefficient).abs());
        let room = room.clamp(i32::MIN.into(), i32::MAX.into());
        let [least, greatest] = bounds.entry(variable).or_default();
        if coefficient > 0 && least.is_none_or(|old| old < -room) {
            (*least, is_narrower) = (Some(-room), true);
        } else if coefficient < 0 && greatest.is_none_or(|old| room < old) {
            (*greatest, is_narrower) = (Some(room), true);
        }
    }
    Some(is_narrower)
}
