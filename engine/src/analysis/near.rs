//! The name that was probably meant.

/// Longer names are not compared, since that takes time in the square of their length.
const LONGEST: usize = 100;

/// How many slips of the hand make one name of the other, if they are few enough to be a slip.
pub(super) fn slips(written: &str, meant: &str) -> Option<usize> {
    let length = written.chars().count().max(meant.chars().count());
    let allowed = (length / 3).min(3);
    if length > LONGEST || written.chars().count().abs_diff(meant.chars().count()) > allowed {
        return None;
    }
    let distance = strsim::osa_distance(&written.to_lowercase(), &meant.to_lowercase());
    (distance <= allowed).then_some(distance)
}

/// The first of the closest names, other than the written one itself.
pub(super) fn nearest<'a>(
    written: &str,
    names: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let others = names.into_iter().filter(|&name| name != written);
    let near = others.filter_map(|name| Some((slips(written, name)?, name)));
    near.min_by_key(|&(slips, _)| slips).map(|(_, name)| name)
}
